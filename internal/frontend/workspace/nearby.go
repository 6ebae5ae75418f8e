package workspace

import (
	"context"
	"maps"
	"slices"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/session"
)

// nearby lists and searches the current folder, for an owner who named files. It
// reads nothing until it is asked, and watches nothing.
type nearby struct {
	*errands
	root  root
	named []string // absolute; they are listed wherever they are

	busy    bool // listing
	paths   []string
	listing int
	trouble string

	stop  context.CancelFunc // the search
	hits  []session.Hit
	ended bool
	err   error
}

// list reads the folder again.
func (n *nearby) list() {
	if n.busy {
		return
	}
	n.busy = true
	n.start(func() func() {
		paths, err := n.read()
		return func() {
			if n.listing == 0 || !slices.Equal(paths, n.paths) {
				n.paths = paths
				n.listing++
			}
			n.busy, n.trouble = false, ""
			if err != nil {
				n.trouble = err.Error()
			}
		}
	})
}

func (n *nearby) read() (paths []string, err error) {
	f, err := folder.Open(string(n.root))
	if err == nil {
		defer f.Close()
		paths, err = f.List(n.ctx)
	}
	paths = slices.Clone(paths)
	for _, abs := range n.named {
		paths = append(paths, n.root.show(abs))
	}
	slices.Sort(paths)
	return slices.Compact(paths), err
}

// search ends any search, and starts one unless the text is empty. Live has the
// open texts, by their absolute paths.
func (n *nearby) search(q session.Query, live map[string]*buffer.Buffer) {
	if n.stop != nil {
		n.stop()
	}
	n.hits, n.ended, n.err = nil, false, nil
	if q.Text == "" {
		return
	}
	var ctx context.Context
	ctx, n.stop = context.WithCancel(n.ctx)
	n.start(func() func() {
		err := n.find(ctx, q, live, func(hits []session.Hit) {
			n.post(func() {
				if ctx.Err() == nil {
					n.hits = append(n.hits, hits...)
				}
			})
		})
		return func() {
			if ctx.Err() == nil {
				n.ended, n.err = true, err
			}
		}
	})
}

// find searches the files that are named or open, and then the rest of the folder.
func (n *nearby) find(ctx context.Context, q session.Query, live map[string]*buffer.Buffer, found func([]session.Hit)) error {
	first := slices.AppendSeq(slices.Clone(n.named), maps.Keys(live))
	slices.Sort(first)
	first = slices.Compact(first)
	searchIn := func(f *folder.Folder, skip []string) error {
		defer f.Close()
		texts := map[string]*buffer.Buffer{}
		for abs, text := range live {
			if path, ok := root(f.Dir()).within(abs); ok {
				texts[path] = text
			}
		}
		return f.Search(ctx, q, texts, func(hits []session.Hit) {
			var kept []session.Hit
			for _, hit := range hits {
				abs := root(f.Dir()).join(hit.Path)
				if _, skipped := slices.BinarySearch(skip, abs); !skipped {
					hit.Path = n.root.show(abs)
					kept = append(kept, hit)
				}
			}
			found(kept)
		})
	}
	if f, err := folder.OpenSome(first); err != nil {
		first = nil // those in the folder are still searched
	} else if err := searchIn(f, nil); err != nil {
		return err
	}
	f, err := folder.Open(string(n.root))
	if err != nil {
		return err
	}
	return searchIn(f, first)
}

// report moves the search's news to events.
func (n *nearby) report(events *session.Events) {
	events.Hits, events.SearchEnded, events.SearchErr = n.hits, n.ended, n.err
	n.hits, n.ended, n.err = nil, false, nil
}
