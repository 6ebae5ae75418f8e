package document

import (
	"context"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"

	"tted/internal/textfile"
)

const (
	autoSaveDelay = 500 * time.Millisecond
	// Polling sees what notifications miss: network file systems, writes
	// through another hard link, and a folder that is replaced.
	pollEvery = 2 * time.Second
)

// worker is the one goroutine that touches the file.
type worker struct {
	doc      *Document
	file     *tracker
	saver    *saver
	finish   func() // stops it, and waits
	wake     signal // there are requests, or the last guest has gone
	modified signal
	requests []request // under the document's lock
}

func newWorker(d *Document) *worker {
	file := &tracker{doc: d}
	return &worker{doc: d, file: file, saver: &saver{doc: d, file: file}, wake: newSignal(), modified: newSignal()}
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

func (w *worker) tend(ctx context.Context) {
	d := w.doc
	w.modified.raise() // for recovered work
	// A nil channel is never ready, which leaves polling to do the work.
	var events <-chan fsnotify.Event
	var overflows <-chan error
	follow := func() {}
	watcher, err := fsnotify.NewWatcher()
	if err == nil {
		defer watcher.Close()
		events, overflows = watcher.Events, watcher.Errors
		follow = func() { watchOnly(watcher, d.claim.path) }
	}
	follow()
	poll := time.NewTimer(pollEvery)
	defer poll.Stop()
	var autoSave <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			w.runRequests()
			return
		case <-w.wake:
			w.runRequests()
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
		case event, open := <-events:
			if !open { // the watcher has failed
				events = nil
			}
			if filepath.Base(event.Name) != d.name() {
				continue
			}
		case _, open := <-overflows: // events were lost, so look
			if !open {
				overflows = nil
			}
		case <-poll.C:
		}
		follow()
		if w.file.look() {
			poll.Reset(pollEvery)
		} else {
			poll.Reset(settleTime)
		}
		w.tidy()
	}
}

// watchOnly watches a file's folder, as a rename over the file would end a watch
// on it. Where that would open every file in the folder, it watches the file afresh.
func watchOnly(watcher *fsnotify.Watcher, path string) {
	if path == "" {
		return
	}
	if runtime.GOOS == "linux" || runtime.GOOS == "windows" {
		path = filepath.Dir(path)
	}
	for _, old := range watcher.WatchList() {
		if old != path {
			_ = watcher.Remove(old)
		}
	}
	_ = watcher.Add(path) // failing that, there is polling
}

// tidy keeps the state fresh, and forgets what is no longer needed. It runs
// here so that it cannot change the model under a merge or a save.
func (w *worker) tidy() {
	d := w.doc
	readOnly := textfile.ReadOnly(d.claim.path)
	d.mu.Lock()
	defer d.unlock()
	if readOnly != d.readOnly {
		d.readOnly = readOnly
		d.stateChanged()
	}
	d.expire()
	if d.canPurge() && !d.spared.any() {
		spans := d.typed.spans(d.text, time.Now())
		d.journal.record(kindPurged, nil)
		d.purge()
		d.trail = nil
		d.typed.recall(d.text, spans, time.Now())
	}
}
