package editor

import (
	"strings"
	"testing"

	"tted/editor/internal/loop"
	"tted/editor/internal/tty"
	"tted/internal/session"
	"tted/keymap"
)

// pass handles a message, and returns the tasks that it has started, with the timers.
func (s *testEditor) pass(msg any) []loop.Task {
	s.m.update(msg)
	_, tasks := s.m.loop.Take()
	s.view = s.m.View()
	return tasks
}

// age ends the timers for activities among some tasks, and returns those that follow.
func (s *testEditor) age(tasks []loop.Task) (next []loop.Task) {
	for _, task := range tasks {
		if task.Delay == activityTick {
			next = append(next, s.pass(task.Run())...)
		}
	}
	return next
}

// activeWorkspace is a testWorkspace that is waiting for some work.
type activeWorkspace struct {
	*testWorkspace
	activities []session.Activity
}

func (w *activeWorkspace) Activities() []session.Activity { return w.activities }

func newActiveWorkspace(t *testing.T) *activeWorkspace {
	w := &activeWorkspace{testWorkspace: newTestWorkspace(t, map[string]string{"a.txt": "", "b.txt": ""}, "a.txt")}
	w.m.Workspace = w
	return w
}

func TestOnlySlowWorkShowsInTheStatusLine(t *testing.T) {
	w := newActiveWorkspace(t)
	w.activities = []session.Activity{{Doing: "opening \x1b[2J", Percent: 40}}
	timers := w.age(w.pass(startMsg{}))
	w.shows("!opening")
	timers = w.age(timers)
	w.shows("| opening", "40%", "Ctrl+S save")
	if w.keys("<esc>x").in("a.txt", "x|"); w.m.busy() {
		t.Error("an activity counts as a wait")
	}

	w.activities = []session.Activity{{Doing: "comparing"}}
	w.pass(startMsg{})
	w.shows("!opening", "!comparing")
	w.activities = nil
	if timers = w.age(timers); len(w.age(timers)) > 0 || w.m.activities.ticking {
		t.Error("the timer goes on with nothing to wait for")
	}
}

func TestAWaitTakesItsPercentageFromTheWorkspace(t *testing.T) {
	w := newActiveWorkspace(t)
	w.activities = []session.Activity{{Doing: "opening b.txt", Percent: 40}}
	w.m.UI.TypeAhead().Await("opening b.txt")
	w.age(w.age(w.pass(startMsg{})))
	w.shows("opening b.txt 40%  Esc stops")
	if status := strings.Split(w.screen(), "\n")[w.m.height-2]; strings.Contains(status, "opening") {
		t.Errorf("the status line says it too: %q", status)
	}
}

func TestSlowWorkOfFeaturesShowsUntilItEnds(t *testing.T) {
	notice := func(topic string) func(*testEditor) []loop.Task {
		return func(s *testEditor) []loop.Task {
			s.changes.Notices = []Notice{{Text: "a notice", Topic: topic}}
			return s.pass(pollMsg{})
		}
	}
	for doing, c := range map[string]struct{ start, end func(*testEditor) []loop.Task }{
		"saving": {
			func(s *testEditor) []loop.Task { return s.pass(keyMsg("ctrl+s")) },
			func(s *testEditor) []loop.Task {
				s.changes.Saves = []SaveResult{{}}
				return s.pass(pollMsg{})
			},
		},
		"merging a change": {notice(session.TopicMerging), notice(session.TopicMerged)},
	} {
		s := open(t, "a.txt", "text")
		s.age(s.age(c.start(s)))
		s.shows("| "+doing, "!a notice")
		c.end(s)
		s.shows("!"+doing, "!a notice")
	}
}

func TestSavingAllCountsTheFiles(t *testing.T) {
	w := newTestWorkspace(t, map[string]string{"a.txt": ""}, "a.txt")
	w.unsaved, w.more = []string{"b", "c"}, 2
	w.m.Do(keymap.SaveAll)
	result := w.events
	w.events, w.more = session.Events{}, 1
	w.age(w.age(w.pass(startMsg{})))
	w.shows("| saving all files 25%")
	w.events = result
	w.answer().shows("saved all files", "!saving")
}

func TestASlowTaskShowsUntilItEnds(t *testing.T) {
	s := open(t, "a.txt", "text")
	ended := false
	s.m.UI.Go("reading it", func() loop.Done { return func() { ended = true } })
	tasks := s.pass(startMsg{})
	s.age(s.age(tasks))
	s.shows("| reading it")
	s.pass(tasks[0].Run())
	if s.shows("!reading it"); !ended {
		t.Error("the task's result was not taken")
	}
}

func TestTheModelNamesItsWorkForAStall(t *testing.T) {
	s := open(t, "a.txt", "text")
	for _, c := range []struct {
		msg  any
		want string
	}{{keyMsg("ctrl+a"), "running select-all"}, {keyMsg("x"), "working"}, {tty.Paste{Text: "x"}, "pasting"}, {pollMsg{}, "taking in changes"}} {
		if s.pass(c.msg); s.m.Doing() != c.want {
			t.Errorf("%v is %q, want %q", c.msg, s.m.Doing(), c.want)
		}
	}
}
