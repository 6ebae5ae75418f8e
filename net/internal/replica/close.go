package replica

import (
	"context"
	"time"

	"tted/internal/session"
	"tted/net/internal/wire"
	"tted/ttf"
)

// closeTime is how long Close waits for the host to confirm the last edits, and to
// put them on its disk.
const closeTime = 2 * time.Second

// Close leaves. Edits that are held, or that the host cannot confirm or cannot write
// to its disk, stay on disk as leftovers for the next Join, and the error says so.
// In a folder it is Link.Release, as Discard is, and the link stays.
func (d *Document) Close() error {
	l := d.link
	if d.channel != nil {
		d.set.Release(d, session.Drop{})
		d.closed = true
		return nil
	}
	if l.Closed() {
		return d.set.discarded
	}
	ctx, cancel := context.WithTimeout(l.Ctx, closeTime)
	defer cancel()
	if d.pending() && l.Online() && !d.holding {
		_ = d.await(ctx, wire.Request{}) // The check below finds edits that are still pending.
	}
	if d.unstored() {
		d.awaitStored(ctx)
	}
	if !d.keepOnLeaving() {
		d.leave()
		return nil
	}
	d.shutDown()
	return d.keptError()
}

// Discard leaves, and drops the edits that the host has not taken. If the host is
// there and cannot write to its disk, those that it has taken stay as leftovers,
// and a later Close says so.
func (d *Document) Discard() {
	if d.channel != nil {
		d.set.Release(d, session.Drop{Edits: !d.closed})
		return
	}
	switch {
	case d.link.Closed():
	case d.dropUnsent():
		d.set.discarded = d.Close()
	default:
		d.leave()
	}
}

// leave tells a one-file host that this site will not be back.
func (d *Document) leave() {
	d.spool.remove()
	if c := d.link.Conn; c != nil {
		d.send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}})
		d.Flush()
		wire.Linger(c.Wire)
	}
	d.shutDown()
}

func (d *Document) shutDown() {
	d.link.Close()
	<-d.spool.end()
}

// Flush waits until the edits so far would survive this process being killed.
func (d *Document) Flush() { d.spool.wait() }

// Answer lets a stranger in with a role, or with Gone turns them away. Like the
// next three, it does nothing unless this site is the Owner.
func (d *Document) Answer(knock uint32, role session.Role) {
	d.link.Administer(wire.Answer, knock, role)
}

// SetRole makes a person an Editor or a Viewer.
func (d *Document) SetRole(site ttf.Site, role session.Role) {
	d.link.Administer(wire.SetRole, uint32(site), role)
}

// Remove ends a person's link, shuts out their key and renews the invites.
func (d *Document) Remove(site ttf.Site) { d.link.Administer(wire.Remove, uint32(site), session.Gone) }

// RenewInvites makes the old invites useless. Those present stay.
func (d *Document) RenewInvites() { d.link.Administer(wire.Renew, 0, session.Gone) }
