package document

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"tted/internal/disk/textfile"
)

const (
	autoSaveDelay = 500 * time.Millisecond
	// Polling sees what notifications miss: network file systems, writes
	// through another hard link, and a folder that is replaced.
	pollEvery = 2 * time.Second
	// The PathGuard is asked about a file that nothing has happened to only this often.
	judgeEvery = 10 * time.Second
	// verdictTime is how long a refusal must last before it counts. While git rewrites
	// a folder, its rules and files pass through states that nobody meant.
	verdictTime = time.Second
)

// worker is the one goroutine that touches the file.
type worker struct {
	doc      *Document
	file     *tracker
	saver    *saver
	finish   func() // It stops the worker, and waits for it.
	wake     signal // It is raised when there are requests, or the last guest has gone.
	modified signal
	pauses   chan chan struct{} // The worker stands still until a channel from here is closed.
	settling atomic.Bool
	judged   time.Time // This is when the PathGuard was last asked, or zero if it is due.
	doubt    error     // This is a refusal that has not lasted long enough yet.
	doubtAt  time.Time
	requests []request // The document's lock guards it.
}

func newWorker(d *Document) *worker {
	file := &tracker{doc: d, moves: follower{doc: d}}
	return &worker{doc: d, file: file, saver: &saver{doc: d, file: file}, wake: newSignal(), modified: newSignal(), pauses: make(chan chan struct{})}
}

// start runs a goroutine, and returns a function that stops it and waits.
func start(run func(context.Context)) (finish func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var done sync.WaitGroup
	done.Go(func() { run(ctx) })
	return func() {
		cancel()
		done.Wait()
	}
}

func (w *worker) run(ctx context.Context) {
	d := w.doc
	w.modified.raise() // There may be recovered work to save.
	w.judged = time.Now()
	watch := d.opts.Watcher.newWatch()
	defer watch.follow("")
	watch.follow(d.claim.path)
	poll := time.NewTimer(pollInterval())
	defer poll.Stop()
	var autoSave <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			w.runRequests()
			return
		case <-w.wake:
			w.runRequests()
			w.judged = time.Time{}
		case resume := <-w.pauses:
			<-resume
			w.judged = time.Time{}
		case <-w.modified:
			if d.opts.AutoSave && autoSave == nil {
				autoSave = time.After(autoSaveDelay)
			}
			continue
		case <-autoSave:
			autoSave = nil
			if w.saver.saveIfModified() != nil {
				autoSave = time.After(pollEvery)
			} else if d.owesTrim() {
				autoSave = time.After(autoSaveDelay)
			}
		case <-watch.woken:
			w.judged = time.Time{}
		case <-poll.C:
		}
		watch.follow(d.claim.path)
		settled := w.file.look()
		w.settling.Store(!settled)
		w.tidy()
		if settled && w.doubt == nil {
			poll.Reset(pollInterval())
		} else {
			poll.Reset(settleTime)
		}
	}
}

// judge returns why the PathGuard refuses the path, once that has lasted.
func (w *worker) judge() error {
	d := w.doc
	barred := d.barred // Only this goroutine sets it.
	if w.doubt == nil && time.Since(w.judged) < judgeEvery {
		return barred
	}
	refusal := d.opts.PathGuard.Check(d.claim.path)
	w.judged = time.Now()
	switch {
	case refusal == nil || errors.Is(refusal, barred):
	case !errors.Is(refusal, w.doubt):
		w.doubt, w.doubtAt = refusal, w.judged
		return barred
	case time.Since(w.doubtAt) < verdictTime:
		return barred
	}
	w.doubt = nil
	return refusal
}

// tidy keeps the state fresh, and forgets what is no longer needed. It runs
// here so that it cannot change the model under a merge or a save.
func (w *worker) tidy() {
	d := w.doc
	barred := w.judge()
	readOnly := barred == nil && textfile.ReadOnly(d.claim.path)
	d.mu.Lock()
	defer d.unlock()
	if readOnly != d.readOnly || !errors.Is(barred, d.barred) {
		d.readOnly, d.barred = readOnly, barred
		d.stateChanged()
	}
	d.expire()
	if d.canPurge() && !d.spared.any() {
		spans := d.typed.spans(d.text, time.Now())
		d.journal.record(kindPurged, nil)
		d.purge()
		d.mergeHistory = nil
		d.typed.recall(d.text, spans, time.Now())
	}
}
