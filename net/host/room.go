package host

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"tted/buffer"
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
}

// openRoom opens a file's document.
func (h *Host) openRoom(path string) (*room, error) {
	r := &room{host: h}
	doc, err := document.Open(path, h.documentOptions(), r)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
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
	return document.Options{Dirs: h.dirs, Encoding: h.opts.Encoding, AutoSave: h.opts.AutoSave, Recover: offer, Log: h.opts.Log}
}

// addRoom gives a room its document, and takes up the people whom its journal awaits.
func (h *Host) addRoom(r *room, doc *document.Document) (*room, error) {
	away, unused := doc.Absentees()
	h.mu.Lock()
	closing := h.closing
	if !closing {
		r.doc, h.rooms = doc, append(h.rooms, r)
		h.people.await(away, unused)
	}
	h.mu.Unlock()
	if closing {
		return nil, errors.Join(errQuit, doc.Finish(false), doc.Close(false))
	}
	return r, nil
}

// Changed has the state sent to those in the room.
func (r *room) Changed() {
	r.host.mu.Lock()
	defer r.host.mu.Unlock()
	for _, p := range r.host.people.peers {
		if p.room == r {
			p.stateChanged()
		}
	}
}

// Tell passes on the document's news. What is private is for the owner alone.
func (r *room) Tell(news document.News) {
	h := r.host
	if !news.Private {
		h.notify(news.Notice, func(p *peer) bool { return p.room == r && p.Site != news.Except })
		return
	}
	h.tellOwner(news.Notice)
	if news.Redacted != "" {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.people.tell(wire.Notice{Text: news.Redacted, Alert: news.Alert}, func(p *peer) bool { return p.room == r && p.Role != wire.Owner })
	}
}

// Moved lets the invites follow their file.
func (r *room) Moved() {
	if r == r.host.first {
		r.host.moveAccess()
	}
}

// join seats a peer in the document, unless a newer link has taken its place.
func (r *room) join(p *peer, resume *wire.Resume) (*document.Seat, wire.Welcome, *buffer.Buffer) {
	r.turn.Lock()
	defer r.turn.Unlock()
	r.host.mu.Lock()
	current, rights := r.host.people.peers[p.Site] == p, p.rights
	r.host.mu.Unlock()
	if !current {
		return nil, wire.Welcome{}, nil
	}
	return r.doc.Join(document.Arrival{Site: p.Site, Badge: document.NewBadge(rights), Local: p.Local, Resume: resume})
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
