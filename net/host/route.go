package host

import (
	"errors"
	"fmt"

	"tted/net/internal/document"
	"tted/net/internal/wire"
	"tted/net/soct4"
)

// route carries a peer's edits and presence streams to its seat in a document
// and back. It is where a role is held against what is asked.
type route struct {
	peer *peer
	room *room
	seat *document.Seat
	conn wire.Conn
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

func (r *route) onCarets(m wire.Message) {
	if len(m.Carets) > 0 {
		r.seat.Point(m.Carets[0])
	}
	if m.Selections != nil {
		r.seat.PointAll(*m.Selections)
	}
}

func (r *route) onEdits(m wire.Message) {
	name, role := r.peer.standing(m.Batch != nil)
	switch {
	case role == wire.NoRole:
	case m.Bye != nil:
		r.dismiss(wire.Leaving, "")
	case m.Batch != nil:
		r.onBatch(soct4.Batch(*m.Batch), name, role)
	case m.Seen != 0:
		r.seat.Seen(m.Seen)
	case m.Request != nil:
		r.onRequest(*m.Request, name, role)
	}
}

func (r *route) dismiss(reason wire.Reason, text string) {
	h := r.room.host
	h.mu.Lock()
	defer h.mu.Unlock()
	r.peer.dismiss(reason, text)
}

var errViewer = errors.New("you can only view this file")

func (r *route) onBatch(b soct4.Batch, name string, role wire.Role) {
	err := errViewer
	if role >= wire.Editor {
		err = r.seat.Edit(b)
	}
	switch {
	case errors.Is(err, soct4.ErrTrimmed):
		r.dismiss(wire.Later, "this copy fell too far behind")
	case err != nil:
		r.room.host.opts.Log.Warn("refused an edit", "from", name, "why", err)
		r.dismiss(wire.Rejected, "the host refused an edit: "+err.Error())
	}
}

func (r *route) onRequest(q wire.Request, name string, role wire.Role) {
	switch {
	case q.Clashed > 0 && role >= wire.Editor:
		text := fmt.Sprintf("an edit by %s is in a clash with a change on disk at line %d; their line stays", name, q.Clashed)
		r.room.Tell(document.News{Notice: wire.Notice{Text: text}, Except: r.peer.Site})
		r.seat.Request(wire.Request{ID: q.ID}, name)
	case q.Acts() && role < wire.Editor:
		r.seat.Refuse(q, "you can only view this file; ask the host for the edit invite")
	case q.Acts() && role < wire.Owner && (q.Force || q.Path != ""):
		r.seat.Refuse(q, "only the host can do that")
	default:
		r.seat.Request(q, name)
	}
}

func (r *route) sendEdits() {
	for {
		select {
		case <-r.seat.Due():
		case bye := <-r.peer.parting:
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
	reply.State = new(r.peer.state(r.room))
	reply.TryForce = reply.TryForce && r.peer.Role == wire.Owner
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
