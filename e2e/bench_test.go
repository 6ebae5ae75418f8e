//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
)

// longestWait sends keys, and then keeps switching overwrite mode, which the
// status line shows, until the work shows as done and for a second more.
func longestWait(t *terminal, keys string, done *regexp.Regexp) (longest, total time.Duration) {
	start := time.Now()
	t.press(keys)
	sent := time.Now()
	for on := true; total == 0 || time.Since(start) < total+time.Second || !on; on = !on {
		t.press("\x1b[2~")
		eventually(t.tb, func() bool { return strings.Contains(t.screen(), " overwrite ") == on && time.Since(start) < patience }, t.screen)
		longest, sent = max(longest, time.Since(sent)), time.Now()
		if total == 0 && done.MatchString(t.screen()) {
			total = time.Since(start)
		}
	}
	return longest, total
}

// BenchmarkLongWork reports how long the keys wait at most, on a 100 MB file.
func BenchmarkLongWork(b *testing.B) {
	u := newUser(b)
	body := testkit.GoSource(99_000_000)
	var text strings.Builder
	for i := range 100_000 {
		text.WriteString(body[i*990:][:990] + " qneedle ")
	}
	u.write("big.txt", "top\n"+strings.ToValidUTF8(text.String(), "")+"\nthe last line")
	term, _ := u.serve("big.txt")
	for _, step := range []struct{ name, keys, done string }{
		{"first-key", "x", "xtop"},
		{"go-to-end", fileEnd, "the last line"},
		{"find", ctrlF + "no such text\r", "no matches"},
		{"select-all-delete", ctrlA + "\x7f", " 1:1 "},
		{"undo", ctrlZ, "the last line"},
		{"save", ctrlS, `big.txt +\d`},
		{"paste-10MB", fileEnd + "\x1b[200~" + body[:10_000_000] + "\npasted\x1b[201~", "pasted"},
		{"replace-all", ctrlR + "qneedle\rpin\ra", `\n (Ctrl.S save|replaced)`},
		{"undo-replace-all", ctrlZ, `\n Ctrl.S save`},
	} {
		longest, total := longestWait(term, step.keys, regexp.MustCompile(step.done))
		b.Logf("%-18s done in %5d ms, keys waited %4d ms at most", step.name, total.Milliseconds(), longest.Milliseconds())
	}
}

// BenchmarkIdle reads Linux's account of a host and a guest that nobody types in.
func BenchmarkIdle(b *testing.B) {
	u := newUser(b)
	u.write("a.go", testkit.GoSource(130_000))
	host, addr := u.serve("a.go")
	guest := u.terminal("tted", "--join", addr).shows("a.go").press("x")
	used := func(t *terminal) (total time.Duration) {
		for _, path := range testkit.Must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", t.cmd.Process.Pid))) {
			var ns time.Duration
			_, _ = fmt.Sscan(string(testkit.Must(os.ReadFile(path))), &ns)
			total += ns
		}
		return total
	}
	const settle, watch = 6 * time.Second, 20 * time.Second
	time.Sleep(settle)
	hostWas, guestWas := used(host), used(guest)
	time.Sleep(watch)
	if hostWas == 0 {
		b.Skip("this needs Linux's /proc")
	}
	b.ReportMetric(100*float64(used(host)-hostWas)/float64(watch), "host-%core")
	b.ReportMetric(100*float64(used(guest)-guestWas)/float64(watch), "guest-%core")
	b.ReportMetric(0, "ns/op")
}
