package server

import (
	"fmt"
	"testing"
	"time"
)

// startImpatient starts a host that waits only for what it knows to be outstanding.
func startImpatient(t *testing.T, report time.Duration, files map[string]string) *testHost {
	h := newTestHost(t, scriptedConfig("serve"), files)
	h.limits.report, h.limits.settle, h.limits.secondPass, h.limits.silent = report, 0, 0, 0
	return h.start(true)
}

// wantOnceCaughtUp checks how many diagnostics a file has at the moment that its server has caught up.
func (h *testHost) wantOnceCaughtUp(path string, want int) {
	h.t.Helper()
	v := h.view(path)
	h.await("true", func() string { return fmt.Sprint(v.process.caughtUp()) })
	if got := len(v.Diagnostics()); got != want {
		h.t.Errorf("%s has %d diagnostics, want %d", path, got, want)
	}
}

func TestCatchingUpWaitsForAReportOnEachLatestText(t *testing.T) {
	t.Parallel()
	h := startImpatient(t, time.Minute, map[string]string{"a.x": "BAD", "b.x": "SLOW BAD"})
	a, b := h.open("a.x"), h.open("b.x")
	h.wantOnceCaughtUp("b.x", 1)
	b.replace(0, 0, "BAD\n")
	a.replace(0, 0, " ")
	h.wantOnceCaughtUp("b.x", 2)
}

func TestCatchingUpGivesUpOnASilentServerButNotOnABusyOne(t *testing.T) {
	t.Parallel()
	h := startImpatient(t, time.Millisecond, map[string]string{"a.x": "QUIET"})
	h.open("a.x")
	h.wantOnceCaughtUp("a.x", 0)
	if err := h.provoke(t.Context(), "begin"); err != nil || h.view("a.x").process.caughtUp() {
		t.Errorf("the server counts as caught up during a task, or the request failed: %v", err)
	}
}
