package tty

import (
	"slices"
	"testing"
	"testing/synctest"

	tea "charm.land/bubbletea/v2"
)

// slowModel takes as long over the message "slow" as the test wants.
type slowModel struct {
	got    []tea.Msg
	finish chan struct{}
}

func (*slowModel) Init() tea.Cmd { return nil }
func (*slowModel) Doing() string { return "indenting" }

func (m *slowModel) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if msg == "slow" {
		<-m.finish
	}
	m.got = append(m.got, msg)
	return m, func() tea.Msg { return answerTo{msg} }
}

type answerTo struct{ msg tea.Msg }

func (m *slowModel) View() tea.View { return tea.View{Content: "text\nhints", AltScreen: true} }

// stall returns a watchdog whose model is stuck, and the commands for its spinner and for the end of the stall.
func stall(t *testing.T) (w *watchdog, m *slowModel, tick, await tea.Cmd) {
	m = &slowModel{finish: make(chan struct{})}
	w = newWatchdog(m, m)
	t.Cleanup(w.close)
	w.Update(tea.WindowSizeMsg{Width: 60})
	if got := w.View().Content; got != "text\nhints" {
		t.Errorf("after a quick message the frame is %q", got)
	}
	m.got = nil
	_, cmd := w.Update("slow")
	cmds := cmd().(tea.BatchMsg)
	return w, m, cmds[0], cmds[1]
}

// messagesOf runs a command and all in its batches.
func messagesOf(cmd tea.Cmd) (msgs []tea.Msg) {
	msg := cmd()
	batch, isBatch := msg.(tea.BatchMsg)
	if !isBatch {
		return []tea.Msg{msg}
	}
	for _, inner := range batch {
		msgs = append(msgs, messagesOf(inner)...)
	}
	return msgs
}

func TestAStalledModelShowsASpinnerAndLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, m, tick, await := stall(t)
		for _, turn := range []string{"|", "/", "-"} {
			if frame := w.View(); frame.Content != "text\n "+turn+" indenting; keys wait until it is done" || !frame.AltScreen {
				t.Errorf("the frame is %+v", frame)
			}
			_, tick = w.Update(tick())
		}
		for _, msg := range []tea.Msg{batch{}, Wake{}, "a", Wake{}, "b"} {
			w.Update(msg)
		}
		w.queue = w.queue[1:] // A batch cannot be compared, so it was only there for a Wake to pass.
		close(m.finish)
		_, cmd := w.Update(await())
		if want := []tea.Msg{"slow", Wake{}, "a", "b"}; !slices.Equal(m.got, want) {
			t.Errorf("the model got %v, want %v", m.got, want)
		}
		if got, want := messagesOf(cmd), []tea.Msg{answerTo{"slow"}, answerTo{Wake{}}, answerTo{"a"}, answerTo{"b"}}; !slices.Equal(got, want) {
			t.Errorf("its commands gave %v, want %v", got, want)
		}
		if _, next := w.Update(tick()); next != nil || w.View().Content != "text\nhints" {
			t.Errorf("the spinner goes on, or the frame is %q", w.View().Content)
		}
	})
}

func TestAFullQueueWaitsForTheModel(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, m, _, await := stall(t)
		sent := 0
		go func() {
			for ; sent < 2*maxQueued; sent++ {
				w.Update(sent)
			}
		}()
		synctest.Wait()
		if sent != maxQueued-1 {
			t.Errorf("%d messages were taken", sent)
		}
		close(m.finish)
		synctest.Wait()
		if _, cmd := w.Update(await()); cmd != nil || len(m.got) != 1+2*maxQueued {
			t.Errorf("the model got %d messages, or a command is given twice", len(m.got))
		}
	})
}
