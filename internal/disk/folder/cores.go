package folder

import (
	"runtime"
	"time"
)

const (
	turn       = time.Millisecond     // A goroutine works this long before it lets others have the core.
	borrowTime = 4 * time.Millisecond // A borrowed core works this long between rests.
)

// cores is shared by all of a folder's lists and searches, which work only while
// they hold one. It leaves a core for typing or, on a small machine, borrows that.
type cores chan *core

type core struct {
	borrowed bool
	rested   time.Time
}

func newCores(procs int) cores {
	all := make(cores, min(max(procs-1, min(procs, 2)), 8))
	for i := range cap(all) {
		all <- &core{borrowed: i == procs-1}
	}
	return all
}

// worker is a goroutine's hold on a core.
type worker struct {
	cores cores
	core  *core
	since time.Time
}

func (w *worker) take() { w.core, w.since = <-w.cores, time.Now() }

func (w *worker) tired() bool { return time.Since(w.since) > turn }

// leave gives up the core, and sleeps if a borrowed core is due a rest. While every core has work, Go
// polls the network and the terminal only once in 10 ms, however often goroutines yield.
func (w *worker) leave() {
	if w.core.borrowed && time.Since(w.core.rested) > borrowTime {
		time.Sleep(50 * time.Microsecond)
		w.core.rested = time.Now()
	}
	w.cores <- w.core
	if w.tired() {
		runtime.Gosched()
	}
}
