package ui

import (
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/loop"
	"tted/keymap"
)

func newTestDesk(t *testing.T) *Desk {
	return NewDesk(loop.New(t.Context(), nil), keymap.New("default", nil))
}

func typed(r rune) keys.Press { return keys.Press{Key: tea.KeyPressMsg{Code: r, Text: string(r)}} }

// arrowLayer takes the Down key, as a list of completions would, and ignores all other input.
type arrowLayer struct {
	Question
	steps int
}

func (l *arrowLayer) HandlePaste(string) bool { return false }

func (l *arrowLayer) HandleKey(_ *Desk, press keys.Press) bool {
	if press.Action == keymap.Down {
		l.steps++
	}
	return press.Action == keymap.Down
}

func TestIgnoredInputFallsThrough(t *testing.T) {
	d, popup, prompt := newTestDesk(t), &arrowLayer{}, &Prompt{}
	d.Push(popup)
	if d.Key(typed('a')) || d.Paste("b") || d.Key(keys.Press{Action: keymap.Paste}) {
		t.Error("input that the only layer ignores did not reach the text")
	}

	d.Ask(prompt)
	d.Key(keys.Press{Action: keymap.Down})
	if popup.steps != 0 {
		t.Error("a key passed through the prompt on top")
	}

	d.Push(popup)
	d.Key(keys.Press{Action: keymap.Down})
	d.Key(typed('a'))
	d.Paste("b")
	if popup.steps != 1 || prompt.Value() != "ab" {
		t.Errorf("the popup took %d steps, and the prompt below it has %q", popup.steps, prompt.Value())
	}
}

func TestADialogReplacesOnlyTheOtherDialog(t *testing.T) {
	d, popup := newTestDesk(t), &arrowLayer{}
	d.Push(popup)
	d.Ask(&Prompt{})
	d.Confirm("Sure?", "yes", func() {})
	d.Key(typed('y'))
	if d.Layer() != nil || d.Key(typed('a')) {
		t.Error("the replaced prompt is still open")
	}
	if !d.Key(keys.Press{Action: keymap.Down}) {
		t.Error("the popup closed with the dialogs")
	}
	d.Remove(popup)
	if d.Key(keys.Press{Action: keymap.Down}) {
		t.Error("a removed layer took a key")
	}
}
