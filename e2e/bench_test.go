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

var progress = regexp.MustCompile(`changes? so far|(reading|changing|deleting|saving) \d+%`)

// longestWaits sends keys to the first terminal. It then keeps switching overwrite
// mode in each, which the status line shows, until the work shows as done in the
// first and for a second more.
func longestWaits(keys string, done *regexp.Regexp, terms ...*terminal) (longest []time.Duration, total time.Duration) {
	start := time.Now()
	terms[0].press(keys)
	longest = make([]time.Duration, len(terms))
	for on := true; total == 0 || time.Since(start) < total+time.Second || !on; on = !on {
		for i, t := range terms {
			sent := time.Now()
			t.press("\x1b[2~")
			eventually(t.tb, func() bool { return strings.Contains(t.screen(), " overwrite ") == on && time.Since(start) < patience }, t.screen)
			longest[i] = max(longest[i], time.Since(sent))
		}
		if screen := terms[0].screen(); total == 0 && done.MatchString(screen) && !progress.MatchString(screen) {
			total = time.Since(start)
		}
	}
	return longest, total
}

// BenchmarkLongWork reports how long the keys wait at most, on a 100 MB file,
// for the one who works and for a guest who watches.
func BenchmarkLongWork(b *testing.B) {
	u := newUser(b)
	body := testkit.GoSource(99_000_000)
	var text strings.Builder
	for i := range 100_000 {
		text.WriteString(body[i*990:][:990] + " qneedle ")
	}
	u.write("big.txt", "top\n"+strings.ToValidUTF8(text.String(), "")+"\nqqlast: the last line")
	term, addr := u.serve("big.txt")
	guest := u.terminal("tted", "--join", addr).shows("top")
	logWaits(b, term, guest, []longStep{
		{"first-key", "x", "xtop"},
		{"go-to-end", fileEnd, "the last line"},
		{"find", "\x1b[1;5H" + ctrlF + "qqlast\r", "the last line"},
		{"select-all-delete", ctrlA + "\x7f", " 1:1 "},
		{"undo", ctrlZ, "the last line"},
		{"save", ctrlS, `big.txt +\d`},
		{"paste-10MB", fileEnd + "\x1b[200~" + body[:10_000_000] + "\npasted\x1b[201~", "pasted"},
		{"replace-all", ctrlR + "qneedle\rpin\ra", `\n (Ctrl.S save|replaced)`},
		{"undo-replace-all", ctrlZ, `\n Ctrl.S save`},
		{"redo-replace-all", "\x19", `\n Ctrl.S save`},
		{"delete-all-again", ctrlA + "\x7f", " 1:1 "},
		{"undo-again", ctrlZ, "xtop"},
	})
}

// BenchmarkLongDeletion is BenchmarkLongWork for the most fragmented text that one replace-all can leave.
func BenchmarkLongDeletion(b *testing.B) {
	u := newUser(b)
	u.write("big.txt", withNeedles(testkit.GoSource(1_000_000), 91, 1_000_000))
	term, addr := u.serve("big.txt")
	guest := u.terminal("tted", "--join", addr).shows("FIRSTLINE")
	logWaits(b, term, guest, []longStep{
		{"replace-a-million", ctrlR + "qneedle\rpin\ra", `\n (Ctrl.S save|replaced)`},
		{"delete-all", ctrlA + "\x7f", `\n Ctrl.S save`},
		{"undo", ctrlZ, "FIRSTLINE"},
	})
}

// longStep is some keys that start long work, and an expression that the screen matches after it.
type longStep struct{ name, keys, done string }

func logWaits(b *testing.B, term, guest *terminal, steps []longStep) {
	for _, step := range steps {
		longest, total := longestWaits(step.keys, regexp.MustCompile(step.done), term, guest)
		b.Logf("%-18s done in %5d ms, keys waited %4d ms at most, and a guest's %4d", step.name, total.Milliseconds(), longest[0].Milliseconds(), longest[1].Milliseconds())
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
