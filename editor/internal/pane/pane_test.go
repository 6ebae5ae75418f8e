package pane_test

import (
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/keymap"
)

func fixedGutter(column pane.Column, width int, textByLine ...string) pane.Gutter {
	return pane.Gutter{
		Column: column,
		Width:  func(*doc.Doc) int { return width },
		Draw:   func(_ ui.Painter, cell pane.GutterCell) ui.Piece { return ui.Piece{Text: textByLine[cell.Line]} },
	}
}

func TestGuttersShareAColumnAndAreMadeSafe(t *testing.T) {
	e := featuretest.New(t, "one\ntwo\nthree")
	e.Panes.Gutters = []pane.Gutter{
		fixedGutter(pane.NumberColumn, 3, "1", "toolong", "\x1b"),
		fixedGutter(pane.SignColumn, 1, "E", "", ""),
		fixedGutter(pane.SignColumn, 2, "++", "++", ""),
	}
	want := []string{" E  1 one", "++too two", "   ^[ three"}
	if got := e.Settle().Rows()[:3]; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, cursor := e.Pane().Draw(e.Paint); cursor.X != 6 {
		t.Errorf("the cursor is in column %d", cursor.X)
	}
}

func TestGuttersAndHighlightsChangeWithoutAnEdit(t *testing.T) {
	e := featuretest.New(t, "one\ntwo")
	signs := []string{"", ""}
	var highlights []pane.Highlight
	e.Panes.Gutters = []pane.Gutter{fixedGutter(pane.SignColumn, 1, signs...)}
	e.Panes.Highlighters = []pane.Highlighter{func(*ui.Theme, *doc.Doc, buffer.Offset, buffer.Offset) []pane.Highlight { return highlights }}
	secondRow := func() string {
		rows, _ := e.Settle().Pane().Draw(e.Paint)
		return rows[1]
	}
	plain := secondRow()

	highlights = []pane.Highlight{{From: 4, To: 7, Pen: e.Paint.Theme.Match}}
	if secondRow() == plain {
		t.Error("the highlight does not show")
	}
	highlights = nil
	if got := secondRow(); got != plain {
		t.Errorf("the highlight stays: %q", got)
	}
	signs[1] = "E"
	if got := secondRow(); got != "E two" {
		t.Errorf("the row is %q", got)
	}
}

func TestTheCaretKeepsItsColumnOverAShortLine(t *testing.T) {
	featuretest.New(t, "abc|d\na\nabcd").Run(keymap.Down, keymap.Down).WantText("abcd\na\nabc|d")
}

func TestAnEditAboveTheViewMovesNothing(t *testing.T) {
	e := featuretest.New(t, strings.Repeat("line\n", 50)+"last|")
	e.File.PeerEdit(buffer.Change{Text: "new\nnew\n"})
	if rows := e.Poll().Rows(); rows[len(rows)-1] != "last" {
		t.Errorf("the view shows %q", rows)
	}
}
