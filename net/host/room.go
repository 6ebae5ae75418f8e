package host

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"tted/internal/disk/textfile"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// room is a document as the host has it. It passes the document's news to the
// people who are in it, and changes in their rights to its journal.
type room struct {
	host *Host
	doc  *document.Document
	// turn is held from reading a member to telling the document of it, so that
	// the document hears of changes in their order. It is taken before Host.mu.
	turn sync.Mutex

	// Under Host.mu.
	routes []*route
	entry  // in a folder
}

// openRoom opens a file's document.
func (h *Host) openRoom(path string) (*room, error) {
	r := &room{host: h}
	if abs, err := textfile.Resolve(path); err == nil {
		switch to := document.Moves(h.dirs, []string{abs})[abs]; {
		case to == "":
		case mayFollow(abs, to):
			h.Alert(fmt.Sprintf("%s has been moved to %s", path, to))
			path = to
		default:
			h.Alert(fmt.Sprintf("%s has been moved to %s, which opens only if you name it; any unsaved work is there", path, to))
		}
	}
	h.named, _ = filepath.Abs(path) // If this fails, so does Open.
	opts := h.documentOptions()
	opts.Warden = oneFileWarden{room: r}
	doc, err := document.Open(path, opts, r)
	if err != nil {
		return nil, withRescues(fmt.Errorf("cannot open %s: %w", path, err), h.dirs, path)
	}
	return h.addRoom(r, doc)
}

func (h *Host) openUnnamedRoom(input io.Reader) (*room, error) {
	r := &room{host: h}
	doc, err := document.OpenUnnamed(input, h.documentOptions(), r)
	if err != nil {
		return nil, fmt.Errorf("cannot read the input: %w", err)
	}
	return h.addRoom(r, doc)
}

func (h *Host) documentOptions() document.Options {
	offer := h.opts.Offer
	if offer == nil && h.opts.Recover != nil {
		offer = func(Unsaved) bool { return h.opts.Recover() }
	}
	return document.Options{Dirs: h.dirs, Encoding: h.opts.Encoding, AutoSave: h.opts.AutoSave, Recover: offer, Log: h.opts.Log, Watcher: &h.watcher}
}

// addRoom gives a room its document, and takes up the people whom its journal awaits.
func (h *Host) addRoom(r *room, doc *document.Document) (*room, error) {
	away, unused := doc.Absentees()
	h.mu.Lock()
	closing := h.closing
	if !closing {
		r.doc, h.rooms = doc, append(slices.Clip(h.rooms), r)
		h.people.await(away, unused)
	}
	h.mu.Unlock()
	if closing {
		return nil, errors.Join(errQuit, doc.Finish(false), doc.Close(false))
	}
	return r, nil
}

// fate words how a document's end went, from the errors of its last save and of its
// Close. It names the file, and says what has become of any unsaved work.
func (r *room) fate(saving, closing error) error {
	name := cmp.Or(r.path, r.doc.Status().State().Name)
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

// Changed has the state sent to those in the room.
func (r *room) Changed() {
	r.host.mu.Lock()
	defer r.host.mu.Unlock()
	r.stateChanged()
	if project := r.host.project; project != nil {
		project.shelf.review(r)
	}
}

func (r *room) stateChanged() {
	for _, in := range r.routes {
		in.stateChanged()
	}
}

// Tell passes on the document's news, but for what a folder sums up.
func (r *room) Tell(news document.News) {
	h := r.host
	h.log(news.Notice)
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.project == nil || !h.project.digest.take(r, news) {
		r.spread(news)
	}
}

// spread shows news to those in the room, under Host.mu. What is private is for the
// owner alone, who also gets the alerts of a room that they are not in.
func (r *room) spread(news document.News) {
	h, heard := r.host, false
	public := wire.Notice{Text: h.scrub(news.Text), Alert: news.Alert, Topic: news.Topic}
	if news.Private {
		public = wire.Notice{Text: news.Redacted, Alert: news.Alert}
	}
	for _, in := range r.routes {
		switch {
		case in.peer.Site == news.Except:
		case in.peer.Role == wire.Owner:
			in.tell(news.Notice)
			heard = true
		case public.Text != "":
			in.tell(public)
		}
	}
	if !heard && (news.Private || news.Alert && h.project != nil) {
		if !strings.Contains(news.Text, r.path) {
			news.Text = r.path + ": " + news.Text
		}
		h.people.tellOwner(wire.Notice{Text: news.Text, Alert: news.Alert})
	}
}

// Moved lets the invites, or the folder, follow the file.
func (r *room) Moved() {
	switch h := r.host; {
	case h.project != nil:
		h.project.shelf.moved(r)
	case r == h.first:
		h.moveAccess()
	}
}

// scrub takes this machine's folders out of a text that is for a guest.
func (h *Host) scrub(text string) string {
	dirs := []string{h.dirs.State()}
	if h.project != nil {
		dirs = append(dirs, h.project.folder.Dir())
	}
	for _, dir := range dirs {
		text = strings.ReplaceAll(text, " "+dir+string(filepath.Separator), " ")
	}
	return text
}

// refile has the journal keep a member as it is now, or forget one that is gone.
func (r *room) refile(m *member) {
	r.turn.Lock()
	defer r.turn.Unlock()
	r.host.mu.Lock()
	gone, rights := m.gone, m.rights
	r.host.mu.Unlock()
	if gone {
		r.doc.Forget(m.Site)
	} else {
		r.doc.SetBadge(m.Site, document.NewBadge(rights))
	}
}
