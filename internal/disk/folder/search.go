package folder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"sync"
	"time"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
	"tted/internal/disk/textfile"
	"tted/internal/session"
)

const (
	filesPerJob = 64
	maxJobs     = 32  // This many may be started at once, so that one with large files does not hold up the rest.
	maxBatch    = 256 // This limits the hits in one batch.
)

// job is a group of files to search, and the channel that returns their hits.
type job struct {
	paths []string
	hits  chan []session.Hit
	err   error // It is set before hits is closed.
}

// Search calls found, on the caller's goroutine, with batches of hits in order of
// path and line. The live texts, which must not change, stand in for their files.
// A file that links lead to is searched once, under its own path. An error says
// why the hits are not whole.
func (f *Folder) Search(ctx context.Context, q scan.Query, live map[string]*buffer.Buffer, found func([]session.Hit)) error {
	if q.Text == "" {
		return nil
	}
	pattern, err := scan.Compile(q)
	if err != nil {
		return err
	}
	filter, err := scan.ParseFilter(q.Paths)
	if err != nil {
		return err
	}
	paths, firstErr := newResolver(f).listWith(ctx, live)
	if q.Paths != "" {
		paths = slices.DeleteFunc(paths, func(path string) bool { return !filter.Takes(path) })
	}

	var running sync.WaitGroup
	defer running.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	todo := make(chan *job, maxJobs)
	defer close(todo)
	for range cap(f.cores) {
		w := &searcher{worker: worker{cores: f.cores}, ctx: ctx, live: live, cursor: cursor{folder: f}}
		w.scanner = scan.Scanner{Pattern: pattern, Found: w.add, Going: w.going, OnlyFirst: q.OnePerFile}
		running.Go(func() { w.run(todo) })
	}
	var started []*job
	for room := f.maxHits; ctx.Err() == nil && len(paths)+len(started) > 0; started = started[1:] {
		for len(paths) > 0 && len(started) < maxJobs {
			n := min(len(paths), filesPerJob)
			next := &job{paths: paths[:n], hits: make(chan []session.Hit, 4)}
			paths, started = paths[n:], append(started, next)
			todo <- next
		}
		for hits := range started[0].hits {
			if room > 0 && ctx.Err() == nil {
				found(hits[:min(len(hits), room)])
			}
			if room -= len(hits); room < 0 {
				return fmt.Errorf("more than %d lines match, which is the limit; search for something longer", f.maxHits)
			}
		}
		firstErr = cmp.Or(firstErr, started[0].err)
	}
	return cmp.Or(ctx.Err(), firstErr)
}

// listWith lists the shared files, with those that are not on disk yet. The caller owns the list.
func (res *resolver) listWith(ctx context.Context, live map[string]*buffer.Buffer) (paths []string, err error) {
	paths, kept := res.keptList(ctx)
	if !kept { // Watch will keep a new list, so this walk saves the time of noting versions.
		paths, err = res.list(ctx)
	}
	for path := range live {
		if at, listed := slices.BinarySearch(paths, path); !listed {
			if file, err := res.resolve(path); err == nil && file.Path == path {
				paths = slices.Insert(paths, at, path)
			}
		}
	}
	return paths, err
}

// searcher is one goroutine of a search.
type searcher struct {
	worker
	ctx     context.Context
	live    map[string]*buffer.Buffer
	cursor  cursor
	scanner scan.Scanner

	job   *job
	path  string
	batch []session.Hit
	sent  time.Time
}

func (w *searcher) run(todo <-chan *job) {
	defer w.cursor.close()
	for w.job = range todo {
		w.take()
		for _, w.path = range w.job.paths {
			if !w.going() {
				break
			}
			// As in a list, it is not an error if the file has gone, or the user may not read it.
			if err := w.file(); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
				w.job.err = fmt.Errorf("cannot search %s: %w", w.path, textfile.Cause(err))
			}
		}
		w.leaveCore(true)
		close(w.job.hits)
	}
}

// leaveCore also sends the batch, if asked to or if it has waited a frame.
func (w *searcher) leaveCore(send bool) {
	w.leave()
	if len(w.batch) == 0 || !send && time.Since(w.sent) < 16*time.Millisecond {
		return
	}
	select {
	case w.job.hits <- w.batch:
	case <-w.ctx.Done():
	}
	w.batch, w.sent = nil, time.Now()
}

func (w *searcher) going() bool {
	if w.tired() {
		w.leaveCore(false)
		w.take()
	}
	return w.ctx.Err() == nil
}

func (w *searcher) add(hit session.Hit) {
	hit.Path = w.path
	if w.batch = append(w.batch, hit); len(w.batch) == maxBatch {
		w.leaveCore(true)
		w.take()
	}
}

func (w *searcher) file() error {
	if text := w.live[w.path]; text != nil {
		next, stop := iter.Pull(text.Chunks())
		defer stop()
		return w.scanner.Live(&chunks{next: next})
	}
	path, name := split(w.path)
	d, err := w.cursor.at(path)
	if err != nil {
		return err
	}
	file, err := d.file(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return w.scanner.File(file)
}

// chunks reads a buffer's text.
type chunks struct {
	next func() (string, bool)
	rest string
}

func (c *chunks) Read(p []byte) (int, error) {
	for c.rest == "" {
		next, more := c.next()
		if !more {
			return 0, io.EOF
		}
		c.rest = next
	}
	n := copy(p, c.rest)
	c.rest = c.rest[n:]
	return n, nil
}
