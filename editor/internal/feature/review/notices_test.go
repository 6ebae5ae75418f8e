package review

import (
	"testing"

	"tted/internal/service/changes/api"
	"tted/internal/session"
)

func TestTheAlertOfARevertGoesWhenThatIsUndone(t *testing.T) {
	for _, kind := range []api.RevertKind{api.TookBack, api.RevertedOne} {
		e, _ := start(t, session.Writer)
		hear := func(text string) bool { return e.Hooks.Notice[0](session.Notice{Text: text, Alert: true}) }
		lost, restored := api.RevertNotices(kind, "bob", []string{"a.txt"})
		other, _ := api.RevertNotices(kind, "bob", []string{"b.txt"})
		hear(lost)
		hear(other)
		e.WantShown(lost + " (Esc for 1 more)")
		hear(restored)
		e.WantShown(restored)
		e.WantShown(other + " (Esc closes)")
		hear(lost)
		if message := e.UI.Message().Text; message != "" {
			t.Errorf("after a redo, the message is still %q", message)
		}
		if hear("the disk is full") {
			t.Error("another alert was taken")
		}
	}
}
