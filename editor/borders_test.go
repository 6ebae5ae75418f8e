package editor

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
)

func TestTwoPanesOnOneDocument(t *testing.T) {
	me, other := pair(t, "|"+strings.Repeat("line\n", 50)+"last")
	second := pane.New(me.m.pane().Doc(), &me.m.Panes)
	defer second.Close()
	second.View().Resize(30, 3, ansi.WcWidth)
	second.Select(second.Text().Len()-4, second.Text().Len())
	second.Settle()

	me.press("one<enter>")
	other.press("two<enter>")
	me.host.sync()
	second.Settle()
	if from, to := second.Selected(); second.Text().Slice(from, to) != "last" {
		t.Errorf("the second pane has %q selected", second.Text().Slice(from, to))
	}
	rows, cursor := second.Draw(me.m.paint)
	if last := ansi.Strip(rows[2]); !strings.Contains(last, "53 last") || cursor.Y != 2 {
		t.Errorf("the second pane ends in %q, with its cursor at %v", last, cursor)
	}

	me.must(second.Apply(edit.Insert(second.Input(), "end"), pane.Alone))
	me.press("!").has("one\ntwo\n!|" + strings.Repeat("line\n", 50) + "end")
}

func TestEditAtThreeSelections(t *testing.T) {
	me, other := pair(t, "a1 b22 c")
	text := me.text
	me.m.pane().PlaceAll([]buffer.Selection{edit.Select(text, 1, 2), edit.Select(text, 4, 6), edit.Select(text, 8, 8)}, 2)
	other.press("<end><left>_<home>_")
	me.host.sync()
	me.press("xy").has("_axy bxy _cxy|")
	me.press("<ctrl+z>")
	me.host.sync()
	if got := other.text.Slice(0, other.text.Len()); got != "_a1 b22 _c" {
		t.Errorf("one undo leaves %q", got)
	}
}
