package diffview

import (
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/loop"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
)

func draw(v *View, width, height int) []string {
	p := ui.Painter{Theme: ui.NewTheme("", colorprofile.ANSI256, true), Metrics: layout.Metrics{TabWidth: 4}, Width: width}
	return strings.Split(ansi.Strip(strings.Join(v.Draw(p, height, true), "\n")), "\n")
}

func TestAnyTextIsSafeAndFitsAnyWidth(t *testing.T) {
	var v View
	v.Show(New("a", []Hunk{{Lines: []Line{{Kind: Removed, Text: "\t\x1b[2J"}, {Kind: Added, Text: strings.Repeat("界", 90) + "$"}}}}), Place{})
	for _, width := range []int{20, 79, 121} {
		rows := draw(&v, width, 30)
		if all := strings.Join(rows, ""); !strings.Contains(all, "^[") || strings.Count(all, "界") != 90 || !strings.Contains(all, "$") {
			t.Errorf("at %d columns, text is missing from %q", width, rows)
		}
		if v.SideBySide() != (width > 120) || slices.ContainsFunc(rows, func(row string) bool { return row != "" && ansi.StringWidth(row) != width }) {
			t.Errorf("at %d columns, the layout is wrong: %q", width, rows)
		}
	}
}

func TestAChangeAboveDoesNotMoveTheText(t *testing.T) {
	read := Hunk{Old: 50, New: 50, Lines: []Line{{Text: "a"}, {Kind: Added, Text: "b"}, {Kind: Added, Text: "c"}}}
	var v View
	v.Show(New("a", []Hunk{read}), Place{})
	draw(&v, 60, 8)
	v.Move(3)
	read.New++
	v.Show(New("a", []Hunk{{Lines: []Line{{Kind: Added, Text: "new"}}}, read}), v.Place())
	if rows := draw(&v, 60, 8); !strings.HasPrefix(rows[3], "›   54 + c") {
		t.Errorf("the cursor's line has moved: %q", rows)
	}
}

func TestOnlyLinesNearTheScreenAreColoured(t *testing.T) {
	lines := []Line{{Kind: Removed, Text: "x = old"}, {Kind: Added, Text: "x = new"}}
	var v View
	v.Show(New("a.txt", []Hunk{{Lines: append(lines, make([]Line, 10000)...)}}), Place{})
	l := loop.New(t.Context(), nil)
	v.Settle(l)
	_, tasks := l.Take()
	tasks[0].Run()()
	if n, at := len(v.colors.styles), slices.Index(v.colors.styles[1].changed, true); n > 200 || at != 4 {
		t.Errorf("%d lines are coloured, and the changed word starts at %d", n, at)
	}
}
