package host

import (
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// hostedDoc is a document as the host has it. It passes the document's news to the
// people who are in it, and changes in their rights to its journal.
type hostedDoc struct {
	host *Host
	doc  *document.Document
	// turn is held from reading a member to telling the document of it, so that
	// the document hears of changes in their order. It is taken before Host.mu.
	turn sync.Mutex

	// Under Host.mu.
	conns   []*docConn
	listed  []wire.Person // These are the people in the last state. It is never changed in place.
	scratch []wire.Person // The next list is built here.
	entry
}

// closeError words how a document's end went, from the errors of its last save and of its
// Close. It names the file, and says what has become of any unsaved work.
func (r *hostedDoc) closeError(saving, closing error) error {
	name := r.path
	switch {
	case saving == nil && closing == nil:
		return nil
	case saving == nil:
		return fmt.Errorf("%s: %w", name, closing)
	case strings.Contains(name, "/"):
		saving = fmt.Errorf("%s: %w", name, saving)
	}
	if closing == nil {
		return fmt.Errorf("%w; the work is kept, and the same command recovers it", saving)
	}
	return fmt.Errorf("%w; %w", saving, closing)
}

// Changed has the state sent to those in the document.
func (r *hostedDoc) Changed() {
	r.host.mu.Lock()
	defer r.host.mu.Unlock()
	r.stateChanged()
	r.host.project.registry.review(r)
}

func (r *hostedDoc) stateChanged() {
	for _, in := range r.conns {
		in.stateChanged()
	}
}

// Tell passes on the document's news, but for what a folder sums up.
func (r *hostedDoc) Tell(news document.News) {
	h := r.host
	h.log(news.Notice)
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.project.files.batch(r, news) {
		r.spread(news)
	}
}

// spread shows news to those in the document, under Host.mu. What is private is for the
// owner alone, who also gets the alerts of a document that they are not in.
func (r *hostedDoc) spread(news document.News) {
	h, heard := r.host, false
	public := wire.Notice{Text: h.redact(news.Text), Alert: news.Alert, Topic: news.Topic}
	if news.Private {
		public = wire.Notice{Text: news.Redacted, Alert: news.Alert}
	}
	for _, in := range r.conns {
		switch {
		case in.peer.Site == news.Except:
		case in.peer.Role == wire.Owner:
			in.tell(news.Notice)
			heard = true
		case public.Text != "":
			in.tell(public)
		}
	}
	oneOfMany := r != h.project.onLink
	if !heard && (news.Private || news.Alert && oneOfMany) {
		if oneOfMany && !strings.Contains(news.Text, r.path) {
			news.Text = r.path + ": " + news.Text
		}
		h.people.tellOwner(wire.Notice{Text: news.Text, Alert: news.Alert})
	}
}

// Moved has the project follow the file.
func (r *hostedDoc) Moved() {
	files := r.host.project.files
	files.moved(r, files.show(r.doc.Status().Place.Path()))
}

// redact takes this machine's folders out of a text that is for a guest.
func (h *Host) redact(text string) string {
	dirs := []string{h.dirs.State(), h.project.files.Dir()}
	for _, dir := range dirs {
		text = strings.ReplaceAll(text, " "+dir+string(filepath.Separator), " ")
	}
	return text
}
