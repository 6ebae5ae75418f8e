package doc

import (
	"errors"
	"fmt"
	"iter"

	"tted/buffer"
	"tted/editor/internal/edit"
	"tted/ttf"
)

const (
	// MaxEdit is the limit on one edit, in bytes.
	MaxEdit = 64 << 20
	// sliceSize is how many changes are made between two keys.
	sliceSize = 1000
)

// ErrBusy refuses a second long edit.
var ErrBusy = errors.New("another long edit is running")

// Bulk makes an edit of many places, such as a replace-all, as one step of undo.
// It is planned on a snapshot and then made a slice at a time, from the end back,
// so that keys and other people's edits get their turn.
type Bulk struct {
	doc      *Doc
	planning Job
	run      *bulkRun
}

// Plan describes an edit of many places.
type Plan struct {
	From *Snapshot        // the text that Changes reads; the Bulk releases it
	Size buffer.Offset    // how much of it
	Was  buffer.Selection // in the text as it is: where undo returns to
	// Changes yields the changes in order, on another goroutine.
	Changes func(Reading) iter.Seq[buffer.Change]
	Done    func(made int, err error)
}

type bulkRun struct {
	Plan
	was         *Mark
	left        []planned
	total, made int
	own         int // the Doc's count after the last slice
}

// planned is a change that holds only while its text is as it was.
type planned struct {
	at       buffer.Selection
	old, new string
}

// Start begins an edit.
func (b *Bulk) Start(p Plan) {
	if b.run != nil {
		p.From.Release()
		p.Done(0, ErrBusy)
		return
	}
	run := &bulkRun{Plan: p, was: b.doc.Mark(p.Was)}
	b.run = run
	b.planning.Await(b.doc, p.Size, func(r Reading) Finish {
		r.Text = p.From.text
		changes, err := collect(r, p.Changes(r))
		return func(*Snapshot) {
			if err != nil {
				b.finish(err)
				return
			}
			run.left, run.total = changes, len(changes)
			b.nextSlice(run)
		}
	})
}

func collect(r Reading, changes iter.Seq[buffer.Change]) (all []planned, err error) {
	room := MaxEdit
	for c := range changes {
		room -= 64 + len(c.Text)
		if room < 0 {
			return nil, fmt.Errorf("that is over the limit of one edit, %d MiB or a million changes; do it in parts", MaxEdit>>20)
		}
		if r.Ctx.Err() != nil {
			break
		}
		r.Reached(c.From)
		all = append(all, planned{edit.Select(r.Text, c.From, c.To), r.Text.Slice(c.From, c.To), c.Text})
	}
	return all, nil
}

func (b *Bulk) nextSlice(run *bulkRun) {
	if b.run != run {
		return
	}
	d := b.doc
	rest := max(len(run.left)-sliceSize, 0)
	changes := make([]buffer.Change, 0, len(run.left)-rest)
	for _, p := range run.left[rest:] {
		from, to := edit.Range(d.text, run.From.Carry(p.at))
		inOrder := len(changes) == 0 || changes[len(changes)-1].To <= from
		if inOrder && int(to-from) == ttf.Count(p.old) && d.text.Slice(from, to) == p.old {
			changes = append(changes, buffer.Change{From: from, To: to, Text: p.new})
		}
	}
	run.left = run.left[:rest]
	// What is left lies before this slice, so the snapshot need not hear of it.
	d.forget(run.From)
	err := d.Apply(d.text.Plan(d.session.Site(), changes...), run.was.Get(), run.made > 0 && d.own == run.own)
	d.follow(run.From)
	if err == nil && len(changes) > 0 {
		run.made += len(changes)
		run.own = d.own
	}
	if err != nil || rest == 0 {
		b.finish(err)
		return
	}
	d.loop.After(0, func() { b.nextSlice(run) })
}

func (b *Bulk) finish(err error) {
	run := b.run
	b.Stop()
	run.Done(run.made, err)
}

// Made returns how many of the changes of a running edit have been made.
func (b *Bulk) Made() (made, total int) {
	if b.run == nil {
		return 0, 0
	}
	return b.run.made, b.run.total
}

// Progress says how far a running edit is, or is empty.
func (b *Bulk) Progress() string {
	switch {
	case b.planning.Running():
		return fmt.Sprintf("reading %d%%", b.planning.Percent())
	case b.run != nil:
		return fmt.Sprintf("changing %d%%", 100-100*len(b.run.left)/b.run.total)
	}
	return ""
}

// Stop leaves the rest of an edit unmade, and reports whether one was running.
func (b *Bulk) Stop() bool {
	run := b.run
	if run == nil {
		return false
	}
	b.run = nil
	b.planning.Stop()
	run.From.Release()
	run.was.Release()
	return true
}
