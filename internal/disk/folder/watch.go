package folder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"

	"tted/internal/disk/textfile"
	"tted/internal/wake"
)

const (
	pollEvery  = 400 * time.Millisecond
	pollShare  = 50                     // Polling takes at most one part in this many of the time.
	listShare  = 4                      // Listing takes at most one part in this many, while files keep changing.
	quiet      = 200 * time.Millisecond // A burst of changes is over after this long without one.
	retryEvery = 2 * time.Second        // A list that the disk cut short is tried again after this long.
	maxBurst   = 3 * time.Second        // A longer burst is reported in parts.
)

// Watch calls changed with the list, and again whenever it or File.Rules differs, until the
// context ends. It holds no watch of the system's: it polls the times of the
// folders and the rules. The paths are never changed once given out.
func (f *Folder) Watch(ctx context.Context, changed func(paths []string, err error)) {
	var told []string
	var toldErr error
	var toldControls int64
	var since time.Time // This is when the burst began.
	for first := true; ; first = false {
		start := time.Now()
		paths, seen, err := f.listAfresh(ctx)
		cost := time.Since(start)
		if since.IsZero() {
			since = start
		}
		if ctx.Err() != nil || !first && !sleep(ctx, quiet, nil) {
			return
		}
		if err != nil && !errors.Is(err, errLimit) {
			seen.unsure = time.Now().Add(retryEvery)
		}
		if first || !seen.stale() || time.Since(since) > maxBurst {
			since = time.Time{}
			controls := f.controlCount.Load()
			if first || !slices.Equal(paths, told) || fmt.Sprint(err) != fmt.Sprint(toldErr) || controls != toldControls {
				told, toldErr, toldControls = paths, err, controls
				changed(paths, err)
			}
		}
		if !sleep(ctx, (listShare-1)*cost-quiet, nil) || !f.await(ctx, seen) {
			return
		}
	}
}

// await waits for a reason to list again.
func (f *Folder) await(ctx context.Context, seen *stamps) bool {
	for {
		start := time.Now()
		if seen.stale() || !seen.unsure.IsZero() && start.After(seen.unsure) {
			return true
		}
		if !sleep(ctx, max(pollEvery, pollShare*time.Since(start)), f.rescan) {
			return ctx.Err() == nil
		}
	}
}

// sleep reports whether it lasted its whole time.
func sleep(ctx context.Context, d time.Duration, wake <-chan struct{}) bool {
	select {
	case <-time.After(d):
		return true
	case <-wake:
	case <-ctx.Done():
	}
	return false
}

// Head says what git last switched to, such as "the branch main". It is empty outside a repository.
func (f *Folder) Head() string { return f.repos.Head(f.dir) }

// OnDisk returns the folder that is at the path now, or nil if there is none.
func (f *Folder) OnDisk() fs.FileInfo {
	info, err := os.Lstat(f.dir)
	if err != nil || !info.IsDir() {
		return nil
	}
	return info
}

// Rescan tells Watch that files may have come or gone.
func (f *Folder) Rescan() { wake.Raise(f.rescan) }

// stamps is the versions of the folders and files that a list was made from.
type stamps struct {
	mu sync.Mutex
	of map[string]textfile.Stamp
	// unsure is when to list again regardless: something was read within a tick of
	// its file system's clock, so its next change may leave the same time.
	unsure time.Time
}

// note records a file's version, and must be called before the file is read. On nil it does nothing.
func (s *stamps) note(abs string) {
	if s == nil {
		return
	}
	stamp := textfile.StampOf(abs)
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, known := s.of[abs]; !known {
		s.of[abs] = stamp
	}
	if !stamp.Exists() {
		return
	}
	nanoseconds, _ := stamp.Times()
	modified := time.Unix(0, nanoseconds)
	tick := 20 * time.Millisecond
	if modified.Nanosecond() == 0 {
		tick = 2 * time.Second
	}
	if sure := modified.Add(tick); time.Since(modified).Abs() < tick && sure.After(s.unsure) {
		s.unsure = sure
	}
}

func (s *stamps) stale() bool {
	for abs, stamp := range s.of {
		if textfile.StampOf(abs) != stamp {
			return true
		}
	}
	return false
}
