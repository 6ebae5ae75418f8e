package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

const (
	// A collection waits for at least this much garbage, in a busy program and in a quiet one.
	busyGarbage, quietGarbage = 16 << 20, 2 << 20
	// The program is busy for as long as its collections are less than this far apart.
	busyTime = 250 * time.Millisecond
)

var pacing sync.Once

// limitGarbage keeps a large text from doubling in memory, as the collector by
// default lets garbage grow to the size of what is live. Text has no pointers,
// so collecting more often costs little.
func limitGarbage(textSize int) {
	if textSize > busyGarbage && os.Getenv("GOGC") == "" {
		pacing.Do(func() { paceCollector(uint64(textSize), 0, false) })
	}
}

// paceCollector sets when the next collection comes, and runs again after it.
func paceCollector(live, withPointers uint64, busy bool) {
	debug.SetGCPercent(garbagePercent(live, withPointers, busy))
	quiet := time.AfterFunc(busyTime, func() {
		if busy {
			debug.SetGCPercent(garbagePercent(live, withPointers, false))
		}
	})
	runtime.AddCleanup(new(*byte), func(struct{}) {
		cameSoon := quiet.Stop() && withPointers > 0 // The first collection comes from reading the text.
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(heap)
		paceCollector(heap[0].Value.Uint64(), heap[1].Value.Uint64(), cameSoon)
	}, struct{}{})
}

// garbagePercent lets garbage grow with what a collection has to walk, so that the collector's
// share of the time stays the same however many edits pile up. Typing makes garbage so slowly
// that less of it can be allowed.
func garbagePercent(live, withPointers uint64, busy bool) int {
	garbage := max(quietGarbage, withPointers/4)
	if busy {
		garbage = max(busyGarbage, withPointers)
	}
	return int(min(max(100*garbage/max(live, 1), 2), 100))
}
