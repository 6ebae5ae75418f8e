package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

const leastGarbage = 8 << 20

var pacing sync.Once

// limitGarbage keeps a large text from doubling in memory, as the collector by
// default lets garbage grow to the size of what is live. Text has no pointers,
// so collecting more often costs little.
func limitGarbage(textSize int) {
	if textSize > 2*leastGarbage && os.Getenv("GOGC") == "" {
		pacing.Do(func() { paceCollector(uint64(textSize), 0) })
	}
}

// paceCollector sets when the next collection comes, and runs again after it.
func paceCollector(live, withPointers uint64) {
	debug.SetGCPercent(garbagePercent(live, withPointers))
	runtime.AddCleanup(new(*byte), func(struct{}) {
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(heap)
		paceCollector(heap[0].Value.Uint64(), heap[1].Value.Uint64())
	}, struct{}{})
}

// garbagePercent lets garbage grow with what a collection has to walk, so that
// the collector's share of the time stays the same however many edits pile up.
func garbagePercent(live, withPointers uint64) int {
	garbage := max(leastGarbage, withPointers)
	return int(min(max(100*garbage/max(live, 1), 5), 100))
}
