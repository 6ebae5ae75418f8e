package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"tted/internal/safe"
	"tted/net/internal/wire"
	"tted/ttf"
)

// SaveOptions changes what a save does. Only the Owner may set Force or Path.
type SaveOptions struct {
	UTF8  bool   // change the file's encoding
	Force bool   // overwrite a file that is read-only or, with Path, exists
	Path  string // save there, and go on with that file
	// OverClashes closes every open Clash in favour of the live text.
	OverClashes bool
}

// SaveResult says how a save went.
type SaveResult struct {
	Options  SaveOptions
	Err      error
	TryForce bool // that option would get past Err
	TryUTF8  bool
	TryOver  bool // OverClashes would
}

// ErrRescued is in the error of the Sync or Save that follows when some of this
// site's edits could not go into the host's text.
var ErrRescued = errors.New("the unsent edits went to a rescue file")

// ask is a request that has no reply yet. It is sent again on each new link.
type ask struct {
	wire.Request
	sent  bool
	reply func(wire.Reply)
}

func (s *Session) ask(r wire.Request, reply func(wire.Reply)) *ask {
	if r.Save && s.state.Rev == 0 {
		s.ask(wire.Request{}, func(wire.Reply) { s.fence.passed(s.site.Seq()) })
	}
	s.lastAsk++
	r.ID = s.lastAsk
	a := &ask{Request: r, reply: reply}
	s.asks = append(s.asks, a)
	return a
}

func (s *Session) onReply(reply wire.Reply) {
	if reply.State != nil {
		s.onState(*reply.State)
	}
	if i := slices.IndexFunc(s.asks, func(a *ask) bool { return a.ID == reply.ID }); i >= 0 {
		a := s.asks[i]
		s.asks = slices.Delete(s.asks, i, i+1)
		if a.Save && reply.State == nil && reply.Error == "" {
			s.state.Unsaved = s.fence.succeeded(s.state.Unsaved)
		}
		a.reply(reply)
	}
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
	s.asks = slices.DeleteFunc(s.asks, func(a *ask) bool { return a.Save })
	r := wire.Request{Save: true, UTF8: o.UTF8, Force: o.Force, Path: o.Path, Ask: s.careful && !o.OverClashes, Settle: o.OverClashes}
	s.ask(r, func(reply wire.Reply) {
		s.changes.Saves = append(s.changes.Saves, SaveResult{o, replyError(reply), reply.TryForce, reply.TryUTF8, reply.TryOver})
	})
	s.push()
}

// AskAboutClashes has StartSave fail with TryOver while the file on disk holds one
// side of a Clash. Otherwise a save keeps that in a rescue file, and goes on.
func (s *Session) AskAboutClashes() { s.careful = true }

// Sync publishes this site's edits, held ones too, waits until the host has
// them, and takes in all that the host had by then. On an error the edits are
// kept for the next try and, short of a Reset, Text is as it was.
func (s *Session) Sync(ctx context.Context) (Changes, error) { return s.settle(ctx, wire.Request{}) }

// Save is Sync, and then has the host write the file.
func (s *Session) Save(ctx context.Context) (Changes, error) {
	return s.settle(ctx, wire.Request{Save: true})
}

func (s *Session) settle(ctx context.Context, r wire.Request) (Changes, error) {
	err := s.await(ctx, r)
	s.Flush() // any rescue file is written, and has its Notice
	s.take()
	if err != nil {
		changes := s.changes
		s.changes = Changes{}
		return changes, err
	}
	return s.catchUp(), nil
}

func (s *Session) await(ctx context.Context, r wire.Request) error {
	var reply *wire.Reply
	a, holding := s.ask(r, func(got wire.Reply) { reply = &got }), s.holding
	s.holding = false
	defer func() {
		s.holding, s.asks = holding, slices.DeleteFunc(s.asks, func(other *ask) bool { return other == a })
	}()
	for s.take(); reply == nil; s.take() {
		if s.ended {
			return s.trouble
		}
		select {
		case <-s.inbox.ready:
		case <-ctx.Done():
			return fmt.Errorf("%w: %w", cmp.Or(s.trouble, errors.New("the host has not answered")), context.Cause(ctx))
		}
	}
	if lost := s.lost; lost != nil {
		s.lost = nil
		return fmt.Errorf("%w; %w", lost, ErrRescued)
	}
	if s.pending() && reply.Error == "" {
		return errors.New("the host answered without confirming the edits")
	}
	return replyError(*reply)
}

func (s *Session) command(verb wire.Verb, who uint32, role Role) {
	s.send(wire.Control, wire.Message{Command: &wire.Command{Verb: verb, Who: who, Role: wire.Role(role)}})
}

// Call asks everyone to come to this site's caret.
func (s *Session) Call() { s.command(wire.Call, 0, Gone) }

// CancelSave stops a save in progress, which leaves the file as it was.
func (s *Session) CancelSave() { s.command(wire.CancelSave, 0, Gone) }

// Answer lets a stranger in with a role, or with Gone turns them away. Like the
// next three, it does nothing unless this site is the Owner.
func (s *Session) Answer(knock uint32, role Role) { s.command(wire.Answer, knock, role) }

// SetRole makes a person an Editor or a Viewer.
func (s *Session) SetRole(site ttf.Site, role Role) { s.command(wire.SetRole, uint32(site), role) }

// Remove ends a person's link, shuts out their key and renews the invites.
func (s *Session) Remove(site ttf.Site) { s.command(wire.Remove, uint32(site), Gone) }

// RenewInvites makes the old invites useless. Those present stay.
func (s *Session) RenewInvites() { s.command(wire.Renew, 0, Gone) }
