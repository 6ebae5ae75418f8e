package doc

import (
	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/ttf"
)

// MaxRuns is about how many runs a key may delete at once. That takes some milliseconds.
const MaxRuns = 1 << 14

// Deletion finishes a deletion that has over MaxRuns runs. It goes a slice at a time, from the end
// back, and spares what anyone inserts meanwhile. It is one step of undo with the edit that
// began it, and with whatever the user types until it ends.
type Deletion struct {
	doc *Doc
	run *deletionRun
}

type deletionRun struct {
	rest     ttf.Op // This covers the text that has yet to go.
	size     buffer.Offset
	done     func(error)
	throttle throttle
}

// Start deletes the text that an edit has left; see edit.Result.Rest.
func (l *Deletion) Start(rest ttf.Op, done func(error)) {
	l.run = &deletionRun{rest: rest, done: done}
	l.run.size = l.left()
	l.doc.observe(l.run)
	l.schedule(ttf.Op{})
}

// Running reports whether some of the text has yet to go.
func (l *Deletion) Running() bool { return l.run != nil }

// Progress says how far the deletion is, or is empty.
func (l *Deletion) Progress() Progress {
	if l.run == nil {
		return Progress{}
	}
	return PercentDone("deleting", max(100-int(100*l.left()/max(l.run.size, 1)), 0))
}

// Stop leaves the rest of the text, and reports whether a deletion was running.
func (l *Deletion) Stop() bool {
	if l.run == nil {
		return false
	}
	l.doc.unobserve(l.run)
	l.run = nil
	return true
}

// left returns about how many characters have yet to go.
func (l *Deletion) left() buffer.Offset {
	text, rest := l.doc.text, l.run.rest
	return text.ToView(rest.Run(rest.NumRuns()-1).End()) - text.ToView(rest.Run(0).At)
}

func (l *Deletion) schedule(after ttf.Op) {
	run := l.run
	run.throttle.next(l.doc, after, func() bool { return l.run == run }, l.nextSlice)
}

func (l *Deletion) nextSlice() {
	d, run := l.doc, l.run
	op, rest := edit.EraseEnd(d.text, run.rest, 2*sliceSize)
	run.rest = ttf.Op{} // The slice inserts nothing, so the rest need not be carried over it.
	err := d.Apply(op, buffer.Selection{}, true)
	run.rest = rest
	if err != nil || rest.Empty() {
		l.Stop()
		run.done(err)
		return
	}
	l.schedule(op)
}

func (r *deletionRun) shift(op ttf.Op) {
	if !r.rest.Empty() {
		r.rest, _ = ttf.Transform(r.rest, op)
	}
}

// reset has nothing to do, as the Doc stops the deletion first.
func (r *deletionRun) reset(*buffer.Buffer) {}
