package layout

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/ttf"
)

var metrics = Metrics{Method: ansi.GraphemeWidth, TabWidth: 4}

func TestSafe(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "",
		"plain 日本 e\u0301":            "plain 日本 e\u0301",
		"👩\u200d👧":                    "👩\u200d👧",
		"\ta\tb":                      "    a   b",
		"日\tb":                        "日  b",
		"\x1b[2J\r\n\x00\x7f":         "^[[2J^M^J^@^?",
		"\u009b\u202e\u2028":          "<U+009B><U+202E><U+2028>",
		"\u0301a":                     "<U+0301>a",
		"a\xff":                       "a<?>",
		"a" + ttf.RawByte(0xE9) + "b": "a<E9>b",
	} {
		if got := metrics.Safe(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestHeadAndTail(t *testing.T) {
	for _, c := range []struct {
		text       string
		width      int
		head, tail string
	}{
		{"abcd", 4, "abcd", "abcd"},
		{"abcde", 4, "abc…", "…cde"},
		{"abcde", 1, "…", "…"},
		{"日本語", 6, "日本語", "日本語"},
		{"日本語", 4, "日…", "…語"},
		{"e\u0301e\u0301e\u0301", 2, "e\u0301…", "…e\u0301"},
		{"\x1bab\x1b", 4, "^[a…", "…b^["},
	} {
		head, tail := metrics.Head(c.text, c.width, "…"), metrics.Tail(c.text, c.width)
		if head != c.head || tail != c.tail {
			t.Errorf("%q in %d: got %q and %q, want %q and %q", c.text, c.width, head, tail, c.head, c.tail)
		}
	}
}

func TestAround(t *testing.T) {
	for _, c := range []struct {
		name, text   string
		at, from, to buffer.Offset
	}{
		{"no text", "", 0, 0, 0},
		{"a letter", "abc", 1, 1, 2},
		{"an accent", "ae\u0301b", 2, 1, 3},
		{"a joined emoji", "a👩\u200d👧b", 2, 1, 4},
		{"a line break", "a\n\u0301", 1, 1, 2},
		{"the end", "a", 1, 1, 1},
		{"far along a row of flags", strings.Repeat("🇫🇷", 200), 301, 300, 302},
	} {
		if from, to := Around(buffer.New(c.text), c.at); from != c.from || to != c.to {
			t.Errorf("%s: got %d to %d, want %d to %d", c.name, from, to, c.from, c.to)
		}
	}
}

func TestDecomposedHangulIsAsWideAsTheTerminalDrawsIt(t *testing.T) {
	for _, c := range []struct {
		text, drawn   string
		glyphs, width int
	}{
		{"\u1112\u1161\u11ab\u1100\u1173\u11af", "\ud55c\uae00", 2, 4},
		{"\ud558\u11abx", "\ud55cx", 2, 3},
		{"\u1112\u119e\u11ab", "\u1112<U+119E><U+11AB>", 1, 18},
		{"a\u1161", "a<U+1161>", 2, 9},
		{"\uac00\ud7cb", "\uac00<U+D7CB>", 1, 10},
		{"\U0001D158\U0001D165", "\U0001D158<U+1D165>", 1, 10},
	} {
		m := Metrics{Method: ansi.WcWidth, TabWidth: 4}
		glyphs, width := m.glyphsOf(c.text)
		if drawn := m.Safe(c.text); drawn != c.drawn || len(glyphs) != c.glyphs || width != c.width {
			t.Errorf("%+q: %+q, %d glyphs, %d cells", c.text, drawn, len(glyphs), width)
		}
	}
}
