package ui

import (
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/text/layout"
)

func painter(width int) Painter {
	return Painter{layout.Metrics{Method: ansi.WcWidth, TabWidth: 4}, NewTheme("plain", colorprofile.ASCII, true), width}
}

func TestSpread(t *testing.T) {
	for _, c := range []struct{ left, right, want string }{
		{"ab", "yz", "ab      yz"},
		{"abcdefghijk", "yz", "abcdefg…yz"},
		{"日本語日本語", "yz", "日本語… yz"},
		{"\x1b[2J", "", "^[[2J     "},
	} {
		if got := painter(10).Spread(Pen{}, []Piece{{Text: c.left}}, []Piece{{Text: c.right}}); got != c.want {
			t.Errorf("%q and %q give %q, want %q", c.left, c.right, got, c.want)
		}
	}
}

func TestShortenPaths(t *testing.T) {
	const path = "/home/someone/src/project/main.go"
	for _, c := range []struct {
		sentence string
		width    int
		want     string
	}{
		{"open " + path + ": no", 42, "open " + path + ": no"},
		{"open " + path + ": no", 30, "open …/src/project/main.go: no"},
		{"open " + path + ": no", 5, "open …roject/main.go: no"},
		{path + " is now " + path, 45, "…project/main.go is now …/src/project/main.go"},
		{`C:\日本語日本語日本語\日本語.txt is gone`, 24, `…本語\日本語.txt is gone`},
		{"a_long_word_that_is_no_path stays", 10, "a_long_word_that_is_no_path stays"},
	} {
		if got := painter(80).ShortenPaths(c.sentence, c.width); got != c.want {
			t.Errorf("%q in %d columns is %q, want %q", c.sentence, c.width, got, c.want)
		}
	}
}

func TestBarDropsTheHighestRankFirst(t *testing.T) {
	for width, want := range map[int]string{16: " a  bb       cc ", 8: " a   cc ", 4: " a  "} {
		segments := []Segment{{Piece: Piece{Text: "a"}}, {Rank: 2, Piece: Piece{Text: "bb"}}, {Rank: 1, Right: true, Piece: Piece{Text: "cc"}}}
		if got := ansi.Strip(painter(width).Bar(segments)); got != want {
			t.Errorf("at %d it is %q, want %q", width, got, want)
		}
	}
}
