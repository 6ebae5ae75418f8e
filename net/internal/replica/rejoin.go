package replica

import (
	"errors"
	"fmt"

	"tted/buffer"
	"tted/internal/text/safe"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/ttf"
)

// abandon gives up on this copy: it goes to a rescue file, and the next link
// brings the host's. Edits made from now on are merged into that.
func (d *Document) abandon(why error) {
	if d.pending() {
		d.lost = why
	}
	d.rescue(why.Error(), d.text.Snapshot())
	d.syncState = d.abandoned(d.text.Snapshot())
	d.behind, d.unsent = nil, [2]int{}
	d.endpoint.Disconnect(why)
}

// rescue keeps a text, and only then lets the spool go.
func (d *Document) rescue(why string, text *buffer.Buffer) {
	rescue := d.rescuer(text)
	d.spool.removeAfter(func() bool {
		path, err := rescue()
		if err != nil {
			d.alert("%s; %v", why, err)
		} else {
			d.alert("%s; your text is in %s", why, path)
		}
		return err == nil
	})
}

// Disconnected hears why a connection has ended, before the document goes offline.
func (d docListener) Disconnected(why error) {
	if bye, ok := errors.AsType[*wire.Bye](why); ok && bye.Reason == wire.Rejected && d.endpoint.Online() {
		d.abandon(why)
	}
}

// Connected starts on a new connection.
func (d docListener) Connected(c *link.Conn) {
	w := c.Welcome
	d.check, d.seen, d.unseen = nil, w.Seq, 0
	d.state.Name, d.state.Format = safe.Line(w.State.Name, 255), w.State.Format // for a rescue file
	if w.Resumed {
		d.run = w.Run
		d.spool.record(kindRun, w.Run)
		if batch, ok := d.site.InFlight(); ok {
			d.send(wire.Edits, wire.Message{Batch: new(wire.Batch(batch))})
		}
	} else {
		d.reset(c)
	}
	d.saveOrder, d.missing = saveOrder{}, w.Missing
	d.selections.told, d.selections.due = nil, len(d.selections.own) > 0
	d.setState(w.State)
	d.carets.told = []wire.Caret{{Site: d.site.ID()}}
	if !w.Resumed && d.pending() {
		d.openSpool()
	}
	d.requests.unsend()
	d.push()
}

// reset takes the host's text, and brings into it what only this site has.
func (d *Document) reset(c *link.Conn) {
	old, text := d.syncState, c.Text
	var op ttf.Op
	if old != nil {
		j := old.mergeInto(text, c.Welcome)
		op = j.op
		switch {
		case len(j.clashes) > 0:
			d.lost = fmt.Errorf("your edit at line %d is in a clash with one made while you were away", j.clashes[0].Line+1)
			d.rescue(d.lost.Error(), old.local())
		case j.differs:
			d.rescue("the host's text differs from what it was here", old.local())
		default:
			d.spool.active = false // it stays on disk until the next one replaces it
		}
	}
	d.syncState = newSyncState(c.Welcome, c.Host, text.Snapshot())
	d.text, d.history, c.Text = text, buffer.NewHistory(text), nil
	d.behind, d.unsent, d.carets.own = nil, [2]int{}, nil
	d.selections.own = nil
	d.changes.Reset, d.changes.Ops = true, nil
	if op.Empty() {
		d.spool.remove()
		return
	}
	if err := d.history.Do(op, buffer.Selection{}, false); err != nil {
		panic(err) // it was planned on this text
	}
	d.site.Edit(op)
	d.unsent[1] = 1
}
