//go:build unix

package host

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"tted/internal/testkit"
)

// cpuOf returns the processor time that this process takes while some work is done.
func cpuOf(work func()) time.Duration {
	var before, after syscall.Rusage
	testkit.Check(syscall.Getrusage(syscall.RUSAGE_SELF, &before))
	work()
	testkit.Check(syscall.Getrusage(syscall.RUSAGE_SELF, &after))
	return time.Duration(after.Utime.Nano() + after.Stime.Nano() - before.Utime.Nano() - before.Stime.Nano())
}

func BenchmarkRecoverFiles(b *testing.B) {
	for _, files := range []int{150, 1500} {
		b.Run(fmt.Sprint(files), func(b *testing.B) {
			e := newFolderHost(b)
			ownerLink := e.ownerLink()
			for i := range files {
				e.write(fmt.Sprint("file", i), "text\n")
				ownerLink.open(fmt.Sprint("file", i)).add("work").leave()
			}
			testkit.Check(e.Close())
			var cpu time.Duration
			for b.Loop() {
				cpu += cpuOf(e.open)
				if got := len(e.openDocs()); got != files {
					b.Fatalf("recovered %d files", got)
				}
				testkit.Check(e.Close())
			}
			b.ReportMetric(cpu.Seconds()*1000/float64(b.N*files), "cpu-ms/file")
		})
	}
}

// The guest is in the same process, so its share of the work is counted too.
func BenchmarkWideFolder(b *testing.B) {
	const files, open, idle = 20_000, 40, 25 * time.Second
	e := unopened(b)
	for i := range files {
		e.write(fmt.Sprint("wide/file", i), "text\n")
	}
	e.git("init")
	e.open()
	e.Shared()
	guest := e.editor()
	var opening, idling time.Duration
	for b.Loop() {
		var opened []*rawChannel
		opening += cpuOf(func() {
			for i := range open {
				opened = append(opened, guest.open(fmt.Sprint("wide/file", i)))
			}
		})
		idling += cpuOf(func() { time.Sleep(idle) })
		for _, s := range opened {
			s.leave()
		}
		e.awaitDocs(0)
	}
	b.ReportMetric(opening.Seconds()*1000/float64(b.N*open), "cpu-ms/open")
	b.ReportMetric(100*idling.Seconds()/idle.Seconds()/float64(b.N), "idle-%core")
}
