package editcmd_test

import (
	"testing"

	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/featuretest"
	"tted/keymap"
)

func TestCuttingAndPasting(t *testing.T) {
	for _, c := range []struct {
		text    string
		actions []keymap.Action
		want    string
	}{
		{"‹a|b", []keymap.Action{keymap.Cut, keymap.Right, keymap.Paste}, "ba|"},
		{"a|b\nc", []keymap.Action{keymap.Copy, keymap.Paste}, "ab\na|b\nc"},
		{"|a\nb\nc\nd", []keymap.Action{keymap.CutLines, keymap.CutLines, keymap.Down, keymap.Paste}, "c\na\nb\n|d"},
		{"|a\nb\nc\nd", []keymap.Action{keymap.CutLines, keymap.Down, keymap.CutLines, keymap.Paste}, "b\nc\n|d"},
	} {
		featuretest.New(t, c.text, editcmd.Register).Run(c.actions...).WantText(c.want)
	}
}

func TestUndoTakesBackAWordAtATime(t *testing.T) {
	e := featuretest.New(t, "", editcmd.Register).Keys("one two")
	e.Run(keymap.Undo).WantText("one |")
	e.Run(keymap.Undo).WantText("|")
	e.Run(keymap.Undo).WantShown("nothing of yours to undo")
}
