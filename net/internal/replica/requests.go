package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"tted/internal/session"
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// SaveResult says how a save went.
type SaveResult struct {
	Options  session.Save
	Err      error
	TryForce bool // TryForce reports that the option Force would get past Err.
	TryUTF8  bool
	TryOver  bool // TryOver reports that the option OverClashes would.
	// MadeFolder means that the save had to create the file's folder.
	MadeFolder bool
	// TryCreate means that the file is gone from its path, and Create would write it again.
	TryCreate bool
	// MovedTo is where the file may have gone, if a save can Follow it there.
	MovedTo string
}

// ErrRescued is in the error of the Sync or Save that follows when some of this
// site's edits could not go into the host's text.
var ErrRescued = errors.New("the unsent edits went to a rescue file")

// request is a wire.Request that has no reply yet.
type request struct {
	wire.Request
	sent  bool
	reply func(wire.Reply)
}

// requests holds the unanswered requests of one document. They are sent again on each new connection.
type requests struct {
	waiting []*request
	lastID  uint64
}

func (as *requests) add(r wire.Request, reply func(wire.Reply)) *request {
	as.lastID++
	r.ID = as.lastID
	a := &request{Request: r, reply: reply}
	as.waiting = append(as.waiting, a)
	return a
}

// remove takes out those that match, and returns the first, or nil.
func (as *requests) remove(match func(*request) bool) (first *request) {
	if i := slices.IndexFunc(as.waiting, match); i >= 0 {
		first = as.waiting[i]
	}
	as.waiting = slices.DeleteFunc(as.waiting, match)
	return first
}

func (as *requests) send(to func(*wire.Request)) {
	for _, a := range as.waiting {
		if !a.sent {
			a.sent = true
			to(&a.Request)
		}
	}
}

func (as *requests) unsend() {
	for _, a := range as.waiting {
		a.sent = false
	}
}

func (d *Document) request(r wire.Request, reply func(wire.Reply)) *request {
	if r.Save && d.state.Rev == 0 {
		d.requests.add(wire.Request{}, func(wire.Reply) { d.saveOrder.passed(d.site.Seq()) })
	}
	return d.requests.add(r, reply)
}

func (d *Document) onReply(reply wire.Reply) {
	a := d.requests.remove(func(a *request) bool { return a.ID == reply.ID })
	if a == nil {
		return
	}
	if a.Save && reply.State == nil && reply.Error == "" {
		d.state.Unsaved = d.saveOrder.succeeded(d.state.Unsaved)
	}
	a.reply(reply)
}

// StartSave has the host write the file, with this site's edits so far unless
// they are held. A later Poll has the result. It replaces one that is waiting.
func (d *Document) StartSave(o session.Save) {
	r := wire.Request{
		Save: true, UTF8: o.UTF8, Force: o.Force, Path: o.Path, Ask: d.careful && !o.OverClashes, Settle: o.OverClashes, Create: o.Create,
	}
	if o.Follow != d.state.Path { // an earlier try may have followed the file, and then failed to write it
		r.Follow = o.Follow
	}
	d.startSave(o, r)
}

// StartAutoSave is StartSave while the user may be typing. The others get no news of
// it, it trims no line that has a caret, and it fails rather than go over a Clash.
func (d *Document) StartAutoSave() {
	d.startSave(session.Save{}, wire.Request{Save: true, Ask: true, Auto: true})
}

func (d *Document) startSave(o session.Save, r wire.Request) {
	d.requests.remove(func(a *request) bool { return a.Save })
	d.request(r, func(reply wire.Reply) {
		d.changes.Saves = append(d.changes.Saves, d.saveResult(o, reply))
	})
	d.push()
}

func (d *Document) saveResult(o session.Save, reply wire.Reply) SaveResult {
	result := SaveResult{
		Options: o, Err: link.ReplyError(reply), MadeFolder: reply.MadeFolder,
		TryForce: reply.TryForce, TryUTF8: reply.TryUTF8, TryOver: reply.TryOver, TryCreate: reply.TryCreate,
	}
	if d.link.Accepts(reply.MovedTo) {
		result.MovedTo = reply.MovedTo
	}
	return result
}

// AskAboutClashes has StartSave fail with TryOver while the file on disk holds one
// side of a Clash. Otherwise a save keeps that in a rescue file, and goes on.
func (d *Document) AskAboutClashes() { d.careful = true }

// Sync publishes this site's edits, held ones too, waits until the host has
// them, and takes in all that the host had by then. On an error the edits are
// kept for the next try and, short of a Reset, Text is as it was.
func (d *Document) Sync(ctx context.Context) (Changes, error) { return d.syncWith(ctx, wire.Request{}) }

// Save is Sync, and then has the host write the file.
func (d *Document) Save(ctx context.Context) (Changes, error) {
	return d.syncWith(ctx, wire.Request{Save: true})
}

func (d *Document) syncWith(ctx context.Context, r wire.Request) (Changes, error) {
	err := d.await(ctx, r)
	d.Flush() // any rescue file is written, and has its Notice
	d.take()
	if err == nil {
		d.catchUp(allWeight)
	}
	return d.takeChanges(), err
}

// await publishes the edits, and takes what arrives until r has its reply. If a change
// on disk has them mended meanwhile, the reply does not cover that, so it asks again.
func (d *Document) await(ctx context.Context, r wire.Request) error {
	for {
		mends := d.mends
		err := d.awaitOnce(ctx, r)
		switch {
		case err != nil || !d.pending():
			return err
		case d.mends == mends:
			return errors.New("the host answered without confirming the edits")
		}
	}
}

func (d *Document) awaitOnce(ctx context.Context, r wire.Request) error {
	var reply *wire.Reply
	a, holding := d.request(r, func(got wire.Reply) { reply = &got }), d.holding
	d.holding = false
	defer func() {
		d.holding = holding
		d.requests.remove(func(other *request) bool { return other == a })
	}()
	err := d.link.WaitFor(ctx, func() bool {
		d.take()
		return reply != nil || d.endpoint.Ended
	})
	if lost := d.lost; lost != nil && err == nil {
		d.lost = nil
		return fmt.Errorf("%w; %w", lost, ErrRescued)
	}
	if reply == nil {
		return cmp.Or(err, d.endpoint.Err)
	}
	return link.ReplyError(*reply)
}

// command sends a command that is about this document, after the edits so far.
func (d *Document) command(verb wire.Verb) {
	d.send(wire.Control, wire.Message{Command: &wire.Command{Verb: verb, Move: d.set.active.moves}})
}

// Call asks everyone to come to this site's caret.
func (d *Document) Call() { d.command(wire.Call) }

// CancelSave stops a save in progress, which leaves the file as it was.
func (d *Document) CancelSave() { d.command(wire.CancelSave) }
