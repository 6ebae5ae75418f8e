package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/net/internal/document"
	"tted/net/internal/wire"
	"tted/net/soct4"
)

// route carries a peer's edits and presence streams to its seat in a document
// and back. It is where a role is held against what is asked.
type route struct {
	*line // It is that of the peer's link, or that of a channel.
	peer  *peer
	room  *room
	seat  *document.Seat
}

// onLink reports whether the route is on the peer's link itself, and not on a channel.
func (r *route) onLink() bool { return r.line == r.peer.line }

// join takes a seat in the room. The text is nil if the peer resumes.
func (r *route) join(resume *wire.Resume) (welcome wire.Welcome, text *buffer.Buffer, err error) {
	r.room.turn.Lock()
	defer r.room.turn.Unlock()
	arrival, err := r.register(resume)
	if err == nil {
		r.seat, welcome, text = r.room.doc.Join(arrival)
		welcome.Missing = welcome.Size == 0 && !textfile.StampOf(r.room.doc.Status().Place.Path()).Exists()
	}
	return welcome, text, err
}

// register puts the route among its room's and its peer's. Only one that resumes
// may take the place of another on its link.
func (r *route) register(resume *wire.Resume) (document.Arrival, error) {
	h, p, room := r.host, r.peer, r.room
	h.mu.Lock()
	defer h.mu.Unlock()
	arrival := document.Arrival{Site: p.Site, Badge: document.NewBadge(p.rights), Local: p.Local, Resume: resume}
	if h.people.peers[p.Site] != p || !r.onLink() && p.bye != nil {
		return arrival, errEnding
	}
	if !r.onLink() {
		arrival.Badge, arrival.Strict = p.pass(), true
		for _, other := range room.routes {
			if other.peer != p || other.bye != nil {
				continue
			}
			if resume == nil {
				return arrival, &wire.Bye{Reason: wire.Refused, Text: "you have that file open already, as " + room.path, Open: room.path}
			}
			other.dismiss(wire.Refused, "this file was opened again")
		}
		delete(room.awaited, p.member)
		room.stateChanged()
	}
	room.routes, p.routes = append(room.routes, r), append(p.routes, r)
	return arrival, nil
}

// leave gives up the seat, once the route's loops have ended.
func (r *route) leave() {
	h, p, room := r.host, r.peer, r.room
	h.mu.Lock()
	forGood := r.leaving() || p.leaving() || p.gone || room.hidden && p.Role != wire.Owner
	h.mu.Unlock()
	r.seat.Leave(forGood)

	h.mu.Lock()
	defer h.mu.Unlock()
	same := func(other *route) bool { return other == r }
	room.routes, p.routes = slices.DeleteFunc(room.routes, same), slices.DeleteFunc(p.routes, same)
	if r.onLink() || room.routeOf(p.member) != nil {
		return
	}
	room.stateChanged()
	if !forGood {
		room.awaited[p.member] = time.Now()
	}
	if p.in == room {
		p.in = nil
		h.people.changed()
	}
}

// parts returns the route's loops. Each runs until the link fails.
func (r *route) parts() []func() {
	return []func(){
		func() { read(r.conn, wire.Edits, r.onEdits) },
		func() { read(r.conn, wire.Presence, r.onCarets) },
		r.sendEdits,
		r.sendCarets,
	}
}

// state returns the next state for the route's line. A channel's has only the
// people in its room.
func (r *route) state() wire.State {
	if r.onLink() {
		return r.peer.state()
	}
	s := r.peer.numbered(r.room)
	s.Path, s.Warning = r.room.path, cmp.Or(s.Warning, r.room.lockFor(r.peer.Role))
	for _, in := range r.room.routes {
		person := wire.Person{Site: in.peer.Site, Role: in.peer.Role}
		if r.room.lockFor(person.Role) != "" {
			person.Role = wire.Viewer
		}
		if in.bye == nil || in == r {
			s.People = append(s.People, person)
		}
	}
	return s
}

