package edits

import (
	"context"
	"errors"
	"slices"

	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
	"tted/internal/text/timeline"
	"tted/ttf"
)

// What a host keeps for undo. Past any bound it forgets the oldest edit, but never the latest.
const (
	maxKeptEach  = timeline.MaxSteps // This is for one person.
	maxKept      = 1000
	maxKeptBytes = 256 << 20
)

// Undo is the service that takes back one of the caller's edits, or makes it again. It has one answer.
var Undo = call.Spec[UndoRequest, UndoAnswer]{Name: "edits-undo"}

// UndoRequest names an edit by its Receipt's ID.
type UndoRequest struct {
	ID   uint64 `cbor:"1,keyasint"`
	Redo bool   `cbor:"2,keyasint,omitempty"`
}

// UndoAnswer tells what was changed or, with Refused, why nothing was.
type UndoAnswer struct {
	Receipt Receipt `cbor:"1,keyasint"`
	Refused string  `cbor:"2,keyasint,omitempty"`
}

// record is an edit that can be undone or, once it has been, redone.
type record struct {
	id     uint64
	author ttf.Site
	undone bool
	plans  []plan // These take it to its other state.
	bytes  int
}

func (r *record) set(plans []plan) {
	const fileBytes, changeBytes = 512, 128
	r.plans, r.bytes = plans, 0
	for _, p := range plans {
		r.bytes += fileBytes + p.Base.Size() + 2*p.exact.Size() + changeBytes*len(p.Changes)
	}
}

// Service returns the host's end of Undo.
func (h *Host) Service() service.Service {
	policy := service.Policy{Role: session.Writer, Calls: "undos"}
	return service.New(Undo, policy, func(ctx context.Context, c service.Call[UndoRequest, UndoAnswer]) error {
		receipt, err := h.undo(ctx, c.Caller(), c.Args)
		c.Answer(UndoAnswer{receipt, c.Redact(err)})
		return nil
	})
}

var errForgotten = errors.New("the host no longer keeps that edit, as it has restarted or many have come since; change the text back by hand")

func (h *Host) undo(ctx context.Context, by service.Person, q UndoRequest) (Receipt, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	i := slices.IndexFunc(h.kept, func(r *record) bool { return r.id == q.ID && r.author == by.Site })
	if i < 0 {
		return Receipt{}, errForgotten
	}
	r := h.kept[i]
	if r.undone != q.Redo {
		return Receipt{ID: r.id}, nil // The answer to an earlier request was lost.
	}
	for i, p := range r.plans {
		r.plans[i].Path = h.inserts.path(p.mark)
	}
	receipt, back, err := h.applyAll(ctx, by, r.plans)
	if err != nil {
		return Receipt{}, err
	}
	h.release(r.plans...)
	r.set(back)
	r.undone, receipt.ID = !r.undone, r.id
	return *receipt, nil
}

// keep records an edit, and returns its ID.
func (h *Host) keep(author ttf.Site, back []plan) uint64 {
	h.lastID++
	latest := &record{id: h.lastID, author: author}
	latest.set(back)
	kept, bytes, own := []*record{latest}, latest.bytes, 1
	for _, r := range slices.Backward(h.kept) {
		bytes += r.bytes
		if r.author == author {
			own++
		}
		if bytes > h.maxBytes || len(kept) == maxKept || r.author == author && own > maxKeptEach {
			h.release(r.plans...)
		} else {
			kept = append(kept, r)
		}
	}
	slices.Reverse(kept)
	h.kept = kept
	return latest.id
}
