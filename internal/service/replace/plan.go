package replace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/internal/service/search"
	"tted/internal/session"
)

// The limits of a plan, which holds the text of each of its files.
const (
	maxPlanned = 256 << 20
	maxAdded   = 64 << 20
)

// limitError ends a plan, where any other error is about one file.
type limitError string

func (e limitError) Error() string {
	return fmt.Sprintf("nothing was changed, as that is over the limit of %s; do it in parts", string(e))
}

// planner works out the changes for one call.
type planner struct {
	Host
	role       session.Role
	match      matcher
	maxChanges int

	files                []edits.File
	changes, held, added int
}

// plan calls each for every file with a match, with its changes or with why it is left out.
func (p *planner) plan(ctx context.Context, clue search.Query, each func(file edits.File, refused error) error) error {
	paths, err := p.candidates(ctx, clue)
	if err != nil {
		return err
	}
	for _, path := range paths {
		file, refused := p.planFile(ctx, path)
		if _, over := errors.AsType[limitError](refused); over {
			return refused
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if refused == nil && len(file.Changes) == 0 {
			continue
		}
		if err := each(file, refused); err != nil {
			return err
		}
	}
	return nil
}

// candidates returns the files that a search finds, in the order of their paths.
func (p *planner) candidates(ctx context.Context, q search.Query) (paths []string, err error) {
	live := map[string]*buffer.Buffer{}
	for _, d := range p.Project.Documents() {
		if info := d.Info(); !info.Hidden {
			live[info.Path] = d.Snapshot()
		}
	}
	q.OnePerFile = true
	err = p.Files.Search(ctx, q, live, func(hits []session.Hit) {
		for _, hit := range hits {
			paths = append(paths, hit.Path)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("nothing was changed: %w", err)
	}
	return paths, nil
}

// planFile adds a file to the plan, unless it has no match or is refused.
func (p *planner) planFile(ctx context.Context, path string) (edits.File, error) {
	file := edits.File{Path: path}
	read, err := p.Reader.ReadText(path, p.role, maxPlanned)
	if err != nil {
		return file, err
	}
	if read.Text.Size() > maxPlanned {
		return file, fmt.Errorf("it is over %d MiB; replace in that file by itself", maxPlanned>>20)
	}
	text := read.Text.String()
	if strings.Contains(text, "\x00") { // The search has seen only its start.
		return file, nil
	}
	file.Base = read.Text
	added, lastChecked := p.added, ""
	for change := range p.match(text) {
		if err := ctx.Err(); err != nil {
			return file, err
		}
		if change.Text != lastChecked || len(file.Changes) == 0 {
			if err := checkChange(read, change.Text); err != nil {
				return file, err
			}
			lastChecked = change.Text
		}
		file.Changes = append(file.Changes, change)
		added += len(change.Text)
		if err := p.checkLimits(file, added); err != nil {
			return file, err
		}
	}
	if len(file.Changes) > 0 {
		p.files, p.added = append(p.files, file), added
		p.changes += len(file.Changes)
		p.held += len(text)
	}
	return file, nil
}

func (p *planner) checkLimits(next edits.File, added int) error {
	switch {
	case len(p.files) == edits.MaxFiles:
		return limitError(fmt.Sprint(edits.MaxFiles, " files"))
	case p.changes+len(next.Changes) > p.maxChanges:
		return limitError(fmt.Sprint(p.maxChanges, " changes"))
	case p.held+next.Base.Size() > maxPlanned:
		return limitError(fmt.Sprint(maxPlanned>>20, " MiB of files"))
	case added > maxAdded:
		return limitError(fmt.Sprint(maxAdded>>20, " MiB of new text"))
	}
	return nil
}

// checkChange returns why some text may not be put into a file, or could not be saved there.
func checkChange(file service.Text, text string) error {
	if file.Locked != nil || file.Encoding == "" {
		return file.Locked
	}
	err := textfile.Format{Encoding: file.Encoding}.Encode(io.Discard, buffer.New(text))
	if e, ok := errors.AsType[*textfile.UnencodableError](err); ok {
		return fmt.Errorf("its encoding, %s, cannot hold %#U", e.Encoding, e.Char)
	}
	return err
}
