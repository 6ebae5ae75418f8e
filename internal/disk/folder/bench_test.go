//go:build unix

package folder

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"tted/internal/disk/folder/scan"
	"tted/internal/session"
	"tted/internal/testkit"
)

func goSource() *Folder {
	root := strings.TrimSpace(string(testkit.Must(exec.Command("go", "env", "GOROOT").Output())))
	return testkit.Must(Open(filepath.Join(root, "src")))
}

func cpuTime() time.Duration {
	var used syscall.Rusage
	testkit.Check(syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return time.Duration(used.Utime.Nano() + used.Stime.Nano())
}

// beside times some work and ripgrep in turn, and reports their medians.
func beside(b *testing.B, f *Folder, work func(), args ...string) {
	rg, missing := exec.LookPath("rg")
	var ours, theirs []float64
	timed := func(do func()) float64 {
		start := time.Now()
		do()
		return time.Since(start).Seconds() * 1000
	}
	median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
	var ourCPU, theirCPU time.Duration
	for b.Loop() {
		before := cpuTime()
		ours = append(ours, timed(work))
		ourCPU += cpuTime() - before
		if missing == nil {
			b.StopTimer()
			cmd := exec.Command(rg, slices.Concat([]string{"--no-config", "--hidden"}, args, []string{"."})...)
			cmd.Dir = f.Dir()
			theirs = append(theirs, timed(func() { testkit.Must(cmd.Output()) }))
			theirCPU += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			b.StartTimer()
		}
	}
	b.ReportMetric(median(ours), "ms")
	if missing == nil {
		b.ReportMetric(median(theirs), "rg-ms")
		b.ReportMetric(median(ours)/median(theirs), "x-rg")
		b.ReportMetric(float64(ourCPU)/float64(theirCPU), "x-rg-cpu")
	}
}

func BenchmarkList(b *testing.B) {
	f, files := goSource(), 0
	beside(b, f, func() { files = len(testkit.Must(f.List(b.Context()))) }, "--files")
	b.ReportMetric(float64(files), "files")
}

func BenchmarkSearch(b *testing.B) {
	f := goSource()
	for _, text := range []string{"deadline", "Deadline", "mutex", "ReadFile", "state", `func \w+Context\(`} {
		b.Run(text, func(b *testing.B) {
			q, hits := scan.Query{Text: text, Regex: strings.Contains(text, `\`)}, 0
			beside(b, f, func() {
				hits = 0
				testkit.Check(f.Search(b.Context(), q, nil, func(batch []session.Hit) { hits += len(batch) }))
			}, "--smart-case", "--line-number", text)
			b.ReportMetric(float64(hits), "hits")
		})
	}
}
