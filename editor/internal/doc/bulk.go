package doc

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"
	"time"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/internal/text/marks"
	"tted/ttf"
)

const (
	// MaxEdit is the limit on one edit, in bytes.
	MaxEdit    = 64 << 20
	maxChanges = 1 << 20
	// sliceSize is how many changes are made between two keys. Those that are close together cost
	// less, so a slice goes on to maxSliceSize for as long as it spans under sliceSpan characters.
	sliceSize    = 2000
	maxSliceSize = 8000
	sliceSpan    = 1 << 20
)

// ErrBusy refuses a second long edit.
var ErrBusy = errors.New("another long edit is running")

// ErrLongPaste refuses a paste that is over MaxEdit.
var ErrLongPaste = fmt.Errorf("the paste is over the limit of %d MiB, and was left out; paste it in parts", MaxEdit>>20)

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
	From *Snapshot        // From is the text that Changes reads. The Bulk releases it.
	Size buffer.Offset    // Size is how many characters Changes reads.
	Was  buffer.Selection // Was is the selection, in the current text, that undo returns to.
	// Changes yields the changes in order, on another goroutine.
	Changes func(JobInput) iter.Seq[buffer.Change]
	Done    func(made int, err error)
}

type bulkRun struct {
	Plan
	was                  *Mark
	left                 [][]buffer.Change // These slices have yet to be made. They use the snapshot's positions.
	planned              func() ttf.Op     // If this is not nil, it returns the next slice's operation on the snapshot.
	total, made, skipped int
	own                  int // This was the Doc's OwnEdits after the last slice.
	throttle             throttle
}

// Start begins an edit.
func (b *Bulk) Start(p Plan) {
	err := b.doc.reserve(ttf.Op{})
	if b.run != nil || b.doc.deletion.Running() {
		err = ErrBusy
	}
	if err != nil {
		p.From.Release()
		p.Done(0, err)
		return
	}
	run := &bulkRun{Plan: p, was: b.doc.Mark(p.Was)}
	b.run = run
	b.planning.Await(b.doc, p.Size, func(r JobInput) Finish {
		r.Text = p.From.text
		all, total, err := collect(r, p.Changes(r))
		return func(*Snapshot) {
			if err != nil || total == 0 {
				b.finish(err)
				return
			}
			run.left, run.total = all, total
			b.nextSlice(run)
		}
	})
}

func collect(r JobInput, changes iter.Seq[buffer.Change]) (all [][]buffer.Change, total int, err error) {
	const lookEvery = 16 // A change can take less time than asking whether to go on.
	room := MaxEdit
	for c := range changes {
		room -= 32 + len(c.Text)
		if room < 0 || total == maxChanges {
			return nil, 0, fmt.Errorf("that is over the limit of one edit, %d MiB or a million changes; do it in parts", MaxEdit>>20)
		}
		if len(all) == 0 {
			all = append(all, nil)
		} else if last := all[len(all)-1]; len(last) == maxSliceSize || len(last) >= sliceSize && c.From-last[0].From > sliceSpan {
			all = append(all, make([]buffer.Change, 0, len(last)))
		}
		if total%lookEvery == 0 {
			if r.Ctx.Err() != nil {
				break
			}
			r.Reached(c.From)
		}
		all[len(all)-1] = append(all[len(all)-1], c)
		total++
	}
	return all, total, nil
}

func (b *Bulk) nextSlice(run *bulkRun) {
	d, last := b.doc, len(run.left)-1
	changes := run.left[last]
	run.left = slices.Delete(run.left, last, last+1)
	planned := run.planned
	run.planAhead(d)
	var op ttf.Op
	if planned != nil {
		op = planned() // Even if it is outdated, it has to be done with the changes.
	}
	if run.From.stale {
		run.skipped += len(changes)
		changes = unchanged(run.From, changes)
		run.skipped -= len(changes)
	}
	if planned == nil || run.From.stale {
		op = d.text.Plan(d.session.Site(), changes...)
	}
	// What is left lies before this slice, so the snapshot need not hear of it.
	d.unobserve(run.From)
	err := d.Apply(op, run.was.Get(), run.made > 0 && d.own == run.own)
	d.observe(run.From)
	if err == nil && len(changes) > 0 {
		run.made += len(changes)
		run.own = d.own
	}
	if err != nil || last == 0 {
		b.finish(err)
		return
	}
	run.throttle.next(d, op, func() bool { return b.run == run }, func() { b.nextSlice(run) })
}

// planAhead works out the next slice's operation on another core. Only this edit's later slices have
// changed the text since the snapshot, and they move nothing before them. A guest has no second core.
func (run *bulkRun) planAhead(d *Doc) {
	run.planned = nil
	if len(run.left) == 0 || run.From.stale || d.loop.Quota() != nil {
		return
	}
	text, site, changes := run.From.text, d.session.Site(), run.left[len(run.left)-1]
	run.planned = sync.OnceValue(func() ttf.Op { return text.Plan(site, changes...) })
	go run.planned()
}

// unchanged carries changes from a snapshot to the text as it is, leaving out those
// whose text someone has changed. It reuses the list.
func unchanged(from *Snapshot, changes []buffer.Change) []buffer.Change {
	old, text := from.text, from.doc.text
	places := make([]buffer.Selection, len(changes))
	for i, c := range changes {
		places[i] = edit.Select(old, c.From, c.To)
	}
	for _, op := range from.since {
		marks.Shift(places, op)
	}
	due := changes[:0]
	for i, c := range changes {
		from, to := edit.Range(text, places[i])
		inOrder := len(due) == 0 || due[len(due)-1].To <= from
		if inOrder && to-from == c.To-c.From && text.Slice(from, to) == old.Slice(c.From, c.To) {
			due = append(due, buffer.Change{From: from, To: to, Text: c.Text})
		}
	}
	return due
}

// A long edit runs only so far ahead of the host, in bytes of operations: what waits
// to be sent is composed and transformed between keys, so it must stay small.
const (
	maxAhead = 4 << 20
	maxWaits = 1000 // One pause ends after this many waits, in case the host is stuck.
)

// throttle spaces out the slices of a long edit.
type throttle struct{ ahead, waits int }

// next schedules the slice after op. It waits while too much is unsent, and skips a slice that is no longer wanted.
func (p *throttle) next(d *Doc, op ttf.Op, wanted func() bool, slice func()) {
	p.ahead += op.Size()
	var try func()
	try = func() {
		if !wanted() {
			return
		}
		if p.ahead > maxAhead {
			if s := d.session.Status(); s.Unsent > 0 && !s.Holding && s.Offline == "" && p.waits < maxWaits {
				p.waits++
				d.loop.After(2*time.Millisecond, try)
				return
			}
			*p = throttle{}
		}
		slice()
	}
	d.loop.After(0, try)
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
func (b *Bulk) Progress() Progress {
	switch {
	case b.planning.Running():
		return PercentDone("reading", int(b.planning.Percent()))
	case b.run != nil:
		return PercentDone("changing", 100*(b.run.made+b.run.skipped)/b.run.total)
	}
	return Progress{}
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
