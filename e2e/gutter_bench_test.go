//go:build unix

package e2e

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/creack/pty"

	"tted/internal/testkit"
)

// gutterRivals returns two users who have the same a.txt. The second has it in a repository,
// with every tenth line changed since the commit. The first is outside git, and runs the
// binary that TTED_BASELINE names, if any, such as a build that has no record of changes.
func gutterRivals(b *testing.B, lines int) []*user {
	var committed, changed strings.Builder
	for i := range lines {
		fmt.Fprintf(&committed, "line %d of the text\n", i)
		fmt.Fprintf(&changed, "line %d of the text%s\n", i, strings.Repeat("!", i%10/9))
	}
	plain, marked := newUser(b), newUser(b).needs("git")
	if binary := os.Getenv("TTED_BASELINE"); binary != "" {
		plain = plain.running(binary)
	}
	marked.write(".gitconfig", "[user]\nname = a\nemail = a@example.org\n")
	marked.write("p/a.txt", committed.String())
	if _, errs, status := marked.run("", "sh", "-c", "cd p && git init -q && git add . && git commit -qm first"); status != 0 {
		b.Fatal(errs)
	}
	plain.write("p/a.txt", changed.String())
	marked.write("p/a.txt", changed.String())
	return []*user{plain, marked}
}

// openRaw opens a.txt, and returns the milliseconds until its text is drawn.
func openRaw(b *testing.B, u *user) (*rawTerminal, float64) {
	t := &rawTerminal{tb: b, cmd: u.command("tted", "p/a.txt"), started: time.Now()}
	t.tty = testkit.Must(pty.StartWithSize(t.cmd, &pty.Winsize{Cols: 120, Rows: 40}))
	ms, _ := t.until("of the text", t.started)
	return t, ms
}

func reportMedians(b *testing.B, times [2][]float64) {
	for i, name := range []string{"ms-plain", "ms-marked"} {
		slices.Sort(times[i])
		b.ReportMetric(times[i][len(times[i])/2], name)
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkGutterEcho compares the median echo without marks and with them. Two editors get the
// same keys in turn, so that both meet the same load. Every tenth key is on a new line.
func BenchmarkGutterEcho(b *testing.B) {
	const keys, pause = 61, 40 * time.Millisecond
	for _, lines := range []int{1000, 100_000} {
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			var editors []*rawTerminal
			for _, u := range gutterRivals(b, lines) {
				t, _ := openRaw(b, u)
				defer t.close()
				editors = append(editors, t)
			}
			editors[1].until("~", time.Now())
			var times [2][]float64
			for key := range keys {
				letter := string(rune('α' + key%20))
				for i, t := range editors {
					if key%10 == 0 {
						t.press(down+end, pause)
					}
					ms, _ := t.time(letter, letter)
					times[i] = append(times[i], ms)
					t.settle(pause)
				}
			}
			reportMedians(b, times)
		})
	}
}

// BenchmarkGutterFirstPaint compares the time to the first screen outside a repository and in one.
func BenchmarkGutterFirstPaint(b *testing.B) {
	users := gutterRivals(b, 100_000)
	var times [2][]float64
	for range 15 {
		for i, u := range users {
			t, ms := openRaw(b, u)
			times[i] = append(times[i], ms)
			t.time(ctrlQ, ansi.ResetModeAltScreenSaveCursor)
			testkit.Check(t.cmd.Wait())
			testkit.Check(t.tty.Close())
		}
	}
	reportMedians(b, times)
}
