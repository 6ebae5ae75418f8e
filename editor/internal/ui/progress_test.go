package ui

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestProgressRow(t *testing.T) {
	for _, c := range []struct {
		text           string
		percent, width int
		want           string
	}{
		{"saving 25%", 25, 50, " | saving 25%  Esc stops     █████░░░░░░░░░░░░░░░"},
		{"saving 25%", 25, 30, " | saving 25%  Esc stops      "},
		{"running \x1b[2J", 0, 50, " | running ^[[2J  Esc stops                       "},
		{"running a very long command", 0, 24, " | running a…  Esc stops"},
	} {
		if got := ansi.Strip(newTestUI(t).DrawProgress(painter(c.width), c.text, c.percent)); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// runTimers runs the timers that are set, without their delays, and counts them.
func runTimers(u *UI) int {
	_, tasks := u.Loop().Take()
	for _, task := range tasks {
		task.Run()()
	}
	return len(tasks)
}

func TestTheSpinnerTurnsOnlyWhileBusy(t *testing.T) {
	u := newTestUI(t)
	u.SetBusy(true)
	u.SetBusy(true)
	if n := runTimers(u); n != 1 {
		t.Errorf("%d timers turn the spinner", n)
	}
	if row := ansi.Strip(u.DrawProgress(painter(40), "opening", 0)); !strings.HasPrefix(row, " / opening") {
		t.Errorf("after one tick the row is %q", row)
	}
	u.SetBusy(false)
	runTimers(u)
	if runTimers(u) != 0 {
		t.Error("a timer is still set after the work has ended")
	}
}
