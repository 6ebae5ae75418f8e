package editor

import (
	"context"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/ttf"
)

// doneMsg is work for the model's goroutine.
type doneMsg func()

// task is work for another goroutine, which must not touch the model.
type task struct {
	ctx   context.Context
	delay time.Duration
	run   func() doneMsg
}

func (t task) perform() tea.Msg {
	select {
	case <-time.After(t.delay):
		return t.run()
	case <-t.ctx.Done():
		return nil
	}
}

// after has something done later, on the model's goroutine.
func (m *model) after(delay time.Duration, do func()) {
	m.tasks = append(m.tasks, task{m.ctx, delay, func() doneMsg { return do }})
}

// job is a task that reads a snapshot of the text. The zero job is idle.
type job struct {
	cancel   context.CancelFunc
	since    []ttf.Op // edits that the snapshot lacks
	progress *atomic.Int64
	serial   int
}

// reading is what a job's goroutine has to work with.
type reading struct {
	ctx  context.Context
	text *buffer.Buffer
	// reached reports how far through the text the job is.
	reached func(buffer.Offset)
}

// finish takes a job's result into the model.
type finish func(since []ttf.Op)

func (j *job) running() bool { return j.cancel != nil }

func (j *job) stop() {
	if j.running() {
		j.cancel()
	}
	*j = job{serial: j.serial + 1}
}

func (j *job) note(op ttf.Op) {
	if j.running() {
		j.since = append(j.since, op)
	}
}

// start runs work in place of whatever j was doing.
func (m *model) start(j *job, delay time.Duration, work func(reading) finish) {
	j.stop()
	r, progress, serial := reading{text: m.text.Snapshot()}, new(atomic.Int64), j.serial
	r.reached = func(at buffer.Offset) { progress.Store(100 * int64(at) / int64(r.text.Len()+1)) }
	r.ctx, j.cancel = context.WithCancel(m.ctx)
	j.progress = progress
	m.tasks = append(m.tasks, task{r.ctx, delay, func() doneMsg {
		done := work(r)
		return func() {
			if since := j.since; j.serial == serial {
				j.stop()
				done(since)
			}
		}
	}})
}

// quickSize is the most text, in characters, that is worked on at once. Keys
// typed ahead then find the work done.
const quickSize = 1 << 18

// startLong is start for work that the user waits for, over size characters.
func (m *model) startLong(j *job, size buffer.Offset, work func(reading) finish) {
	if size <= quickSize {
		j.stop()
		work(reading{m.ctx, m.text, func(buffer.Offset) {}})(nil)
		return
	}
	m.start(j, 0, work)
	m.showProgress(j, j.serial)
}

// showProgress has the screen drawn now and then while a job runs.
func (m *model) showProgress(j *job, serial int) {
	if j.serial == serial {
		m.after(100*time.Millisecond, func() { m.showProgress(j, serial) })
	}
}

// cancelWork stops what the user is waiting for, and reports whether there was any.
func (m *model) cancelWork() bool {
	busy := m.find.locating.running() || m.bulk.busy() || m.undoing.name != ""
	m.undoing.stop()
	m.find.locating.stop()
	m.stopBulk()
	if m.status.Saving > 0 && m.saving.pending {
		m.session.Order(Order{Verb: CancelSave})
		return true
	}
	return busy
}

func shiftAll(sel buffer.Selection, ops []ttf.Op) buffer.Selection {
	for _, op := range ops {
		sel = sel.Shift(op)
	}
	return sel
}