func (r *route) onCarets(m wire.Message) {
	if len(m.Carets) > 0 {
		r.seat.Point(m.Carets[0])
	}
	if m.Selections != nil {
		r.seat.PointAll(*m.Selections)
	}
}

func (r *route) onEdits(m wire.Message) {
	name, role := r.peer.standingOn(r.line, m.Batch != nil)
	switch {
	case role == wire.NoRole:
	case m.Bye != nil:
		r.end(wire.Leaving, "")
	case m.Batch != nil:
		r.onBatch(soct4.Batch(*m.Batch), name, role)
	case m.Seen != 0:
		r.seat.Seen(m.Seen)
	case m.Request != nil:
		r.onRequest(*m.Request, name, role)
	}
}

var errViewer = errors.New("you can only view this file")

func (r *route) onBatch(b soct4.Batch, name string, role wire.Role) {
	err := errViewer
	if why := r.peer.lockedOut(r.room); why != "" {
		err = errors.New(why)
	} else if role >= wire.Editor {
		err = r.seat.Edit(b)
	}
	switch {
	case errors.Is(err, soct4.ErrTrimmed):
		r.end(wire.Later, "this copy fell too far behind")
	case err != nil:
		r.room.host.opts.Log.Warn("refused an edit", "from", name, "why", err)
		r.end(wire.Rejected, "the host refused an edit: "+err.Error())
	}
}

func (r *route) onRequest(q wire.Request, name string, role wire.Role) {
	locked := r.peer.lockedOut(r.room)
	switch {
	case q.Acts() && locked != "":
		r.seat.Refuse(q, locked)
	case q.Clashed > 0 && role >= wire.Editor && locked == "":
		text := fmt.Sprintf("an edit by %s is in a clash with a change on disk at line %d; their line stays", name, q.Clashed)
		r.room.Tell(document.News{Notice: wire.Notice{Text: text}, Except: r.peer.Site})
		r.seat.Request(wire.Request{ID: q.ID}, name)
	case q.Acts() && role < wire.Editor:
		r.seat.Refuse(q, "you can only view this file; ask the host for the edit invite")
	case q.Acts() && role < wire.Owner && (q.Force || q.Path != ""):
		r.seat.Refuse(q, "only the host can do that")
	default:
		if err := r.host.project.files.aim(&q, role); err != nil {
			r.seat.Refuse(q, err.Error())
			return
		}
		r.seat.Request(q, name)
	}
}

func (r *route) sendEdits() {
	for {
		select {
		case <-r.seat.Due():
		case bye := <-r.parting:
			r.seat.End(bye)
		case <-r.conn.Done():
			return
		}
		messages, err := r.seat.Next()
		if err != nil {
			return
		}
		if len(messages) == 0 {
			continue
		}
		last := messages[len(messages)-1]
		if last.Reply != nil {
			r.complete(last.Reply)
		}
		if r.conn.Send(wire.Edits, messages...) != nil {
			return
		}
		if last.Bye != nil {
			close(r.parted)
			wire.Linger(r.conn)
			return
		}
	}
}

// complete gives a reply the state after its request, unless that only waited.
func (r *route) complete(reply *wire.Reply) {
	if !reply.Done && reply.Error == "" {
		return
	}
	h := r.room.host
	h.mu.Lock()
	defer h.mu.Unlock()
	reply.State = new(r.state())
	if r.peer.Role != wire.Owner {
		reply.TryForce, reply.Error = false, h.scrub(reply.Error)
		reply.TryCreate = reply.TryCreate && !strings.HasSuffix(reply.Error, document.ErrFolderGone.Error()) // Only the owner may create that.
	}
}

func (r *route) sendCarets() {
	for wait(r.conn, r.seat.CaretsDue()) {
		carets := r.seat.Carets()
		if carets != nil && r.conn.Send(wire.Presence, wire.Message{Carets: carets}) != nil {
			return
		}
		if r.peer.version >= 2 && r.conn.Send(wire.Presence, r.seat.Selections()...) != nil {
			return
		}
	}
}
