package doc

import (
	"fmt"

	"tted/buffer"
	"tted/internal/session"
	"tted/internal/text/timeline"
	"tted/ttf"
)

// History undoes and redoes this user's edits. A long one goes a slice at a time.
// If the session is no Resumer, any other edit of the user's ends that, leaving the
// rest for the next undo.
type History struct {
	doc      *Doc
	run      *historyRun
	timeline timeline.Timeline

	grouping bool // The user's edits are being joined into one step.
	grouped  bool // That step has its first edit.
}

// BeginGroup makes the user's edits from now until EndGroup one step of undo.
func (h *History) BeginGroup() { h.grouping, h.grouped = true, false }

// EndGroup ends that step. Each edit then says again whether it joins the one before.
func (h *History) EndGroup() { h.grouping, h.grouped = false, false }

type historyRun struct {
	name        string
	redo        bool
	atHost      bool   // The host is taking the step back.
	awaited     uint64 // If it is not 0, the host has done so, with this entry.
	move        func() (op ttf.Op, was buffer.Selection, more bool, err error)
	done        func(Undone)
	places      int
	throttle    throttle
	gone, shows bool // Some of the text was gone already, and something visible has changed.
}

// Undone says how an undo or a redo went.
type Undone struct {
	Err     error
	Nothing bool             // Nothing reports that there was nothing to take back.
	Was     buffer.Selection // Was is the selection from before the edit.
	Lost    bool             // Lost reports that others had removed the edit, so nothing visible changed.
	Partly  bool             // Partly reports that others had removed some of the edit.
}

// Timeline returns the order of this history's steps and those that the host has made for the user.
func (h *History) Timeline() *timeline.Timeline { return &h.timeline }

// AwaitHost counts the document as Editing while the host takes back a step. That ends once
// finish has been called and the text has the entry that it names, which may be 0 for none.
func (h *History) AwaitHost(name string) (finish func(seq uint64)) {
	run := &historyRun{name: name, atHost: true}
	h.doc.bulk.Stop()
	h.doc.deletion.Stop()
	h.run = run
	return func(seq uint64) {
		run.awaited = seq
		if h.run == run && seq == 0 {
			h.run = nil
		}
		h.checkAwaited()
	}
}

// checkAwaited ends a wait for the host, if its entry has come or cannot.
func (h *History) checkAwaited() {
	if h.run == nil || h.run.awaited == 0 {
		return
	}
	if v, ok := h.doc.session.(session.Versioned); ok && h.doc.status.Offline == "" {
		if seq, _ := v.Anchor(0); seq < h.run.awaited {
			return
		}
	}
	h.run = nil
}

// Undo takes back the latest edit that was made in this copy.
func (h *History) Undo(done func(Undone)) {
	h.start(&historyRun{name: "undo", move: h.doc.session.UndoPart, done: done})
}

// Redo takes back the latest Undo.
func (h *History) Redo(done func(Undone)) {
	if _, own := h.timeline.Next(true); !own {
		done(Undone{Nothing: true})
		return
	}
	h.start(&historyRun{name: "redo", redo: true, move: h.doc.session.RedoPart, done: done})
}

func (h *History) start(run *historyRun) {
	h.doc.bulk.Stop()
	h.doc.deletion.Stop()
	h.run, h.grouped = run, false
	h.step(run)
}

func (h *History) step(run *historyRun) {
	d := h.doc
	before := d.text.Snapshot()
	op, was, more, err := run.move()
	d.changedHere(op)
	run.places += op.NumRuns()
	run.noteEffect(op, before, d.text)
	if more && err == nil {
		if s, ok := d.session.(session.Resumer); ok {
			run.move = s.Resume
		}
		run.throttle.next(d, op, func() bool { return h.run == run }, func() { h.step(run) })
		return
	}
	h.run = nil
	if err == nil {
		h.timeline.Moved(run.redo, run.places > 0)
	}
	undone := Undone{Err: err, Nothing: run.places == 0, Was: was}
	// A step may erase some of its own text, which also looks gone. That is no loss unless others have edited.
	if othersEdited := d.version > d.own; othersEdited {
		undone.Lost, undone.Partly = !run.shows && run.places > 0, run.gone
	}
	run.done(undone)
}

// interrupt makes way for an edit of the user's.
func (h *History) interrupt() {
	if _, ok := h.doc.session.(session.Resumer); !ok {
		h.Stop()
	}
}

// Progress says how far a long undo is, or is empty.
func (h *History) Progress() Progress {
	if h.run == nil {
		return Progress{}
	}
	if h.run.atHost {
		return Progress{Text: h.run.name + ": waiting for the host"}
	}
	if h.run.places == 1 {
		return Progress{Text: h.run.name + ": 1 change so far"}
	}
	return Progress{Text: fmt.Sprintf("%s: %d changes so far", h.run.name, h.run.places)}
}

// Stop ends a long undo, and reports whether there was one.
func (h *History) Stop() bool {
	running := h.run != nil
	h.run = nil
	return running
}

// noteEffect notes whether an undo found some of its text gone already, and
// whether it changed anything that shows.
func (run *historyRun) noteEffect(op ttf.Op, before, after *buffer.Buffer) {
	grown := 0
	for r := range op.Runs() {
		grown -= r.Len * int(r.Depth)
	}
	if op.NumRuns() > sliceSize/8 && grown == int(after.Len()-before.Len()) {
		run.shows = true // This is almost certain, and quicker than checking each run.
		return
	}
	for r := range op.Runs() {
		text := before
		if r.Depth < 0 {
			text = after
		}
		visible := int(text.ToView(r.End()) - text.ToView(r.At))
		run.gone, run.shows = run.gone || visible < r.Len, run.shows || visible > 0
	}
}
