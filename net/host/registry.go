package host

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/wake"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

const (
	maxDocuments = 4096
	sweepEvery   = 10 * time.Second
	// resumeTime is how long a file waits for someone who is back on the link. After
	// it they can still resume, from the journal that the file leaves.
	resumeTime = time.Minute
)

// entry is what a folder keeps about a document. Host.mu guards it.
type entry struct {
	path     string
	rules    bool // Only the owner may change the file.
	hidden   bool // The file has stopped being shared.
	modified bool // The file is unsaved, as people were last told.
	users    int  // It counts the channels and saves that hold the document open.
	awaited  map[*member]time.Time
	// changing is set while the document opens or closes, or only holds the path for a
	// rename. It is closed when that is over.
	changing chan struct{}
}

func (e *entry) lockFor(role wire.Role) string {
	if e.rules && role != wire.Owner {
		return errRules.Error()
	}
	return ""
}

func (r *hostedDoc) connOf(m *member) *docConn {
	i := slices.IndexFunc(r.conns, func(in *docConn) bool { return in.peer.member == m })
	if i < 0 {
		return nil
	}
	return r.conns[i]
}

// docRegistry opens a folder's documents as they are asked for, and closes those that
// nobody needs. No lock is held while it does either.
type docRegistry struct {
	project *project
	due     chan struct{}  // It is raised when some document may no longer be needed.
	busy    sync.WaitGroup // It counts openings, closings and saves, and grows only before Host.closing is set.

	// Under Host.mu.
	docs    map[string]*hostedDoc
	limit   int
	barrier *barrier // It is set while files are being moved, deleted or restored.
}

var errQuitting = &wire.Bye{Text: "the host is quitting"}

// opening has the fields of document.Options that depend on who opens a file.
type opening struct {
	offer    func(Unsaved) bool
	resuming bool
	progress document.Progress
}

// take returns a file's document, opened if need be, for a later release.
func (s *docRegistry) take(file folder.File, how opening) (*hostedDoc, error) {
	return s.takeWith(file, func(r *hostedDoc) (*document.Document, error) {
		opts := s.project.documentOptions(r)
		opts.Resuming, opts.Progress = how.resuming, how.progress
		if how.offer != nil {
			opts.Recover = how.offer
		}
		doc, err := document.Open(file.Abs, opts, r)
		if err == nil && doc.Status().Place.Path() != file.Abs {
			return nil, errors.Join(document.ErrReplaced, doc.Finish(true), doc.Close(false))
		}
		return doc, err
	})
}

// takeWith is take with the caller's way of opening the document.
func (s *docRegistry) takeWith(file folder.File, open func(*hostedDoc) (*document.Document, error)) (*hostedDoc, error) {
	h := s.project.host
	h.mu.Lock()
	r := s.admitted(file.Path)
	switch {
	case h.closing:
		h.mu.Unlock()
		return nil, errQuitting
	case r != nil:
		r.users++
		h.mu.Unlock()
		return r, nil
	case len(s.docs) >= s.limit:
		defer h.mu.Unlock()
		return nil, fmt.Errorf("the host has %d files open, which is the limit; save and close some", s.limit)
	}
	r = &hostedDoc{host: h, entry: entry{path: file.Path, rules: file.Rules, users: 1, awaited: map[*member]time.Time{}, changing: make(chan struct{})}}
	s.docs[r.path] = r
	s.busy.Add(1)
	h.mu.Unlock()
	defer s.busy.Done()
	return r, s.open(r, open)
}

// settled returns the document at a path, if any, once it is neither opening nor
// closing. It lets go of Host.mu while it waits.
func (s *docRegistry) settled(path string) *hostedDoc {
	h := s.project.host
	for {
		r := s.docs[path]
		if r == nil || r.changing == nil {
			return r
		}
		changing := r.changing
		h.mu.Unlock()
		<-changing
		h.mu.Lock()
	}
}

func (s *docRegistry) open(r *hostedDoc, open func(*hostedDoc) (*document.Document, error)) error {
	h := r.host
	doc, err := open(r)
	if err != nil {
		s.remove(r)
		return err
	}
	h.mu.Lock()
	r.doc = doc
	h.mu.Unlock()
	h.events.Publish(service.Opened{Document: documentView{r}})
	away, _ := doc.Absentees()
	h.mu.Lock()
	h.docs = append(slices.Clip(h.docs), r)
	for _, a := range away {
		if m := h.people.members[a.Site]; m != nil && a.Badge.Has(m.pass()) {
			r.awaited[m] = time.Unix(a.Left, 0)
		}
	}
	close(r.changing)
	r.changing = nil
	s.review(r)
	h.mu.Unlock()
	s.advertise(r)
	return nil
}

// advertise tells a second tted on the file how to join this one.
func (s *docRegistry) advertise(r *hostedDoc) {
	r.host.mu.Lock()
	a := r.host.access
	r.host.mu.Unlock()
	if a != nil {
		r.doc.Status().Place.Advertise(a.address)
	}
}

// remove ends a document that is changing.
func (s *docRegistry) remove(r *hostedDoc) {
	h := s.project.host
	h.mu.Lock()
	defer h.mu.Unlock()
	if s.docs[r.path] == r {
		delete(s.docs, r.path)
	}
	if r.doc != nil {
		h.docs = slices.DeleteFunc(slices.Clone(h.docs), func(other *hostedDoc) bool { return other == r })
	}
	if r.modified {
		h.people.changed()
	}
	close(r.changing)
}

