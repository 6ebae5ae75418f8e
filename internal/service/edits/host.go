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
	// MaxFiles is below the host's limit on open files, as each stays open until it is saved.
	MaxFiles = 4000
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
	// Edit calls a function while nobody else can change the text.
	Edit(func(Live) error) error
	Release()
}

// Live is a file during Target.Edit.
type Live struct {
	Text *buffer.Buffer
	// Apply numbers, journals and applies an operation. It returns the text after that, and its number.
	Apply func(ttf.Op) (after *buffer.Buffer, seq uint64, err error)
	// Carets returns those of everyone in the file but one site.
	Carets func(except ttf.Site) []ttf.Pos
}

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
	if receipt.Changes == 0 && receipt.Skipped == 0 { // Every change was on someone's line.
		return nil, nil
	}
	if receipt.Changes == 0 {
		return nil, errors.New("that text has changed meanwhile, so nothing was done; try again")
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
		if len(plans) > MaxFiles {
			return nil, fmt.Errorf("that is over the limit of one edit, %d files; do it in parts, and save after each", MaxFiles)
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
		result, err := h.applyOne(targets[i], by.Site, p)
		if err != nil {
			h.rollBack(changed, by.Site, back)
			return nil, nil, refusal(p.Path, err)
		}
		receipt.Skipped += result.skipped
		if result.made > 0 {
			back, changed = append(back, result.back), append(changed, targets[i])
			receipt.add(result, targets[i].OpenFor(by.Site))
		}
		report(ctx, Progress{Opened: len(plans), Changed: i + 1, Files: len(plans)})
	}
	return receipt, back, nil
}

func (r *Receipt) add(result outcome, open bool) {
	path := result.back.Path
	r.Files++
	r.Changes += result.made
	switch {
	case open && len(r.Touched) < call.MaxElements:
		r.Touched = append(r.Touched, Touched{path, result.seq})
	case len(r.Others) < call.MaxElements:
		r.Others = append(r.Others, path)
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
		report(ctx, Progress{Opened: len(targets), Files: len(plans)})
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
		redo, _ := h.applyOne(targets[i], by, p) // If the host is quitting, nothing more can be done.
		h.release(p, redo.back)
	}
}

// outcome is what carrying out one plan has done.
type outcome struct {
	back    plan // This takes it back. It is the zero value if nothing was changed.
	seq     uint64
	made    int
	skipped int
}

// applyOne carries out a plan on the live text.
func (h *Host) applyOne(t Target, by ttf.Site, p plan) (result outcome, err error) {
	d := t.Document()
	err = t.Edit(func(live Live) error {
		op, err := h.operation(d, live, by, p, &result)
		if err != nil || op.Empty() {
			return err
		}
		after, seq, err := live.Apply(op)
		if err != nil {
			return err
		}
		exact, changes := invert(live.Text, after, op)
		result.back = plan{File{Path: p.Path, Base: after, Changes: changes}, exact, h.inserts.mark(d, p.Path)}
		result.seq = seq
		return nil
	})
	return result, err
}

// operation returns what a plan comes to on the live text, and counts its changes.
func (h *Host) operation(d service.Document, live Live, by ttf.Site, p plan, count *outcome) (op ttf.Op, err error) {
	if inserts, ok := h.inserts.since(p.mark, d); ok {
		if op, kept, ok := exactOp(p, inserts, live.Text); ok {
			count.made, count.skipped = kept, len(p.Changes)-kept
			return op, nil
		}
	}
	isNew := p.mark.log == nil
	changes := carry(p.Base, live.Text, p.Changes, isNew)
	count.skipped = len(p.Changes) - len(changes)
	if p.SpareCarets {
		changes, err = spare(live.Text, changes, live.Carets(by))
	}
	count.made = len(changes)
	return planOp(live.Text, session.OnBehalfOf(by), changes), err
}

func (h *Host) release(plans ...plan) {
	for _, p := range plans {
		if p.mark.log != nil {
			h.inserts.release(p.mark)
		}
	}
}
