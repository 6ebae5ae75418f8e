package doc

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"tted/buffer"
	"tted/editor/internal/loop"
	"tted/ttf"
)

// Snapshot is an earlier state of the text. It maps positions from there to the current text.
type Snapshot struct {
	doc   *Doc
	text  *buffer.Buffer
	since ttf.Chain // These operations have all the inserts since the snapshot.
	stale bool      // The text has been edited since the snapshot.
	lost  bool
	idle  bool // Nothing will be carried, so since is not kept.
}

// Snapshot returns the text as it is now. It must be released.
func (d *Doc) Snapshot() *Snapshot {
	s := &Snapshot{doc: d, text: d.text.Snapshot()}
	d.observe(s)
	return s
}

// Text returns the old text, which any goroutine may read.
func (s *Snapshot) Text() *buffer.Buffer { return s.text }

// Carry returns where a selection in the old text is now.
func (s *Snapshot) Carry(sel buffer.Selection) buffer.Selection {
	for _, op := range s.since {
		sel = sel.Shift(op)
	}
	return sel
}

// Lost reports whether the text has been replaced, so that Carry means nothing.
func (s *Snapshot) Lost() bool { return s.lost }

// CarryNothing is for a holder that only asks whether the text is Lost. The snapshot then keeps
// no record of edits, and Carry means nothing.
func (s *Snapshot) CarryNothing() { s.idle = true }

// Release ends the snapshot's record of edits.
func (s *Snapshot) Release() { s.doc.unobserve(s) }

func (s *Snapshot) shift(op ttf.Op) {
	s.stale = true
	if s.idle {
		return
	}
	// The slices of a long edit go from the end back. Composing them would only copy them.
	if n := len(s.since); n > 0 && op.NumRuns() >= sliceSize && op.Run(op.NumRuns()-1).End() <= s.since[n-1].Run(0).At {
		s.since = append(s.since, op)
		return
	}
	var room ttf.Builder
	for r := range op.Runs() {
		if r.New {
			room.Add(ttf.Run{At: r.At, Len: r.Len, Depth: 1, New: true})
		}
	}
	s.since = s.since.Append(room.Op(0))
}

func (s *Snapshot) reset(*buffer.Buffer) { s.lost = true }

// Job is work on another goroutine that reads a snapshot. The zero Job is idle.
type Job struct{ run *run }

type run struct {
	from     *Snapshot
	cancel   context.CancelFunc
	progress atomic.Int64
}

// JobInput is what a job's goroutine has to work with.
type JobInput struct {
	Ctx  context.Context
	Text *buffer.Buffer
	// Reached reports how far through the text the job is.
	Reached func(buffer.Offset)
}

// Work is what a job does. Its result runs on the editor's goroutine, unless the
// job was stopped or the text replaced.
type Work func(JobInput) Finish

// Finish takes a job's result into the editor.
type Finish func(from *Snapshot)

// Running reports whether the job has yet to finish.
func (j *Job) Running() bool { return j.run != nil }

// Percent returns how far a running job is.
func (j *Job) Percent() int64 { return j.run.progress.Load() }

// Stop ends the job, and reports whether it was running.
func (j *Job) Stop() bool {
	r := j.run
	if r == nil {
		return false
	}
	j.run = nil
	r.cancel()
	r.from.Release()
	return true
}

// Start runs work after a delay, in place of whatever j was doing.
func (j *Job) Start(d *Doc, delay time.Duration, work Work) {
	j.Stop()
	ctx, cancel := context.WithCancel(d.loop.Context())
	r := &run{from: d.Snapshot(), cancel: cancel}
	j.run = r
	text := r.from.text
	reached := func(at buffer.Offset) { r.progress.Store(100 * int64(at) / int64(text.Len()+1)) }
	d.loop.Start(loop.Task{Ctx: ctx, Delay: delay, Run: func() loop.Done {
		finish := Finish(func(*Snapshot) {})
		d.loop.Quota().Work(ctx, func(ctx context.Context) { finish = work(JobInput{ctx, text, reached}) })
		return func() {
			if j.run != r {
				return
			}
			j.Stop()
			if !r.from.lost {
				finish(r.from)
			}
		}
	}})
}

// quickSize is the most text, in characters, that is worked on at once. Keys
// typed ahead then find the work done.
const quickSize = 1 << 18

// Await is Start for work that the user waits for, over size characters.
func (j *Job) Await(d *Doc, size buffer.Offset, work Work) {
	if size > quickSize {
		j.Start(d, 0, work)
		j.redrawDuring(d, j.run)
		return
	}
	j.Stop()
	finish := work(JobInput{d.loop.Context(), d.text, func(buffer.Offset) {}})
	finish(&Snapshot{doc: d, text: d.text})
}

// redrawDuring has the screen drawn now and then, to show progress.
func (j *Job) redrawDuring(d *Doc, r *run) {
	if j.run == r {
		d.loop.After(100*time.Millisecond, func() { j.redrawDuring(d, r) })
	}
}

// Progress describes long work that the user is waiting for. The zero value means that there is none.
type Progress struct {
	Text string
	// Percent is how much is done, or 0 if that is not known.
	Percent int
}

// PercentDone returns the progress of work whose size is known, such as "saving 40%".
func PercentDone(doing string, percent int) Progress {
	return Progress{fmt.Sprintf("%s %d%%", doing, percent), percent}
}
