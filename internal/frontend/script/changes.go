package script

import (
	"context"
	"fmt"
	"io"

	"tted/internal/frontend/pipe"
	"tted/internal/service/changes/api"
	"tted/internal/session"
)

// SetAddress tells the host the script's address for trailers, and waits until it has it. A host
// that refuses it, such as an older one, only causes an alert.
func (s *Script) SetAddress(address string) error {
	ended := false
	s.link.Call(api.AddressRequest(address, func(err error) {
		ended = true
		if err != nil {
			s.alert("your address is not set: " + err.Error())
		}
	}))
	return s.waitUntil(func() bool { return ended })
}

// waitUntil polls the link until a call's callback has made done true.
func (s *Script) waitUntil(done func() bool) error {
	return s.wait(func(ctx context.Context) error {
		for s.pollOthers(nil); !done(); s.pollOthers(nil) {
			select {
			case <-s.link.Ready():
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
		return nil
	})
}

// Trailers writes a Co-authored-by line for each other author of uncommitted changes.
func (s *Script) Trailers(w io.Writer) error {
	var authors []api.CoAuthor
	err := callHost(s, api.CoAuthors, struct{}{}, func(some []api.CoAuthor) { authors = append(authors, some...) })
	if err != nil {
		return fmt.Errorf("cannot list the co-authors: %w", err)
	}
	lines, noAddress := api.Trailers(authors)
	for _, name := range noAddress {
		s.alert(name + " has no trailer, as they have set no address; they can with --email or the set-email action")
	}
	for _, line := range lines {
		if _, err := fmt.Fprintln(w, line); err != nil {
			return fmt.Errorf("cannot print the trailers: %w", err)
		}
	}
	return nil
}

// Changes syncs, and returns each changed run of lines in every shared file.
func (s *Script) Changes() (changes []pipe.Change, err error) {
	if err := s.Sync(); err != nil {
		return nil, err
	}
	var noDiff []string
	err = callHost(s, api.Diff, api.DiffRequest{NoText: true}, func(part api.DiffPart) {
		if part.File.NoDiff != "" {
			noDiff = append(noDiff, part.File.Path)
		}
		for _, h := range part.Hunks {
			if !h.Continues {
				changes = append(changes, changeOf(part, h))
			}
		}
	})
	if len(noDiff) > 0 {
		s.alert("the changes leave out what has no diff: " + session.Listed(noDiff))
	}
	return changes, err
}

func changeOf(part api.DiffPart, h api.Hunk) pipe.Change {
	c := pipe.Change{Path: part.File.Path, Line: h.New + 1, Added: h.Added, Removed: h.Removed, Authors: []string{}}
	for _, i := range h.Authors {
		if i >= 0 && i < len(part.Authors) {
			c.Authors = append(c.Authors, part.Authors[i].Name)
		}
	}
	return c
}

// RevertAuthor syncs, and reverts the lines that only one person changed, as one step of undo.
// It returns those of their lines that stay.
func (s *Script) RevertAuthor(name string) (kept []pipe.Kept, err error) {
	if err := s.Sync(); err != nil {
		return nil, err
	}
	var result api.Reverted
	err = callHost(s, api.Revert, api.RevertRequest{Author: name}, func(r api.Reverted) { result = r })
	if err != nil {
		return nil, err
	}
	for _, k := range result.Kept {
		kept = append(kept, pipe.Kept{Path: k.Path, Line: k.Line + 1, Why: k.Why})
	}
	return kept, s.record(result.Receipt)
}
