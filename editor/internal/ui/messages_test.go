package ui

import (
	"strings"
	"testing"
)

func TestMessagesGoAway(t *testing.T) {
	u := newTestUI(t)
	u.Complain("cannot save")
	u.Mention("ada joined")
	if got := u.Message().Text; got != "cannot save" {
		t.Errorf("a mention replaced the complaint with %q", got)
	}
	u.ForgetAnswer()
	u.Mention("ada left")
	u.ForgetAnswer()
	_, timers := u.Loop().Take()
	timers[0].Run()()
	if got := u.Message().Text; got != "ada left" {
		t.Errorf("after a key and the complaint's timer, the message is %q", got)
	}
	timers[1].Run()()
	if got := u.Message().Text; got != "" {
		t.Errorf("after its own timer, the message is still %q", got)
	}
}

func TestAlertsQueueAndReplaceByTopic(t *testing.T) {
	u := newTestUI(t)
	u.Alert("disk", "full")
	u.Alert("", "hello")
	u.Alert("", "hello")
	u.Alert("disk", "gone")
	for _, want := range []string{" hello (Esc for 1 more)", " gone (Esc closes)", ""} {
		if got := strings.Join(textOf(u.DrawAlert(painter(40), 3)), "\n"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		u.Dismiss()
	}
}

func TestAnAlertDoesNotBreakAPathThatFitsOnARow(t *testing.T) {
	const path = "/state/rescue/20260102-150405-17-a.go"
	u := newTestUI(t)
	u.Alert("", "the text is in "+path)
	for width := len(path) + 2; width < 80; width++ {
		if got := strings.Join(textOf(u.DrawAlert(painter(width), 5)), "\n"); !strings.Contains(got, path) {
			t.Fatalf("in %d columns it is\n%s", width, got)
		}
	}
}