// use holds a document open while do runs. It reports false if the document or the host is closing.
func (s *docRegistry) use(r *hostedDoc, do func()) bool {
	h := r.host
	h.mu.Lock()
	if h.closing || r.changing != nil {
		h.mu.Unlock()
		return false
	}
	r.users++
	s.busy.Add(1)
	h.mu.Unlock()
	defer s.busy.Done()
	defer s.release(r, false)
	do()
	return true
}

// retake is take for someone who resumes in a document that is still open and shared. It
// does not ask the disk. It may return nil.
func (s *docRegistry) retake(path string, m *member) *hostedDoc {
	h := s.project.host
	h.mu.Lock()
	defer h.mu.Unlock()
	r := s.settled(path)
	if r == nil || r.hidden || h.closing {
		return nil
	}
	if _, awaited := r.awaited[m]; !awaited && r.connOf(m) == nil {
		return nil
	}
	r.users++
	return r
}

// release gives a document back. With drop its unsaved work goes, unless it has another user.
func (s *docRegistry) release(r *hostedDoc, drop bool) {
	r.host.mu.Lock()
	r.users--
	r.host.mu.Unlock()
	s.sweep(r, drop)
}

// sweep has a document forget those who will not be back, and closes it if it is not needed.
func (s *docRegistry) sweep(r *hostedDoc, drop bool) {
	h := r.host
	h.mu.Lock()
	if h.closing || r.changing != nil {
		h.mu.Unlock()
		return
	}
	var gone []*member
	needed := r.doc.Status().Modified
	for m, since := range r.awaited {
		if !h.people.known(m) {
			gone = append(gone, m)
			delete(r.awaited, m)
		} else if p := h.people.peers[m.Site]; p != nil {
			needed = needed || min(time.Since(since), time.Since(p.since)) < resumeTime
		} else if h.access != nil {
			needed = needed || h.access.awaits(m) != wire.NoRole && time.Since(since) < document.MaxAway
		}
	}
	closing := r.users == 0 && (drop || !needed)
	if closing {
		r.changing = make(chan struct{})
	}
	s.busy.Add(1)
	h.mu.Unlock()
	defer s.busy.Done()

	for _, m := range gone {
		r.doc.Forget(m.Site)
	}
	if closing {
		if err := r.closeError(r.doc.Finish(drop), r.doc.Close(drop)); err != nil {
			h.Alert(err.Error())
		}
		h.events.Publish(service.Closed{Document: documentView{r}})
		s.remove(r)
	}
}

func (s *docRegistry) wake() { wake.Raise(s.due) }

func (s *docRegistry) run() {
	h := s.project.host
	tick := time.NewTicker(sweepEvery)
	defer tick.Stop()
	for {
		select {
		case <-s.due:
		case <-tick.C:
		case <-h.ctx.Done():
			return
		}
		for _, r := range h.openDocs() {
			s.sweep(r, false)
		}
	}
}

// review takes note of a document's new status, under Host.mu.
func (s *docRegistry) review(r *hostedDoc) {
	if r.doc == nil {
		return // The document is still opening.
	}
	status := r.doc.Status()
	hidden := errors.Is(status.Barred, errHidden)
	if status.Modified == r.modified && hidden == r.hidden {
		return
	}
	for _, in := range r.conns {
		if hidden && !r.hidden && in.peer.Role != wire.Owner {
			in.dismiss(wire.Refused, r.path+" is no longer shared; ask the host")
		}
	}
	r.modified, r.hidden = status.Modified, hidden
	r.host.people.changed()
	if r.users == 0 {
		s.wake()
	}
}

// judged takes note of what the folder now says of a file, if that is the document's.
func (s *docRegistry) judged(r *hostedDoc, file folder.File) {
	r.host.mu.Lock()
	defer r.host.mu.Unlock()
	if r.path == file.Path && r.rules != file.Rules {
		r.rules = file.Rules
		r.stateChanged()
	}
}

// unsaved returns the documents with unsaved work that a role may know of, in the order
// of their paths. It is called under Host.mu.
func (s *docRegistry) unsaved(role wire.Role) (docs []*hostedDoc) {
	for _, r := range s.project.host.docs {
		if r.modified && r.changing == nil && (!r.hidden || role == wire.Owner) {
			docs = append(docs, r)
		}
	}
	slices.SortFunc(docs, func(a, b *hostedDoc) int { return strings.Compare(a.path, b.path) })
	return docs
}

var errTargetOpen = errors.New("a file of that name is open; pick another name")

// reserve holds a path that a document may move to. Whoever asks for it meanwhile waits.
func (s *docRegistry) reserve(path string) (release func(), err error) {
	h := s.project.host
	h.mu.Lock()
	defer h.mu.Unlock()
	for r := s.docs[path]; r != nil && r.doc == nil; r = s.docs[path] { // Another move has it for a moment.
		changing := r.changing
		h.mu.Unlock()
		<-changing
		h.mu.Lock()
	}
	if s.docs[path] != nil {
		return nil, errTargetOpen
	}
	holder := &hostedDoc{host: h, entry: entry{path: path, changing: make(chan struct{})}}
	s.docs[path] = holder
	return func() { s.remove(holder) }, nil
}

// move files a document under the path that its document has moved to. First it calls
// before, under the same hold of Host.mu.
func (s *docRegistry) move(r *hostedDoc, to string, before func()) {
	h := s.project.host
	h.mu.Lock()
	from := r.path
	before()
	delete(s.docs, from)
	// The document still has its claim on the old path, so the reservation now holds that one.
	if holder := s.docs[to]; holder != nil && holder.doc == nil {
		holder.path, s.docs[from] = from, holder
	}
	r.path, s.docs[to] = to, r
	r.stateChanged()
	h.people.changed()
	h.mu.Unlock()
	h.events.Publish(service.Renamed{Document: documentView{r}, From: from, To: to})
	s.advertise(r)
}
