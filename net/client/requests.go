package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

// SaveOptions changes what a save does. Only the Owner may set Force or Path.
type SaveOptions struct {
	UTF8  bool   // change the file's encoding
	Force bool   // overwrite a file that is read-only or, with Path, exists
	Path  string // save there, and go on with that file
	// OverClashes closes every open Clash in favour of the live text.
	OverClashes bool
	// Create writes a file that is gone from its path again, where it was.
	Create bool
	// Follow is the MovedTo of a SaveResult. The text is merged into that file and
	// saved there, and the session's path changes as in a rename.
	Follow string
}

// SaveResult says how a save went.
type SaveResult struct {
	Options  SaveOptions
	Err      error
	TryForce bool // that option would get past Err
	TryUTF8  bool
	TryOver  bool // OverClashes would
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

// ask is a request that has no reply yet.
type ask struct {
	wire.Request
	sent  bool
	reply func(wire.Reply)
}

// asks is those of one document. They are sent again on each new connection.
type asks struct {
	waiting []*ask
	lastID  uint64
}

func (as *asks) add(r wire.Request, reply func(wire.Reply)) *ask {
	as.lastID++
	r.ID = as.lastID
	a := &ask{Request: r, reply: reply}
	as.waiting = append(as.waiting, a)
	return a
}

// remove takes out those that match, and returns the first, or nil.
func (as *asks) remove(match func(*ask) bool) (first *ask) {
	if i := slices.IndexFunc(as.waiting, match); i >= 0 {
		first = as.waiting[i]
	}
	as.waiting = slices.DeleteFunc(as.waiting, match)
	return first
}

func (as *asks) send(to func(*wire.Request)) {
	for _, a := range as.waiting {
		if !a.sent {
			a.sent = true
			to(&a.Request)
		}
	}
}

func (as *asks) unsend() {
	for _, a := range as.waiting {
		a.sent = false
	}
}

func (d *document) ask(r wire.Request, reply func(wire.Reply)) *ask {
	if r.Save && d.state.Rev == 0 {
		d.asks.add(wire.Request{}, func(wire.Reply) { d.fence.passed(d.site.Seq()) })
	}
	return d.asks.add(r, reply)
}

func (d *document) onReply(reply wire.Reply) {
	a := d.asks.remove(func(a *ask) bool { return a.ID == reply.ID })
	if a == nil {
		return
	}
	if a.Save && reply.State == nil && reply.Error == "" {
		d.state.Unsaved = d.fence.succeeded(d.state.Unsaved)
	}
	a.reply(reply)
}

func replyError(reply wire.Reply) error {
	if reply.Error == "" {
		return nil
	}
	return errors.New(safe.Line(reply.Error, wire.MaxText))
}

// StartSave has the host write the file, with this site's edits so far unless
// they are held. A later Poll has the result. It replaces one that is waiting.
func (s *Session) StartSave(o SaveOptions) {
	d := s.doc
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
func (s *Session) StartAutoSave() {
	s.doc.startSave(SaveOptions{}, wire.Request{Save: true, Ask: true, Auto: true})
}

func (d *document) startSave(o SaveOptions, r wire.Request) {
	d.asks.remove(func(a *ask) bool { return a.Save })
	d.ask(r, func(reply wire.Reply) {
		d.changes.Saves = append(d.changes.Saves, saveResult(o, reply))
	})
	d.push()
}

func saveResult(o SaveOptions, reply wire.Reply) SaveResult {
	result := SaveResult{
		Options: o, Err: replyError(reply), MadeFolder: reply.MadeFolder,
		TryForce: reply.TryForce, TryUTF8: reply.TryUTF8, TryOver: reply.TryOver, TryCreate: reply.TryCreate,
	}
	if validPath(reply.MovedTo) {
		result.MovedTo = reply.MovedTo
	}
	return result
}

// AskAboutClashes has StartSave fail with TryOver while the file on disk holds one
// side of a Clash. Otherwise a save keeps that in a rescue file, and goes on.
func (s *Session) AskAboutClashes() { s.doc.careful = true }

// Sync publishes this site's edits, held ones too, waits until the host has
// them, and takes in all that the host had by then. On an error the edits are
// kept for the next try and, short of a Reset, Text is as it was.
func (s *Session) Sync(ctx context.Context) (Changes, error) { return s.settle(ctx, wire.Request{}) }

// Save is Sync, and then has the host write the file.
func (s *Session) Save(ctx context.Context) (Changes, error) {
	return s.settle(ctx, wire.Request{Save: true})
}

func (s *Session) settle(ctx context.Context, r wire.Request) (Changes, error) {
	err := s.doc.await(ctx, r)
	s.Flush() // any rescue file is written, and has its Notice
	s.doc.take()
	if err == nil {
		s.doc.catchUp(allWeight)
	}
	return s.changes(), err
}

// await publishes the edits, and works the link until r has its reply. If a change
// on disk has them mended meanwhile, the reply does not cover that, so it asks again.
func (d *document) await(ctx context.Context, r wire.Request) error {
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

func (d *document) awaitOnce(ctx context.Context, r wire.Request) error {
	var reply *wire.Reply
	a, holding := d.ask(r, func(got wire.Reply) { reply = &got }), d.holding
	d.holding = false
	defer func() {
		d.holding = holding
		d.asks.remove(func(other *ask) bool { return other == a })
	}()
	err := d.link.waitFor(ctx, func() bool {
		d.take()
		return reply != nil || d.line.ended
	})
	if lost := d.lost; lost != nil && err == nil {
		d.lost = nil
		return fmt.Errorf("%w; %w", lost, ErrRescued)
	}
	if reply == nil {
		return cmp.Or(err, d.line.trouble)
	}
	return replyError(*reply)
}

// command sends one that is about this document, after the edits so far.
func (d *document) command(verb wire.Verb) {
	d.send(wire.Control, wire.Message{Command: &wire.Command{Verb: verb}})
}

// Call asks everyone to come to this site's caret.
func (s *Session) Call() { s.doc.command(wire.Call) }

// CancelSave stops a save in progress, which leaves the file as it was.
func (s *Session) CancelSave() { s.doc.command(wire.CancelSave) }
