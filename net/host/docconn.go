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

// docConn carries a peer's edits and presence streams to its subscription in a document
// and back. It is where a role is held against what is asked.
type docConn struct {
	*connState // It is that of the peer's link, or that of a channel.
	peer       *peer
	hosted     *hostedDoc
	sub        *document.Subscription
}

// onLink reports whether the docConn is on the peer's link itself, and not on a channel.
func (r *docConn) onLink() bool { return r.connState == r.peer.connState }

// join takes a subscription in the document. The text is nil if the peer resumes.
func (r *docConn) join(resume *wire.Resume) (welcome wire.Welcome, text *buffer.Buffer, err error) {
	r.hosted.turn.Lock()
	defer r.hosted.turn.Unlock()
	arrival, err := r.register(resume)
	if err == nil {
		r.sub, welcome, text = r.hosted.doc.Join(arrival)
		welcome.Missing = welcome.Size == 0 && !textfile.StampOf(r.hosted.doc.Status().Place.Path()).Exists()
	}
	return welcome, text, err
}

// register puts the docConn among its document's and its peer's. Only one that resumes
// may take the place of another on its link.
func (r *docConn) register(resume *wire.Resume) (document.Arrival, error) {
	h, p, hosted := r.host, r.peer, r.hosted
	h.mu.Lock()
	defer h.mu.Unlock()
	arrival := document.Arrival{Site: p.Site, Badge: document.NewBadge(p.rights), Local: p.Local, Resume: resume}
	if h.people.peers[p.Site] != p || !r.onLink() && p.bye != nil {
		return arrival, errEnding
	}
	if !r.onLink() {
		arrival.Badge, arrival.Strict = p.pass(), true
		for _, other := range hosted.conns {
			if other.peer != p || other.bye != nil {
				continue
			}
			if resume == nil {
				return arrival, &wire.Bye{Reason: wire.Refused, Text: "you have that file open already, as " + hosted.path, Open: hosted.path}
			}
			other.dismiss(wire.Refused, "this file was opened again")
		}
		delete(hosted.awaited, p.member)
		hosted.stateChanged()
	}
	hosted.conns, p.conns = append(hosted.conns, r), append(p.conns, r)
	return arrival, nil
}

// leave gives up the subscription, once the docConn's loops have ended.
func (r *docConn) leave() {
	h, p, hosted := r.host, r.peer, r.hosted
	h.mu.Lock()
	forGood := r.leaving() || p.leaving() || p.gone || hosted.hidden && p.Role != wire.Owner
	h.mu.Unlock()
	r.sub.Leave(forGood)

	h.mu.Lock()
	defer h.mu.Unlock()
	same := func(other *docConn) bool { return other == r }
	hosted.conns, p.conns = slices.DeleteFunc(hosted.conns, same), slices.DeleteFunc(p.conns, same)
	if r.onLink() || hosted.connOf(p.member) != nil {
		return
	}
	hosted.stateChanged()
	if !forGood {
		hosted.awaited[p.member] = time.Now()
	}
	if p.in == hosted {
		p.in = nil
		h.people.changed()
	}
}

// parts returns the docConn's loops. Each runs until the link fails.
func (r *docConn) parts() []func() {
	return []func(){
		func() { read(r.conn, wire.Edits, r.onEdits) },
		func() { read(r.conn, wire.Presence, r.onCarets) },
		r.sendEdits,
		r.watchEnd,
		r.sendCarets,
	}
}

// state returns the next state for the docConn's connection. A channel's has only the
// people in its document.
func (r *docConn) state() wire.State {
	if r.onLink() {
		return r.peer.state()
	}
	s := r.peer.numbered(r.hosted)
	s.Path, s.Warning = r.hosted.path, cmp.Or(s.Warning, r.hosted.lockFor(r.peer.Role))
	s.People = r.people()
	return s
}

// people returns the sites in the document, with their roles there. Everyone shares one
// list for as long as it stays the same.
func (r *docConn) people() []wire.Person {
	hosted := r.hosted
	list := hosted.scratch[:0]
	for _, in := range hosted.conns {
		person := wire.Person{Site: in.peer.Site, Role: in.peer.Role}
		if hosted.lockFor(person.Role) != "" {
			person.Role = wire.Viewer
		}
		if in.bye == nil || in == r {
			list = append(list, person)
		}
	}
	hosted.scratch = list
	if !slices.Equal(list, hosted.listed) {
		hosted.listed = slices.Clone(list)
	}
	return hosted.listed
}

