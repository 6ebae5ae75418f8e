package ui

import (
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/keymap"
)

func TestSelectingAllInAPrompt(t *testing.T) {
	ctrl := func(r rune) tea.KeyPressMsg { return tea.KeyPressMsg{Code: r, Mod: tea.ModCtrl} }
	dot, left := typed('.').Key, tea.KeyPressMsg{Code: tea.KeyLeft}
	for name, c := range map[string]struct {
		preset string
		keys   []tea.KeyPressMsg
		want   string
	}{
		"typing replaces the text":    {"default", []tea.KeyPressMsg{left, ctrl('a'), dot, dot}, ".."},
		"Backspace clears it":         {"default", []tea.KeyPressMsg{ctrl('a'), {Code: tea.KeyBackspace}}, ""},
		"Delete clears it":            {"default", []tea.KeyPressMsg{ctrl('a'), {Code: tea.KeyDelete}}, ""},
		"deleting a word clears it":   {"default", []tea.KeyPressMsg{ctrl('a'), ctrl('w')}, ""},
		"a motion keeps it":           {"default", []tea.KeyPressMsg{ctrl('a'), {Code: tea.KeyHome}, dot}, ".a b"},
		"emacs goes to the start":     {"emacs", []tea.KeyPressMsg{ctrl('a'), dot}, ".a b"},
		"emacs selects with its keys": {"emacs", []tea.KeyPressMsg{ctrl('x'), typed('h').Key, dot}, "."},
	} {
		u, prompt, reader := newTestUI(t), &Prompt{}, keys.NewReader(keymap.New(c.preset, nil))
		u.Ask(prompt)
		prompt.Set("a b")
		for _, key := range c.keys {
			u.Key(reader.Read(key))
		}
		if got := prompt.Value(); got != c.want {
			t.Errorf("%s: the text is %q, want %q", name, got, c.want)
		}
	}
}
