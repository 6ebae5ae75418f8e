//go:build unix

package filter_test

import (
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/filter"
	"tted/editor/internal/text/edit"
	"tted/keymap"
	"tted/ttf"
)

func TestEachSelectionIsFilteredOnItsOwn(t *testing.T) {
	e := featuretest.New(t, "abc, de", filter.Register)
	text := e.Pane().Text()
	e.Pane().PlaceAll([]buffer.Selection{edit.Select(text, 0, 3), edit.Select(text, 5, 7)}, 0)
	e.Run(keymap.Filter).Keys("cut -c2-\n")
	if got := text.String(); got != "bc, e" {
		t.Errorf("the text is %q", got)
	}
}

func TestACommandThatFailsChangesNothing(t *testing.T) {
	e := featuretest.New(t, "a\n", filter.Register).Run(keymap.Filter).Keys("echo half; exit 3\n")
	e.WantText("|a\n")
	e.WantShown("failed, so nothing has changed")
}

func TestFilter(t *testing.T) {
	for _, c := range []struct{ text, command, want, says string }{
		{"c\nb\na\n", "sort", "a\nb\nc\n", "filtered through sort"},
		{"z\n‹c\nb|\na", "sort", "z\nb\nc\na", "filtered"},
		{"a\n", "cat", "a\n", "changed nothing"},
		{"a" + ttf.RawByte(0xFF) + "\n", "LC_ALL=C tr a b", "b" + ttf.RawByte(0xFF) + "\n", "filtered"},
		{"a\n", "cat /no/such/file", "a\n", "No such file"},
	} {
		e := featuretest.New(t, c.text, filter.Register, editcmd.Register)
		e.Paint.Width = 200
		before := e.File.Text().String()
		e.Run(keymap.Filter).Keys(c.command + "\n").WantShown(c.says)
		if got := e.File.Text().String(); got != c.want {
			t.Errorf("%s on %q gives %q", c.command, c.text, got)
		}
		if got := e.Run(keymap.Undo).File.Text().String(); got != before {
			t.Errorf("undoing %s gives %q", c.command, got)
		}
	}
}