func (r *docConn) onCarets(m wire.Message) {
	if len(m.Carets) > 0 {
		r.sub.Point(m.Carets[0])
	}
	if m.Selections != nil {
		r.sub.PointAll(*m.Selections)
	}
}

func (r *docConn) onEdits(m wire.Message) {
	name, role := r.peer.standingOn(r.connState, m.Batch != nil)
	switch {
	case role == wire.NoRole:
	case m.Bye != nil:
		r.end(wire.Leaving, "")
	case m.Batch != nil:
		r.onBatch(soct4.Batch(*m.Batch), m.Result, name, role)
	case m.Seen != 0:
		r.sub.Seen(m.Seen)
	case m.Request != nil:
		r.onRequest(*m.Request, name, role)
	}
}

var errViewer = errors.New("you can only view this file")

func (r *docConn) onBatch(b soct4.Batch, result *buffer.Buffer, name string, role wire.Role) {
	err := errViewer
	if why := r.peer.lockedOut(r.hosted); why != "" {
		err = errors.New(why)
	} else if role >= wire.Editor {
		err = r.sub.EditWithResult(b, result)
	}
	switch {
	case errors.Is(err, soct4.ErrTrimmed):
		r.end(wire.Later, "this copy fell too far behind")
	case err != nil:
		r.hosted.host.opts.Log.Warn("refused an edit", "from", name, "why", err)
		r.end(wire.Rejected, "the host refused an edit: "+err.Error())
	}
}

func (r *docConn) onRequest(q wire.Request, name string, role wire.Role) {
	locked := r.peer.lockedOut(r.hosted)
	switch {
	case q.Acts() && locked != "":
		r.sub.Refuse(q, locked)
	case q.Clashed > 0 && role >= wire.Editor && locked == "":
		text := fmt.Sprintf("an edit by %s is in a clash with a change on disk at line %d; their line stays", name, q.Clashed)
		r.hosted.Tell(document.News{Notice: wire.Notice{Text: text}, Except: r.peer.Site})
		r.sub.Request(wire.Request{ID: q.ID}, name)
	case q.Acts() && role < wire.Editor:
		r.sub.Refuse(q, "you can only view this file; ask the host for the edit invite")
	case q.Acts() && role < wire.Owner && (q.Force || q.Path != ""):
		r.sub.Refuse(q, "only the host can do that")
	default:
		if err := r.host.project.files.resolveTarget(&q, role); err != nil {
			r.sub.Refuse(q, err.Error())
			return
		}
		r.sub.Request(q, name)
	}
}

// watchEnd wakes sendEdits for a Bye, and when the connection has ended. That loop runs
// for every key, and waiting on one channel costs it much less than waiting on three.
func (r *docConn) watchEnd() {
	select {
	case bye := <-r.parting:
		r.sub.End(bye)
	case <-r.conn.Done():
	}
	<-r.conn.Done()
	r.sub.Wake()
}

func (r *docConn) sendEdits() {
	done := r.conn.Done()
	for range r.sub.Due() {
		select {
		case <-done:
			return
		default:
		}
		messages, err := r.sub.Next()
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
func (r *docConn) complete(reply *wire.Reply) {
	if !reply.Done && reply.Error == "" {
		return
	}
	h := r.hosted.host
	h.mu.Lock()
	defer h.mu.Unlock()
	reply.State = new(r.state())
	if r.peer.Role != wire.Owner {
		reply.TryForce, reply.Error = false, h.redact(reply.Error)
		reply.TryCreate = reply.TryCreate && !strings.HasSuffix(reply.Error, document.ErrFolderGone.Error()) // Only the owner may create that.
	}
}

func (r *docConn) sendCarets() {
	for wait(r.conn, r.sub.CaretsDue()) {
		carets := r.sub.Carets()
		if carets != nil && r.conn.Send(wire.Presence, wire.Message{Carets: carets}) != nil {
			return
		}
		if r.peer.version >= 2 && r.conn.Send(wire.Presence, r.sub.Selections()...) != nil {
			return
		}
	}
}
