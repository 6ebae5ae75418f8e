package host

import (
	"maps"
	"slices"

	"tted/internal/disk/folder"
	"tted/net/internal/document"
)

// barrier keeps files from opening at or below some paths.
type barrier struct {
	paths  []string
	lifted chan struct{}
}

func (b *barrier) covers(path string) bool {
	return b != nil && slices.ContainsFunc(b.paths, func(dir string) bool { return folder.Holds(dir, path) })
}

// admitted is settled, but it also waits for a barrier over the path to be lifted.
func (s *docRegistry) admitted(path string) *hostedDoc {
	h := s.project.host
	for {
		r := s.settled(path)
		b := s.barrier
		if !b.covers(path) {
			return r
		}
		h.mu.Unlock()
		<-b.lifted
		h.mu.Lock()
	}
}

// pausedDoc is an open file that keeps away from the disk.
type pausedDoc struct {
	*document.Paused
	hosted *hostedDoc
	path   string
}

// whilePaused runs a change to the disk while no document at or below some paths opens, closes or
// touches its file. It is given those documents. Only one such change may run at a time.
func (s *docRegistry) whilePaused(paths []string, change func([]pausedDoc) error) error {
	h, b := s.project.host, &barrier{paths, make(chan struct{})}
	h.mu.Lock()
	if h.closing {
		h.mu.Unlock()
		return errQuitting
	}
	s.busy.Add(1)
	defer s.busy.Done()
	s.barrier = b
	var held []*hostedDoc
	for _, path := range slices.Sorted(maps.Keys(s.docs)) {
		if !b.covers(path) {
			continue
		}
		if r := s.settled(path); r != nil && !slices.Contains(held, r) {
			r.users++
			held = append(held, r)
		}
	}
	h.mu.Unlock()

	docs := make([]pausedDoc, len(held))
	for i, r := range held {
		docs[i] = pausedDoc{Paused: r.doc.Pause(), hosted: r}
		docs[i].path = documentView{r}.Info().Path
	}
	// A rename that was under way may have taken one elsewhere.
	err := change(slices.DeleteFunc(slices.Clone(docs), func(d pausedDoc) bool { return !b.covers(d.path) }))
	for _, d := range docs {
		d.Resume()
		s.release(d.hosted, false)
	}
	h.mu.Lock()
	s.barrier = nil
	h.mu.Unlock()
	close(b.lifted)
	return err
}
