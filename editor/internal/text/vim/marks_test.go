package vim

import (
	"slices"
	"testing"

	"tted/editor/internal/text/vim/ex"
)

func TestMarksAndSelectionsFollowOwnEditsAsInVim(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, keys, want string }{
		{"ab|c\n", "ma0ixy<Esc>`a", "xy|abc\n"},
		{"a\n  b|c\n", "makJ0`a", "a b|c\n"},
		{"|a\nb\n", "maVpj`a", "|b\n"},
		{"abc\nd|ef\nghi\n", "v<Esc>ddgvd", "abc\ng|i\n"},
		{"abc\nd|ef\n", "v<Esc>ddgvd<Esc>", "a|bc\n"},
		{"|ab cd\n", "yewvp0gvU", "ab |ABd\n"},
		{"(a|b)\nc\n", "yi(j``", "(a|b)\nc\n"},
		{"|a\nbcd\n", "$v<Esc>j", "a\n|bcd\n"},
		{"ab|c\n\td\nabc\n", "<C-v>jjIx<BS><Esc>0", "|abc\n\td\nabc\n"},
		{"|abcde\n", "lVlAX<Esc>", "abc|Xde\n"},
		{"abc\nd|ef\n", "vkAX<Esc>", "abc\n|Xdef\n"},
		{"abc\nd|ef\n", "VkIX<Esc>", "a|Xbc\ndef\n"},
		{"|\ta\n0123456789\n", "Vo<Esc>j", "\ta\n0123456|789\n"},
	} {
		open(c.text).press(c.keys).expect(t, c.keys, c.want)
	}
}

func TestSubstituteMovesTheCaretAndMarksAsInVim(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, line, after, want string }{
		{" ab|c\n", "s/b//n", "", " |abc\n"},
		{"ab|c\n", "s/a/xyz/", "`a", "xy|zbc\n"},
		{"a|b\ncb\n", "%s/b/x/", "``", "a|x\ncx\n"},
		{"ab|c\n", `s/a/\r/`, "`a", "|\nbc\n"},
		{"|a\nb\nc\n", `1,2s/\n//`, "", "ab|c\n"},
	} {
		e := open(c.text).press("ma")
		parsed, err := ex.Parse(c.line, ex.Env{Ctx: t.Context(), Text: e.text, Caret: e.Caret(), Memory: e.Patterns()})
		s, ok := parsed.(*ex.Substitute)
		if !ok {
			t.Fatalf("%s gave %v, %v", c.line, parsed, err)
		}
		var result ex.Result
		changes := slices.Collect(s.Changes(t.Context(), e.text, &result))
		e.Substitute(e, s, changes, result)
		e.press(c.after).expect(t, c.line+c.after, c.want)
	}
}
