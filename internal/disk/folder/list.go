package folder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"tted/internal/disk/textfile"
)

var errLimit = errors.New("which is the limit")

// walk is one listing.
type walk struct {
	*resolver
	ctx      context.Context
	todo     chan branch    // These folders wait for any goroutine. When it is full, the finder walks a folder itself.
	pending  sync.WaitGroup // This counts the branches that are waiting or being walked.
	count    atomic.Int64
	firstErr atomic.Pointer[error]
}

// branch is a folder to walk, and where its result goes.
type branch struct {
	scope scope
	tree  *subtree
}

const maxWaitingBranches = 64

// subtree is a folder's files and subfolders, in order.
type subtree []node

type node struct {
	path  string // The path ends in "/" for a folder.
	below *subtree
}

func (res *resolver) list(ctx context.Context) ([]string, error) {
	if res.Some() {
		return slices.Sorted(slices.Values(*res.named.Load())), nil
	}
	top, err := res.top()
	if err != nil {
		return nil, err
	}
	w := &walk{resolver: res, ctx: ctx}
	tree := w.all(top)
	paths := tree.appendTo(make([]string, 0, w.count.Load()))
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case len(paths) > res.maxPaths:
		paths = paths[:res.maxPaths]
		err = fmt.Errorf("the folder has more than %d files, %w; open a smaller one, or hide some in %s", res.maxPaths, errLimit, ownIgnore)
	case res.failure.Load() != nil:
		err = *res.failure.Load()
	case w.firstErr.Load() != nil:
		err = *w.firstErr.Load()
	}
	return paths, err
}

func (b subtree) appendTo(paths []string) []string {
	for _, t := range b {
		if t.below == nil {
			paths = append(paths, t.path)
		} else {
			paths = t.below.appendTo(paths)
		}
	}
	return paths
}

// all walks everything below a folder, with a goroutine for each core. A walk is used only once.
func (w *walk) all(top scope) (tree subtree) {
	w.todo = make(chan branch, maxWaitingBranches)
	w.offer(branch{top, &tree})
	var running sync.WaitGroup
	for range cap(w.cores) {
		running.Go(w.work)
	}
	w.pending.Wait()
	close(w.todo)
	running.Wait()
	return tree
}

// offer leaves a folder for any goroutine to walk, and reports whether there was room.
func (w *walk) offer(b branch) bool {
	w.pending.Add(1)
	select {
	case w.todo <- b:
		return true
	default:
		w.pending.Done()
		return false
	}
}

// work does one goroutine's part of the walk.
func (w *walk) work() {
	c, me := cursor{folder: w.Folder}, worker{cores: w.cores}
	defer c.close()
	for b := range w.todo {
		me.take()
		*b.tree = w.descend(&me, &c, b.scope)
		me.leave()
		w.pending.Done()
	}
}

func (w *walk) descend(me *worker, c *cursor, s scope) subtree {
	if me.tired() {
		me.leave()
		me.take()
	}
	if w.ctx.Err() != nil || w.count.Load() > int64(w.maxPaths) {
		return nil
	}
	s, entries, err := w.read(c, s)
	if err != nil {
		w.failed(s.path, err)
		w.hide(s.path, textfile.Cause(err).Error())
		return nil
	}
	if s.isGitDir {
		w.hide(s.path, gitsOwn)
		return nil
	}
	nodes := make(subtree, 0, len(entries))
	var inner []branch
	for _, e := range entries {
		t := node{path: s.path + e.name}
		within, why := s.admit(t.path, e.kind.IsDir())
		switch {
		case why != "" && e.kind.IsDir():
			w.hide(t.path+"/", why)
			continue
		case why != "":
			w.hide(t.path, why)
			continue
		case e.kind.IsDir():
			t = node{within.path, new(subtree)}
			inner = append(inner, branch{within, t.below})
		case e.kind == fs.ModeSymlink:
			if _, err := w.resolve(t.path); err != nil {
				w.hide(t.path, "it is a link that leads to no shared file")
				continue
			}
		case !e.kind.IsRegular():
			w.hide(t.path, "it is a pipe, a socket or a device")
			continue
		}
		nodes = append(nodes, t)
	}
	w.count.Add(int64(len(nodes) - len(inner)))
	slices.SortFunc(nodes, func(a, b node) int { return strings.Compare(a.path[len(s.path):], b.path[len(s.path):]) })
	for _, b := range inner {
		if !w.offer(b) {
			*b.tree = w.descend(me, c, b.scope)
		}
	}
	return nodes
}

func (w *walk) hide(path, why string) {
	if w.onHidden != nil {
		w.onHidden(cmp.Or(path, "./"), why)
	}
}

// failed records the error of a folder that is left out. It is not an error if the folder has gone, or
// the user may not read it.
func (w *walk) failed(path string, err error) {
	if path == "" || !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
		err = fmt.Errorf("cannot list ./%s: %w", path, textfile.Cause(err))
		w.firstErr.CompareAndSwap(nil, &err)
	}
}
