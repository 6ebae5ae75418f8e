//go:build unix

package folder

import (
	"bytes"
	"math"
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

// lineCounter counts the lines that are written to it.
type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	*c += lineCounter(bytes.Count(p, []byte{'\n'}))
	return len(p), nil
}

// beside times some work and ripgrep in turn, and reports their medians. It returns how many lines
// ripgrep printed.
func beside(b *testing.B, f *Folder, work func(), args ...string) (lines int) {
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
			var printed lineCounter
			cmd.Stdout = &printed
			theirs = append(theirs, timed(func() { testkit.Check(cmd.Run()) }))
			lines = int(printed)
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
	return lines
}

// BenchmarkList walks the folder each time, as ripgrep does.
func BenchmarkList(b *testing.B) {
	f, files := goSource(), 0
	beside(b, f, func() {
		f.latest.Store(nil)
		files = len(testkit.Must(f.List(b.Context())))
	}, "--files")
	b.ReportMetric(float64(files), "files")
}

// benchQueries has one or more queries of each kind that the search treats differently.
var benchQueries = []struct {
	name  string
	query scan.Query
}{
	{"text", scan.Query{Text: "ReadFile"}},
	{"text-any-case", scan.Query{Text: "mutex"}},
	{"text-common-letters", scan.Query{Text: "deadline"}},
	{"text-many-hits", scan.Query{Text: "state"}},
	{"word", scan.Query{Text: "file", Words: true}},
	{"two-literals", scan.Query{Text: `func \w+Context\(`, Regex: true}},
	{"leading-literal", scan.Query{Text: `Err[A-Z]\w+`, Regex: true}},
	{"inner-literal", scan.Query{Text: `\w+\.Lock\(\w*`, Regex: true}},
	{"trailing-literal", scan.Query{Text: `[A-Z]\w+Error`, Regex: true}},
	{"common-literal", scan.Query{Text: `^\s+if .*[<>]=.*\d{3}`, Regex: true}},
	{"alternation", scan.Query{Text: `TODO|FIXME|XXX`, Regex: true}},
	{"alternation-any-case", scan.Query{Text: `foo|bar`, Regex: true}},
	{"many-alternatives", scan.Query{Text: `socket|listener|timeout|deadline|cancel|retry|backoff|handshake|cipher|proxy`, Regex: true}},
	{"one-letter-literal", scan.Query{Text: `\w+e\d{4}`, Regex: true}},
	{"any-case", scan.Query{Text: `time\w*out`, Regex: true}},
	{"no-literal", scan.Query{Text: `[A-Z]{3}\d{4}`, Regex: true}},
	{"no-literal-long", scan.Query{Text: `\w{20}`, Regex: true}},
	{"no-literal-many-hits", scan.Query{Text: `[A-Z]\w+\d`, Regex: true}},
}

// BenchmarkSearch walks the folder and applies its rules each time, as ripgrep does.
func BenchmarkSearch(b *testing.B) {
	f := goSource()
	f.maxHits = math.MaxInt // Ripgrep does not stop at a limit.
	for _, c := range benchQueries {
		b.Run(c.name, func(b *testing.B) { searchBeside(b, f, c.query, func() { f.latest.Store(nil) }) })
	}
}

// BenchmarkSearchAgain keeps the list of files, as happens while someone types a query.
func BenchmarkSearchAgain(b *testing.B) {
	f := goSource()
	testkit.Must(f.List(b.Context()))
	searchBeside(b, f, scan.Query{Text: `func \w+Context\(`, Regex: true}, func() {})
}

func searchBeside(b *testing.B, f *Folder, q scan.Query, prepare func()) {
	args := []string{"--smart-case", "--line-number", "--regexp", q.Text}
	if q.Words {
		args = append(args, "--word-regexp")
	}
	hits := 0
	printed := beside(b, f, func() {
		prepare()
		hits = 0
		testkit.Check(f.Search(b.Context(), q, nil, func(batch []session.Hit) { hits += len(batch) }))
	}, args...)
	b.ReportMetric(float64(hits), "hits")
	b.ReportMetric(float64(printed), "rg-hits")
}
