package editor

import (
	"testing"

	"tted/editor/internal/tty"
)

func TestABurstGoesInAsItIs(t *testing.T) {
	s := newTestHost(t, "").join("a.go", Options{AutoClose: true})
	s.send(tty.Burst("if f( {\r\ty\r    z\r"))
	s.has("if f( {\n\ty\n    z\n|")
	s.press("<ctrl+z>").has("|")
}

func TestABurstAnswersPrompts(t *testing.T) {
	s := open(t, "a.txt", "|old words\nold words\n").press("<ctrl+r>")
	s.send(tty.Burst("old words\rnew words\ra"))
	if got := s.text.Slice(0, s.text.Len()); got != "new words\nnew words\n" {
		t.Errorf("the text is %q", got)
	}
	s.press("<ctrl+g>").send(tty.Burst("3\r  a\r  b"))
	s.has("new words\nnew words\n  a\n  b|")
}
