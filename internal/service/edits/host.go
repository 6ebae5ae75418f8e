package edits

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
	"tted/ttf"
)

// The limits of one edit.
const (
	maxBytes   = 64 << 20 // This much text may be added, and this much removed.
	maxChanges = 1 << 20
)

// Project is what the service needs of a host.
type Project interface {
	// Subscribe is that of service.Events.
	Subscribe(func(service.Event)) (cancel func())
	// Take opens a shared file that exists, and keeps it open until its Release.
	Take(path string) (Target, error)
}

// Target is a file that is held open for an edit.
type Target interface {
	// Document is the one that the file's events name.
	Document() service.Document
	// OpenFor reports whether a site has the file open.
	OpenFor(ttf.Site) bool
	// Edit calls a function while nobody else can change the text. That may read the text, and
	// apply an operation to it, which returns the text after it and its number.
	Edit(func(live *buffer.Buffer, apply ApplyFunc) error) error
	Release()
}

// ApplyFunc numbers, journals and applies an operation.
type ApplyFunc = func(ttf.Op) (after *buffer.Buffer, seq uint64, err error)

// Host is the Applier of a host, and keeps the latest edits so that they can be undone.
type Host struct {
	project Project
	follow  func() // It subscribes to the project's events, once.
	inserts insertLog

	mu       sync.Mutex // It is held over a whole edit, and guards the fields below.
	kept     []*record  // The oldest is first.
	lastID   uint64
	maxBytes int
}

// NewHost returns the service for a project. It costs the project nothing before its first edit.
func NewHost(p Project) *Host {
	// An ID from an earlier run of the host must not name an edit of this one.
	h := &Host{project: p, lastID: rand.Uint64() >> 1, maxBytes: maxKeptBytes}
	h.inserts.logs = map[service.Document]*documentLog{}
	h.follow = sync.OnceFunc(func() { p.Subscribe(h.inserts.hear) })
	return h
}

// plan is a File, with what an undo or a redo needs to bring back the very same characters.
type plan struct {
	File
	exact ttf.Op // It makes the Changes on Base. It is empty for a new edit.
	mark  mark   // This is when the text was Base.
}

