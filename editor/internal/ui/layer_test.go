package ui

import (
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/loop"
	"tted/keymap"
)

func newTestUI(t *testing.T) *UI {
	return New(loop.New(t.Context(), nil), keymap.New("default", nil))
}

func typed(r rune) keys.Press { return keys.Press{Key: tea.KeyPressMsg{Code: r, Text: string(r)}} }

// arrowLayer takes the Down key, as a list of completions would, and ignores all other input.
type arrowLayer struct {
	Question
	steps int
}

func (l *arrowLayer) HandlePaste(string) bool { return false }

func (l *arrowLayer) HandleKey(_ *UI, press keys.Press) bool {
	if press.Action == keymap.Down {
		l.steps++
	}
	return press.Action == keymap.Down
}

func TestIgnoredInputFallsThrough(t *testing.T) {
	u, popup, prompt := newTestUI(t), &arrowLayer{}, &Prompt{}
	u.Push(popup)
	if u.Key(typed('a')) || u.Paste("b") || u.Key(keys.Press{Action: keymap.Paste}) {
		t.Error("input that the only layer ignores did not reach the text")
	}

	u.Ask(prompt)
	u.Key(keys.Press{Action: keymap.Down})
	if popup.steps != 0 {
		t.Error("a key passed through the prompt on top")
	}

	u.Push(popup)
	u.Key(keys.Press{Action: keymap.Down})
	u.Key(typed('a'))
	u.Paste("b")
	if popup.steps != 1 || prompt.Value() != "ab" {
		t.Errorf("the popup took %d steps, and the prompt below it has %q", popup.steps, prompt.Value())
	}
}

func TestADialogReplacesOnlyTheOtherDialog(t *testing.T) {
	u, popup := newTestUI(t), &arrowLayer{}
	u.Push(popup)
	u.Ask(&Prompt{})
	u.Confirm("Sure?", "yes", func() {})
	u.Key(typed('y'))
	if u.Dialog() != nil || u.Key(typed('a')) {
		t.Error("the replaced prompt is still open")
	}
	if !u.Key(keys.Press{Action: keymap.Down}) {
		t.Error("the popup closed with the dialogs")
	}
	u.Remove(popup)
	if u.Key(keys.Press{Action: keymap.Down}) {
		t.Error("a removed layer took a key")
	}
}
