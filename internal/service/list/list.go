// Package list is the service that tells guests which files are shared, and what comes and goes.
package list

import (
	"context"
	"sync/atomic"

	"tted/internal/service"
	"tted/internal/service/call"
)

var (
	// Follow answers with every path, and then with each change until it is cancelled.
	Follow = call.Spec[struct{}, Change]{Name: "list"}
	// Fresh answers once, from a reading of the folder that begins after the call.
	Fresh = call.Spec[struct{}, Change]{Name: "files"}
)

// Change is part of a change to the list. The first change of a call adds every path.
// Each path ends with a NUL.
type Change struct {
	Added   []byte `cbor:"1,keyasint,omitempty"`
	Removed []byte `cbor:"2,keyasint,omitempty"`
	End     bool   `cbor:"3,keyasint,omitempty"` // This is the change's last part.
	Error   string `cbor:"4,keyasint,omitempty"` // With End, it says why the list is not whole.
}

const bytesAtOnce = 64 << 10

// Files is the folder that is listed.
type Files interface {
	List(context.Context) ([]string, error)
	// Rescan asks for the Cache to be brought up to date.
	Rescan()
}

// Version is the shared files at one time. It never changes.
type Version struct {
	Paths    []string // They are sorted.
	Err      error    // This is why they are not all.
	Listed   bool     // It is false until the folder has been listed.
	Outdated chan struct{}
}

// Cache is the latest list. Every call shares it, and sends how it differs from the last
// that it sent, so a slow guest holds one list and delays nobody. The zero value is ready.
type Cache struct{ latest atomic.Pointer[Version] }

// Latest returns the list. Its Outdated is closed when there is a later one.
func (c *Cache) Latest() *Version {
	if c.latest.Load() == nil {
		c.latest.CompareAndSwap(nil, &Version{Outdated: make(chan struct{})})
	}
	return c.latest.Load()
}

// Set takes a new list, and returns the paths that came and went. Those of the first do not count.
func (c *Cache) Set(paths []string, err error) (came, went []string) {
	was := c.latest.Swap(&Version{paths, err, true, make(chan struct{})})
	if was == nil {
		return nil, nil
	}
	close(was.Outdated)
	if was.Listed {
		collect := func(into *[]string) func(string) bool {
			return func(path string) bool {
				*into = append(*into, path)
				return true
			}
		}
		diff(was.Paths, paths, collect(&came), collect(&went))
	}
	return came, went
}

// diff goes through two sorted lists, until one of the functions returns false.
func diff(was, now []string, added, removed func(string) bool) (finished bool) {
	for going := true; going; {
		switch {
		case len(was)+len(now) == 0:
			return true
		case len(now) == 0 || len(was) > 0 && was[0] < now[0]:
			going, was = removed(was[0]), was[1:]
		case len(was) == 0 || now[0] < was[0]:
			going, now = added(now[0]), now[1:]
		default:
			was, now = was[1:], now[1:]
		}
	}
	return false
}

type listCall = service.Call[struct{}, Change]

// Services returns Follow and Fresh.
func Services(files Files, cache *Cache) []service.Service {
	follow := func(ctx context.Context, c listCall) error {
		files.Rescan()
		for sent := []string(nil); ; {
			now := cache.Latest()
			if now.Listed && !sendChange(c, sent, now.Paths, now.Err) {
				return nil
			}
			sent = now.Paths
			select {
			case <-now.Outdated:
			case <-ctx.Done():
				return nil
			}
		}
	}
	fresh := func(ctx context.Context, c listCall) error {
		paths, err := files.List(ctx)
		sendChange(c, nil, paths, err)
		return nil
	}
	return []service.Service{
		service.New(Follow, service.Policy{Calls: "lists of files"}, follow),
		service.New(Fresh, service.Policy{Calls: "lists of files", PerHost: 16}, fresh),
	}
}

func sendChange(c listCall, was, now []string, partial error) bool {
	var part Change
	add := func(to *[]byte) func(string) bool {
		return func(path string) bool {
			*to = append(append(*to, path...), 0)
			if len(part.Added)+len(part.Removed) < bytesAtOnce {
				return true
			}
			full := part
			part = Change{}
			return c.Answer(full)
		}
	}
	if !diff(was, now, add(&part.Added), add(&part.Removed)) {
		return false
	}
	part.End, part.Error = true, c.Redact(partial)
	return c.Answer(part)
}
