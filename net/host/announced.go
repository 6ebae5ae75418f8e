package host

import (
	"time"
)

// announcedFor is how long the list has to show a change. One that is undone at once never shows there.
const announcedFor = time.Minute

// announcedPaths holds the paths that come or go by a change that has a notice of its own, such
// as "bob moved src to lib", until the list shows them. It is used under Host.mu.
type announcedPaths struct {
	pending map[string]int // This is how many times each path has yet to come or go.
	until   time.Time
}

func (a *announcedPaths) add(paths []string, now time.Time) {
	if now.After(a.until) {
		a.pending = map[string]int{}
	}
	a.until = now.Add(announcedFor)
	for _, path := range paths {
		a.pending[path]++
	}
}

// take strikes off the paths that are pending, and counts the others.
func (a *announcedPaths) take(paths []string, now time.Time) (others int) {
	if now.After(a.until) {
		a.pending = nil
	}
	for _, path := range paths {
		switch a.pending[path] {
		case 0:
			others++
		case 1:
			delete(a.pending, path)
		default:
			a.pending[path]--
		}
	}
	return others
}

// announced runs a change that makes some paths come or go, and keeps them out of the count of
// new and gone files. They are noted first, since the list may show them before the change returns.
func (d *noticeBatcher) announced(paths []string, change func() error) error {
	h := d.project.host
	h.mu.Lock()
	d.expected.add(paths, time.Now())
	h.mu.Unlock()
	err := change()
	if err != nil {
		h.mu.Lock()
		d.expected.take(paths, time.Now())
		h.mu.Unlock()
	}
	return err
}
