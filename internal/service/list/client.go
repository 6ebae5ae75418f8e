package list

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"tted/internal/service/call"
	"tted/internal/text/safe"
)

// Limits on a host's list, and on one change to it. They are above a host's own.
const (
	maxPaths     = 2 << 20
	maxPathBytes = 256 << 20
)

const maxError = 500 // in characters

var (
	errLongList = fmt.Errorf("the host's list of files is over the limit of %d paths or %d MiB; open files by name", maxPaths, maxPathBytes>>20)
	errUnfit    = errors.New("some of the host's paths cannot be used here, and are left out")
)

// Paths is a guest's copy of the list at one moment. It never changes.
type Paths struct {
	Paths []string // They are sorted.
	Err   error    // This is why they are not all.
}

// Keep has changed hear the list, and each later one that a poll finds. It leaves out the paths that are not valid.
func Keep(caller call.Caller, valid func(string) bool, changed func(Paths)) call.Handle {
	return start(caller, Follow, valid, changed)
}

// Once is Keep for one fresh list.
func Once(caller call.Caller, valid func(string) bool, changed func(Paths)) call.Handle {
	return start(caller, Fresh, valid, changed)
}

// start builds each list away from the polling goroutine. The latest wins.
func start(caller call.Caller, spec call.Spec[struct{}, Change], valid func(string) bool, changed func(Paths)) call.Handle {
	var latest atomic.Pointer[Paths]
	var told Paths
	tell := func() {
		told = *latest.Swap(nil)
		changed(told)
	}
	return caller.Call(call.Request{
		Service: spec.Name, Lasting: true,
		Begin: func() (*call.Payload, call.Receiver) {
			b := builder{valid: valid}
			return call.Pack(struct{}{}), spec.Receive(func(part Change) (func(), error) {
				whole, err := b.add(part)
				if whole == nil || latest.Swap(whole) != nil {
					return nil, err
				}
				return tell, err
			})
		},
		End: func(err error, last bool) {
			if last && err != nil {
				changed(Paths{told.Paths, err})
			}
		},
	})
}

// builder makes lists from the changes that come in one attempt.
type builder struct {
	valid          func(string) bool
	paths          []string
	added, removed []string
	bytes          int   // This is the size of the change so far.
	unfit          error // It is set once a path has been left out.
}

// add takes part of a change, and returns the new list if that was the last.
func (b *builder) add(part Change) (*Paths, error) {
	b.bytes += len(part.Added) + len(part.Removed)
	count := len(b.added) + len(b.removed) + bytes.Count(part.Added, []byte{0}) + bytes.Count(part.Removed, []byte{0})
	if b.bytes > maxPathBytes || count > maxPaths {
		return nil, errLongList
	}
	b.added, b.removed = b.split(b.added, part.Added), b.split(b.removed, part.Removed)
	if !part.End {
		return nil, nil
	}
	*b = builder{valid: b.valid, paths: changed(b.paths, b.added, b.removed), unfit: b.unfit}
	size := 0
	for _, path := range b.paths {
		size += len(path)
	}
	if size > maxPathBytes || len(b.paths) > maxPaths {
		return nil, errLongList
	}
	var partial error
	if part.Error != "" {
		partial = errors.New(safe.Line(part.Error, maxError))
	}
	return &Paths{b.paths, cmp.Or(partial, b.unfit)}, nil
}

func (b *builder) split(paths []string, packed []byte) []string {
	for len(packed) > 0 {
		name, rest, whole := bytes.Cut(packed, []byte{0})
		if path := string(name); whole && b.valid(path) {
			paths = append(paths, path)
		} else {
			b.unfit = errUnfit
		}
		packed = rest
	}
	return paths
}

// changed returns a new sorted list: paths less removed, with added.
func changed(paths, added, removed []string) []string {
	slices.Sort(added)
	slices.Sort(removed)
	added = slices.Compact(added)
	out := make([]string, 0, len(paths)+len(added))
	for _, path := range paths {
		for len(added) > 0 && added[0] < path {
			out, added = append(out, added[0]), added[1:]
		}
		for len(removed) > 0 && removed[0] < path {
			removed = removed[1:]
		}
		if (len(removed) == 0 || removed[0] != path) && (len(added) == 0 || added[0] != path) {
			out = append(out, path)
		}
	}
	return slices.Clip(append(out, added...))
}
