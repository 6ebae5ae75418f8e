package layout

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
)

func layOut(doc *buffer.Buffer, wrap int) *Layout {
	l := new(Layout)
	l.Use(doc, metrics, wrap)
	return l
}

func TestRows(t *testing.T) {
	for _, c := range []struct {
		name, text string
		wrap       int
		want       []string
	}{
		{"no text", "", 6, []string{""}},
		{"no wrapping", "one two three\n\nx\n", 0, []string{"one two three", "", "x", ""}},
		{"an exact fit", "abcdef\ng", 6, []string{"abcdef", "g"}},
		{"after a space", "one two three", 6, []string{"one ", "two ", "three"}},
		{"one space hangs", "abcdef  g", 6, []string{"abcdef ", " g"}},
		{"a long word", "abcdefghijklm", 6, []string{"abcdef", "ghijkl", "m"}},
		{"no row that is mostly empty", "a bcdefghijk", 9, []string{"a bcdefgh", "ijk"}},
		{"wide characters stay whole", "a日本語", 6, []string{"a日本", "語"}},
		{"narrower than a character", "日本", 1, []string{"日", "本"}},
	} {
		doc := buffer.New(c.text)
		l := layOut(doc, c.wrap)
		var down, up []string
		for i := range c.want {
			below, above := l.Step(l.RowAt(0), i), l.Step(l.RowAt(doc.Len()), i+1-len(c.want))
			down, up = append(down, doc.Slice(below.Start, below.End)), append(up, doc.Slice(above.Start, above.End))
		}
		if !slices.Equal(down, c.want) || !slices.Equal(up, c.want) {
			t.Errorf("%s: got %q going down and %q going up, want %q", c.name, down, up, c.want)
		}
		if first, last := l.RowAt(0), l.RowAt(doc.Len()); l.Step(first, 99) != last || l.Step(last, -99) != first {
			t.Errorf("%s: a long step does not stop at the text's ends", c.name)
		}
	}
}

func TestColumnAndOffset(t *testing.T) {
	for _, c := range []struct {
		name, text string
		wrap, col  int // a column of the first row
		at         buffer.Offset
		shownAt    int
	}{
		{"a letter", "abc", 0, 2, 2, 2},
		{"past the end", "abc\nd", 0, 9, 3, 3},
		{"inside a tab", "a\tb", 0, 3, 1, 1},
		{"after a tab", "a\tb", 0, 4, 2, 4},
		{"inside a wide character", "日本", 0, 3, 1, 2},
		{"after an accent", "e\u0301x", 0, 1, 2, 1},
		{"after a stand-in", "\x1bx", 0, 2, 1, 2},
		{"past a wrapped row", "abe\u0301def", 3, 9, 2, 2},
		{"far along plain text", strings.Repeat("a", 999) + "\tb", 0, 1000, 1000, 1000},
		{"far along wide text", strings.Repeat("日", 999), 0, 1801, 900, 1800},
	} {
		l := layOut(buffer.New(c.text), c.wrap)
		at, shownAt := l.OffsetAt(l.RowAt(0), c.col), l.Column(l.RowAt(0), c.at)
		if at != c.at || shownAt != c.shownAt {
			t.Errorf("%s: got position %d and column %d, want %d and %d", c.name, at, shownAt, c.at, c.shownAt)
		}
	}
}

func TestRememberedPlacesFollowEdits(t *testing.T) {
	pieces := []string{"", "a", " ", "word ", "\t", "日", "\u0301", "\n"}
	for _, wrap := range []int{0, 20} {
		r := rand.New(rand.NewPCG(1, 0))
		doc := buffer.New(strings.Repeat("some 日本 words\t", 200))
		l := layOut(doc, wrap)
		for i := range 200 {
			from := buffer.Offset(r.IntN(int(doc.Len()) - 3))
			change := buffer.Change{From: from, To: from + buffer.Offset(r.IntN(3)), Text: pieces[r.IntN(len(pieces))]}
			if err := doc.Apply(doc.Plan(1, change)); err != nil {
				t.Fatal(err)
			}
			l.Changed(from)
			fresh := layOut(doc, wrap)
			for _, at := range []buffer.Offset{from, doc.LineEnd(doc.LineOf(from)), doc.Len()} {
				row := fresh.RowAt(at)
				if l.RowAt(at) != row || l.Column(row, at) != fresh.Column(row, at) {
					t.Fatalf("wrap %d, edit %d: position %d is not where a fresh layout has it", wrap, i, at)
				}
			}
		}
	}
}
