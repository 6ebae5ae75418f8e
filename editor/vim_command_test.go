package editor

import (
	"testing"
)

func TestVimCommandLineEdits(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, keys, want, shown string }{
		{"a a\n b a\nc\n", ":%s/a/x/g<enter>", "x x\n |b x\nc\n", "3 substitutions on 2 lines"},
		{"c\na a\n b a\n", "x:%s/a/x/g<enter>u", "\n|a a\n b a\n", ""},
		{"a\na\na\n", "Vj:s/a/x/<enter>", "x\n|x\na\n", ""},
		{"a,b\n", `:s/,/\r/<enter>`, "a\n|b\n", ""},
		{"a a\n", ":s/a/x/gn<enter>", "|a a\n", "2 matches"},
		{"a a\n", ":s/a/x/gc<enter>", "|a a\n", "no flag c"},
		{"a\nb\nc\n", ":1,2d<enter>p", "c\n|a\nb\n", ""},
		{"a\nb\n", ":2y x<enter>\"xP", "|b\na\nb\n", ""},
		{"a\na\nb\na\n", "qq:s/a/x/<enter>jq9@q", "x\nx\n|b\na\n", "not found"},
		{"ab\n", "qq/z<enter>q" + "qQxq" + "@q", "|b\n", "not found"},
		{"aaa\n", ":s/a/x/<enter>/x<enter>:<up><enter>", "|xxa\n", ""},
		{"a b a b\n", "/b<enter>/a<enter>:1<enter>/<up><up><enter>", "a b a |b\n", ""},
	} {
		t.Run(c.keys, func(t *testing.T) {
			me, _ := openVim(t, c.text)
			me.press(c.keys).hasCursor(c.want)
			me.shows(c.shown)
		})
	}
}

func TestVimHighlightsMatchesUntilNoh(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one\nthree two\n")
	plain := me.styleOf("two")
	for _, c := range []struct {
		keys   string
		marked bool
	}{{"/tw.<enter>gg", true}, {":noh<enter>", false}, {"ngg", true}, {"/three<enter>gg", false}} {
		if style := me.press(c.keys).styleOf("two"); style.Equal(&plain) == c.marked {
			t.Errorf("after %q the highlight is not %t", c.keys, c.marked)
		}
	}
}
