package document

import (
	"errors"
	"fmt"
	"path/filepath"

	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
	"tted/ttf"
)

const maxRequests = 4 * wire.MaxPeople // This many may wait, and more are refused.

// request is one that waits for the worker.
type request struct {
	wire.Request
	site   ttf.Site
	who    string
	answer func(wire.Message) // It is called under the lock.
	// private reports that only the owner gets the reply, so it may name any path.
	private bool
}

// Request has a reply sent once the request is carried out, in the name of who.
// Whether the site may ask for it is for the caller to judge.
func (s *Subscription) Request(r wire.Request, who string) {
	d, w := s.doc, s.doc.worker
	d.mu.Lock()
	defer d.unlock()
	switch {
	case !s.heard():
	case !r.Acts():
		s.queue(wire.Message{Reply: &wire.Reply{ID: r.ID}})
	case len(w.requests) >= maxRequests:
		s.queue(wire.Message{Reply: &wire.Reply{ID: r.ID, Error: "too many saves are waiting; try again"}})
	default:
		w.requests = append(w.requests, request{Request: r, site: s.site.ID, who: who, answer: s.queue, private: s.site.ID == OwnerSite})
		w.wake.raise()
	}
}

// Save saves the text for a site that may have no subscription, if it is unsaved, but not over
// a clash. It must have returned before Finish is called.
func (d *Document) Save(site ttf.Site, who string) error {
	return d.await(request{Request: wire.Request{Save: true, Ask: true, IfUnsaved: true}, site: site, who: who})
}

// Refresh returns once any change on disk has been dealt with, or has gone on for too
// long. Like Save, it must have returned before Finish is called.
func (d *Document) Refresh() { _ = d.await(request{}) }

func (d *Document) await(r request) error {
	answered := make(chan *wire.Reply, 1)
	r.answer = func(m wire.Message) { answered <- m.Reply }
	d.mu.Lock()
	d.worker.requests = append(d.worker.requests, r)
	d.unlock()
	d.worker.wake.raise()
	if reply := <-answered; !reply.Done {
		return errors.New(reply.Error)
	}
	return nil
}

// Refuse answers a request with an error.
func (s *Subscription) Refuse(r wire.Request, why string) {
	s.doc.mu.Lock()
	defer s.doc.unlock()
	if s.heard() {
		s.queue(wire.Message{Reply: &wire.Reply{ID: r.ID, Error: why}})
	}
}

// runRequests answers those that are waiting. Alike saves share one write.
func (w *worker) runRequests() {
	d := w.doc
	d.mu.Lock()
	requests := w.requests
	w.requests = nil
	d.unlock()
	var last wire.Request
	var err error
	for i, r := range requests {
		last.ID = r.ID
		repeat := i > 0 && r.Save && last == r.Request
		last = r.Request
		if r.IfUnsaved && !d.claim.isUnnamed() && w.file.settled() && !d.Status().Modified && (w.file.known.Exists() || d.onDisk.Len() > 0) {
			r.Save, last = false, wire.Request{}
		}
		if !repeat || !r.Save {
			err = w.carryOut(r)
		}
		d.mu.Lock()
		if err == nil && r.Save && !r.Auto && !repeat {
			notice := wire.Notice{Text: r.who + " " + w.saver.done(), Topic: wire.TopicSave}
			d.news = append(d.news, News{Notice: notice, Except: r.site})
		}
		r.answer(wire.Message{Reply: d.replyTo(r, err)})
		d.unlock()
	}
}

func (w *worker) carryOut(r request) error {
	d := w.doc
	switch {
	case r.Save:
		return w.saver.save(r.Request)
	case r.Rename != "":
		return w.saver.rename(r)
	case !r.Acts():
		w.file.settled()
		return nil
	case r.Clash != 0:
		return d.settle(r.who, r.Clash, r.Pick)
	}
	err := w.file.reopen(r.Encoding)
	if err != nil {
		return fmt.Errorf("cannot reopen %s: %w", d.name(), textfile.Cause(err))
	}
	return nil
}

func (d *Document) replyTo(r request, err error) *wire.Reply {
	reply := &wire.Reply{ID: r.ID, Done: err == nil}
	switch {
	case err == nil:
		reply.MadeFolder = r.Save && d.worker.saver.madeFolder
	case !r.Save:
		reply.Error = err.Error()
	default:
		reply.Error = d.saveError(r.Path, err).Error()
		_, reply.TryUTF8 = errors.AsType[*textfile.UnencodableError](err)
		reply.TryOver = errors.Is(err, errClash)
		reply.TryForce = errors.Is(err, textfile.ErrReadOnly) || errors.Is(err, errExists) || errors.Is(err, errUnread)
		moved, unsure := errors.AsType[*movedError](err)
		reply.TryCreate = unsure || errors.Is(err, ErrFolderGone)
		if unsure {
			reply.MovedTo = moved.shown
		}
		if unsure && r.private && !moved.to.Shared {
			named := &movedError{shown: d.pathFromHere(moved.to.Path)}
			reply.Error, reply.MovedTo = d.saveError("", named).Error(), moved.to.Path
		}
	}
	return reply
}

// pathFromHere returns an absolute path as it is written from the file's folder.
func (d *Document) pathFromHere(abs string) string {
	if path, err := filepath.Rel(filepath.Dir(d.claim.path), abs); err == nil {
		return path
	}
	return abs
}

// saveError leaves out the file's folder, which is not for guests to know.
func (d *Document) saveError(path string, err error) error {
	if path == "" {
		path = d.name()
	}
	return fmt.Errorf("cannot save %s: %w", filepath.Base(path), textfile.Cause(err))
}
