package editor

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/ttf"
)

func (s *testEditor) PointAll(sels []buffer.Selection) { s.carets = append(s.carets[:0], sels...) }

func (s *testEditor) CaretsOf(site ttf.Site) []buffer.Selection {
	if sels := s.host.editors[site-1].carets; len(sels) > 1 {
		return sels
	}
	return nil
}

func TestSeveralCarets(t *testing.T) {
	for _, c := range []struct{ text, keys, want string }{
		{"abc|d\na\nabcd", "<alt+shift+down><alt+shift+down><alt+shift+down>!", "abc!d\na!\nabc!|d"},
		{"abcd\n\nab|cd", "<alt+shift+up><alt+shift+up><home>!", "!|abcd\n!\n!abcd"},
		{"a|b abc Ab ab ab", "<ctrl+e><ctrl+e>x", "x abc Ab x| ab"},
		{"‹ab| abc", "<ctrl+e>x", "x x|c"},
		{"a a| a", "<ctrl+e><ctrl+e><ctrl+e><ctrl+e>x", "x| x x"},
		{"a| a a", "<ctrl+e><ctrl+e><alt+x>x", "x a x|"},
		{"a| a a", "<ctrl+e><ctrl+e><ctrl+e><alt+p>x", "x x| a"},
		{"i if i| i", "<alt+a>n", "n if n| n"},
		{"‹a\nbb\nc\n|d", "<alt+l>;", "a;\nbb;\nc;|\nd"},
		{"‹a\nbb|", "<alt+l><esc>;", "a\nbb;|"},
		{"‹a\nbb|", "<alt+l><shift+home><ctrl+c><end>=<ctrl+v>", "a=a\nbb=bb|"},
		{"‹a b\ncc d|", "<alt+l><ctrl+w><backspace><enter>x", "a\nx\ncc\nx|"},
		{"‹a\nb|", "<alt+l>one<ctrl+z>!", "a!\nb!|"},
	} {
		open(t, "a.txt", c.text).press(c.keys).has(c.want)
	}
}

func TestCaretsByMouse(t *testing.T) {
	s := open(t, "a.txt", "|one\ntwo\nthree")
	for _, y := range []int{1, 2, 1} {
		s.send(tea.MouseClickMsg{X: 6, Y: y, Button: tea.MouseLeft, Mod: tea.ModCtrl})
		s.send(tea.MouseReleaseMsg{X: 6, Y: y})
	}
	s.shows("2 carets")
	s.press("!").has("!|one\ntwo\nt!hree")
}

func TestOthersSeeEveryCaret(t *testing.T) {
	me, other := pair(t, "|one\ntwo\nthree")
	plain := other.styleOf("two")
	me.press("<alt+shift+down><alt+shift+down>").host.sync()
	if seen := other.styleOf("two"); seen.Equal(&plain) {
		t.Error("the second caret does not show")
	}
	me.press("<esc>").host.sync()
	if seen := other.styleOf("two"); !seen.Equal(&plain) {
		t.Error("the second caret still shows")
	}
}

func TestTooManyCarets(t *testing.T) {
	s := open(t, "a.txt", strings.Repeat("a\n", 50_001))
	s.press("<alt+a>").shows("over the limit of 50000 carets")
	s.press("<ctrl+a><alt+l>").shows("over the limit of 50000 carets")
}

func BenchmarkKeyAt10000Carets(b *testing.B) {
	s := open(b, "a.txt", strings.Repeat("some words on a line\n", 10_000))
	s.press("<ctrl+a><alt+l>")
	for b.Loop() {
		s.press("x")
	}
}
