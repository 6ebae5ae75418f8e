package ui

import (
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// textOf returns rows without their styles and the spaces at their ends.
func textOf(rows []string) (text []string) {
	for _, row := range rows {
		text = append(text, strings.TrimRight(ansi.Strip(row), " "))
	}
	return text
}

func TestCompose(t *testing.T) {
	const family = "👩‍👩‍👧" // The painter measures six columns, and Lip Gloss two.
	for name, c := range map[string]struct {
		frame  []string
		popups []Popup
		want   []string
	}{
		"in the middle":    {[]string{"abcdef", "ghijkl"}, []Popup{{2, 1, 2, []string{"XY"}}}, []string{"abcdef", "ghXYkl"}},
		"a short row":      {[]string{"abcdef"}, []Popup{{1, 0, 3, []string{"X"}}}, []string{"aX  ef"}},
		"later on top":     {[]string{"abcdef"}, []Popup{{1, 0, 3, []string{"XXX"}}, {2, 0, 1, []string{"Y"}}}, []string{"aXYXef"}},
		"over the edges":   {[]string{"ab"}, []Popup{{6, -1, 4, []string{"1234", "5678", "9012"}}}, []string{"ab    56"}},
		"half a character": {[]string{"日本語"}, []Popup{{1, 0, 2, []string{"XY"}}}, []string{" XY 語"}},
		"a joined emoji":   {[]string{family + "ab"}, []Popup{{6, 0, 1, []string{"X"}}}, []string{family + "Xb"}},
		"no rows":          {[]string{"ab"}, []Popup{{Width: 8}}, []string{"ab"}},
	} {
		painter(8).Compose(c.frame, c.popups)
		if got := textOf(c.frame); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestPopupAtCaret(t *testing.T) {
	type place struct{ x, y, rows int }
	for name, c := range map[string]struct {
		x, y, rows int
		want       place
	}{
		"below":              {3, 2, 4, place{3, 3, 4}},
		"above":              {3, 8, 4, place{3, 4, 4}},
		"moved left":         {18, 2, 4, place{14, 3, 4}},
		"cut to fit below":   {0, 3, 9, place{0, 4, 6}},
		"cut to fit above":   {0, 7, 9, place{0, 0, 7}},
		"caret under a list": {0, 12, 2, place{0, 8, 2}},
	} {
		popup := Area{Height: 10, Caret: tea.NewCursor(c.x, c.y)}.AtCaret(painter(20), 6, make([]string, c.rows))
		if got := (place{popup.X, popup.Y, len(popup.Rows)}); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