// Apply makes an Applier.
func (h *Host) Apply(ctx context.Context, by service.Person, files []File) (*Receipt, error) {
	plans, err := check(files)
	if err != nil || len(plans) == 0 {
		return nil, err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.follow()
	receipt, back, err := h.applyAll(ctx, by, plans)
	if err != nil {
		return nil, err
	}
	if receipt.Changes == 0 {
		return nil, errors.New("someone has changed that text meanwhile, so nothing was done; try again")
	}
	receipt.ID = h.keep(by.Site, back)
	return receipt, nil
}

// check holds an edit to the limits, and leaves out what changes nothing.
func check(files []File) (plans []plan, err error) {
	count, added, removed := 0, 0, 0
	for _, f := range files {
		var end buffer.Offset
		for _, c := range f.Changes {
			if f.Base == nil || c.From < end || c.To < c.From || c.To > f.Base.Len() || !ttf.Valid(c.Text) {
				return nil, fmt.Errorf("the changes to %.200s overlap or do not fit it, so nothing was changed", f.Path)
			}
			end = c.To
			count, added, removed = count+1, added+len(c.Text), removed+int(c.To-c.From)
		}
		if count > maxChanges || max(added, removed) > maxBytes {
			return nil, fmt.Errorf("that is over the limit of one edit, %d MiB or a million changes; do it in parts", maxBytes>>20)
		}
		f.Changes = joined(f.Base, f.Changes)
		if len(f.Changes) > 0 {
			plans = append(plans, plan{File: f})
		}
	}
	return plans, nil
}

// applyAll carries out every plan, or none. It returns the plans that take them back.
func (h *Host) applyAll(ctx context.Context, by service.Person, plans []plan) (*Receipt, []plan, error) {
	targets, err := h.takeAll(ctx, by, plans)
	defer func() {
		for _, t := range targets {
			t.Release()
		}
	}()
	if err != nil {
		return nil, nil, err
	}
	receipt := new(Receipt)
	var back []plan
	var changed []Target
	for i, p := range plans {
		undo, seq, err := h.applyOne(targets[i], by.Site, p)
		if err != nil {
			h.rollBack(changed, by.Site, back)
			return nil, nil, refusal(p.Path, err)
		}
		receipt.Skipped += len(p.Changes) - len(undo.Changes)
		if len(undo.Changes) > 0 {
			back, changed = append(back, undo), append(changed, targets[i])
			receipt.add(undo, seq, targets[i].OpenFor(by.Site))
		}
	}
	return receipt, back, nil
}

func (r *Receipt) add(p plan, seq uint64, open bool) {
	r.Files++
	r.Changes += len(p.Changes)
	switch {
	case open && len(r.Touched) < call.MaxElements:
		r.Touched = append(r.Touched, Touched{p.Path, seq})
	case len(r.Others) < call.MaxElements:
		r.Others = append(r.Others, p.Path)
	}
}

func refusal(path string, why error) error {
	return fmt.Errorf("cannot change %.200s, so nothing was changed: %w", path, why)
}

// takeAll opens the files, and checks that a person may change each. Even with an error, it
// returns those that it has taken.
func (h *Host) takeAll(ctx context.Context, by service.Person, plans []plan) (targets []Target, err error) {
	taken := map[service.Document]bool{}
	for _, p := range plans {
		t, err := h.project.Take(p.Path)
		if err != nil {
			return targets, refusal(p.Path, err)
		}
		targets = append(targets, t)
		d := t.Document()
		if taken[d] {
			return targets, refusal(p.Path, errors.New("the edit names it twice"))
		}
		taken[d] = true
		if err := cmp.Or(ctx.Err(), d.MayChange(by.Role), checkSize(d.Snapshot(), p.Changes)); err != nil {
			return targets, refusal(p.Path, err)
		}
	}
	return targets, nil
}

func checkSize(text *buffer.Buffer, changes []buffer.Change) error {
	size := text.Size()
	for _, c := range changes {
		size += len(c.Text)
	}
	if size > textfile.MaxSize {
		return fmt.Errorf("it would be over the limit of %d GiB", textfile.MaxSize>>30)
	}
	return nil
}

// rollBack takes back the first files of an edit, when a later one has closed or grown too large since it was checked.
func (h *Host) rollBack(targets []Target, by ttf.Site, plans []plan) {
	for i, p := range plans {
		redo, _, _ := h.applyOne(targets[i], by, p) // If the host is quitting, nothing more can be done.
		h.release(p, redo)
	}
}

// applyOne carries out a plan on the live text, and returns the one that takes it back.
func (h *Host) applyOne(t Target, by ttf.Site, p plan) (back plan, seq uint64, err error) {
	d := t.Document()
	err = t.Edit(func(live *buffer.Buffer, apply ApplyFunc) (err error) {
		changes, kept := carry(p.Base, live, p.Changes)
		if len(changes) == 0 {
			return nil
		}
		op := planOp(live, session.OnBehalfOf(by), changes)
		if inserts, ok := h.inserts.since(p.mark, d); ok {
			exact, _ := ttf.Transform(runsOf(p.exact, p.Base, p.Changes, kept), inserts)
			if sameEffect(live, exact, op) {
				op = exact
			}
		}
		var after *buffer.Buffer
		after, seq, err = apply(op)
		if err == nil {
			back = plan{File{p.Path, after, inverse(live, changes)}, inverseOp(live, op), h.inserts.mark(d, p.Path)}
		}
		return err
	})
	return back, seq, err
}

func (h *Host) release(plans ...plan) {
	for _, p := range plans {
		if p.mark.log != nil {
			h.inserts.release(p.mark)
		}
	}
}
