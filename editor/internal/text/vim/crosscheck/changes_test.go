package crosscheck

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/text/vim"
)

// The wanted texts are Neovim's. In each, "|" stands before the cursor's character.
func TestUndoAndRepeatFollowNeovim(t *testing.T) {
	for _, c := range []struct{ text, keys, want string }{
		{"|a\nb", "2Sx<Esc>u", "a\n|b"},
		{"a\n|b", "ckx<Esc>u", "a\n|b"},
		{"|\t", "SE<Esc>u<C-r>", "|\tE"},
		{"straß|e", "Owordword<Esc>u<C-r>", "wordwo|rd\nstraße"},
		{"7\n|7(\nx", "I<C-w><Esc>u<C-r>", "77(\n|x"},
		{"|7", "I <C-w><Esc>u", " |7"},
		{"|o", "<C-x>sweb<Esc>2u<C-r>", "|o"},
		{"|x tw", "A<C-w> <C-w><Esc>", "x| "},
		{"|a\nb\nc", "G3Jgg.", "a| b\nc"},
		{"|\n\n\n", "qq<C-a>jq@q", "\n\n|\n"},
		{"|a\nb", "3J.", "a| b"},
		{"|\t", "cG日本<Esc>i1<CR><Esc>", "\t日1\n|\t本"},
	} {
		before, after, _ := strings.Cut(c.text, "|")
		e := newEditor(new(vim.Machine), testCase{Lines: strings.Split(before+after, "\n")})
		e.caret = buffer.Offset(len([]rune(before)))
		e.feed(c.keys)
		if got := e.text.Slice(0, e.caret) + "|" + e.text.Slice(e.caret, e.text.Len()); got != c.want+"\n" {
			t.Errorf("%s on %q gave %q, want %q", c.keys, c.text, got, c.want)
		}
	}
}
