package host

import (
	"context"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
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

// disk is the one goroutine that touches the file, and what it knows of it.
type disk struct {
	finish   func() // stops it, and waits
	wake     signal // there are requests, or the last guest has gone
	modified signal
	cancel   atomic.Bool // the save in progress is not wanted

	// Its own.
	known       textfile.Stamp // the version that has been dealt with
	unsettledAt time.Time      // since when there has been another; zero if there is none
	latest      textfile.Stamp // the newest of those,
	latestAt    time.Time      // first seen then
	nextRead    time.Time      // of a file that keeps changing
	toldBusy    bool
	distrust    *textfile.File // what known holds, if it was not merged
	unread      error          // why known could not be read
	rescued     textfile.Stamp // the last version that was kept for a clash
	lastErr     string         // of an automatic save

	requests []request // under Host.mu
}

func (h *Host) startDisk() {
	ctx, cancel := context.WithCancel(h.ctx)
	var done sync.WaitGroup
	d := &h.disk
	d.wake, d.modified = newSignal(), newSignal()
	d.finish = func() { cancel(); done.Wait() }
	d.modified.raise() // for recovered work
	done.Go(func() { h.tend(ctx) })
}

func (h *Host) tend(ctx context.Context) {
	d := &h.disk
	// A nil channel is never ready, which leaves polling to do the work.
	var events <-chan fsnotify.Event
	var overflows <-chan error
	follow := func() {}
	if watcher, err := fsnotify.NewWatcher(); err == nil {
		defer watcher.Close()
		events, overflows = watcher.Events, watcher.Errors
		follow = func() { watchOnly(watcher, h.claim.path) }
	}
	follow()
	poll := time.NewTimer(pollEvery)
	defer poll.Stop()
	var autoSave <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			h.runRequests()
			return
		case <-d.wake:
			h.runRequests()
		case <-d.modified:
			if h.opts.AutoSave && autoSave == nil {
				autoSave = time.After(autoSaveDelay)
			}
			continue
		case <-autoSave:
			autoSave = nil
			if h.saveIfModified() != nil {
				autoSave = time.After(pollEvery)
			}
		case event, open := <-events:
			if !open { // the watcher has failed
				events = nil
			}
			if filepath.Base(event.Name) != h.name() {
				continue
			}
		case _, open := <-overflows: // events were lost, so look
			if !open {
				overflows = nil
			}
		case <-poll.C:
		}
		follow()
		if h.look() {
			poll.Reset(pollEvery)
		} else {
			poll.Reset(settleTime)
		}
		h.tidy()
	}
}

// watchOnly watches a file's folder, as a rename over the file would end a watch
// on it. Where that would open every file in the folder, it watches the file afresh.
func watchOnly(watcher *fsnotify.Watcher, path string) {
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
func (h *Host) tidy() {
	readOnly := textfile.ReadOnly(h.claim.path)
	h.mu.Lock()
	defer h.mu.Unlock()
	if readOnly != h.readOnly {
		h.readOnly = readOnly
		h.stateChanged()
	}
	h.expire()
	if h.canPurge() {
		spans := h.typed.spans(h.text, time.Now())
		h.record(kindPurged, nil)
		h.purge()
		h.trail = nil
		h.typed.recall(h.text, spans, time.Now())
	}
}
