package changes

import (
	"context"
	"runtime"
	"sync"
	"time"

	"tted/internal/disk/base"
	"tted/internal/disk/git"
)

// These bound the files that are read side by side, as that is done under Host.mu.
const (
	readAheadFiles = 32
	readAheadSize  = 256 << 10 // A larger file is read when its turn comes.
)

// readAhead reads the closed files among some that a survey has found, on all cores, and keeps them
// for at. It leaves out a file that fails, as at will then report why.
func (all *files) readAhead(ctx context.Context, paths []string, found map[string]base.File) {
	began := time.Now()
	todo := make(chan int, len(paths))
	for i, path := range paths {
		stamp, cached := found[path].Stamp, all.closed[path]
		if all.byPath[path] == nil && stamp.Exists() && stamp.Size() <= readAheadSize && (cached == nil || cached.stamp != stamp) {
			all.forget(path)
			if !git.Racy(stamp, began) && all.cached+2*readAheadSize*len(paths) <= maxCachedBytes {
				todo <- i
			}
		}
	}
	close(todo)
	loaded := make([]*file, len(paths))
	var readers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(todo)) {
		readers.Go(func() {
			for i := range todo {
				// Loading a closed file for the first time changes nothing but that file.
				if f, err := all.readText(paths[i]); err == nil && all.load(ctx, f) == nil {
					loaded[i] = f
				}
			}
		})
	}
	readers.Wait()
	for _, f := range loaded {
		if f != nil {
			all.keep(f, began)
		}
	}
}
