package conflicts_test

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature/conflicts"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/files"
	"tted/keymap"
)

const (
	merge              = "<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> topic\n"
	ours, theirs, both = "\t\n", "\t\t\n", "\t\t\t\n" // These keys pick from the menu.
)

// open has a peer write the text, since featuretest takes | for the caret.
func open(t *testing.T, text string) *featuretest.Editor {
	e := featuretest.New(t, "", editcmd.Register, files.Register, conflicts.Register)
	e.File.PeerEdit(buffer.Change{Text: text})
	return e.Poll()
}

func TestChoosingASideIsOneStepOfUndo(t *testing.T) {
	t.Parallel()
	diff3 := "<<<<<<< HEAD\nours\n||||||| 1a2b\nbase\n=======\ntheirs\n>>>>>>> topic\n"
	headings := "<<<<<<< HEAD\nInstall\n=======\n=======\nUpgrade\n=======\n>>>>>>> topic\n"
	for _, c := range []struct{ text, keys, want string }{
		{"a\n" + merge + "z", ours, "a\n|ours\nz"},
		{merge, theirs, "|theirs\n"},
		{merge, both, "|ours\ntheirs\n"},
		{diff3, ours, "|ours\n"},
		{diff3, theirs, "|theirs\n"},
		{diff3, both, "|ours\ntheirs\n"},
		{"<<<<<<< a\n=======\nx\n>>>>>>> b", ours, "|"},
		{"<<<<<<<<<< a\n" + merge + "==========\nx\n>>>>>>>>>> b\n", theirs, "|x\n"},
		{"<<<<<<< stray\n" + merge, ours, "<<<<<<< stray\n|ours\n"},
		{headings, ours, "|Install\n=======\n"},
		{headings, theirs, "|Upgrade\n=======\n"},
	} {
		e := open(t, c.text)
		e.Run(keymap.Clash).Keys(c.keys).WantText(c.want)
		if got := e.Run(keymap.Undo).Pane().Text().String(); got != c.text {
			t.Errorf("undo gave %q, want %q", got, c.text)
		}
	}
}

func TestWhatIsNoConflict(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"Install\n=======\n", "<<<<<<< a\nx\n>>>>>>> b\n", "<<<<<<<a\n=======\n>>>>>>>b\n", " " + merge} {
		open(t, text).Run(keymap.Clash).WantShown("there is no clash")
	}
	open(t, "<<<<<<< a\nx\n=======\ny\n=======\n>>>>>>> b\n").Run(keymap.Clash).WantShown("by hand")
}

func TestSteppingWraps(t *testing.T) {
	t.Parallel()
	e := open(t, merge+merge)
	e.WantShown("2 conflicts")
	e.Run(keymap.Clash).WantShown("Conflict 1 of 2, at line 1")
	e.Keys("\n").WantShown("Conflict 2 of 2, at line 6")
	e.Keys("\n").WantShown("Conflict 1 of 2")
	e.Keys(ours).WantShown("1 conflict:")
}

func TestAChoiceFollowsAPartnersEdits(t *testing.T) {
	t.Parallel()
	e := open(t, merge).Run(keymap.Clash)
	e.File.PeerEdit(buffer.Change{From: 17, To: 17, Text: "\nmore"})
	e.File.PeerEdit(buffer.Change{Text: "top\n"})
	e.Poll().Keys(ours).WantText("top\n|ours\nmore\n")

	e = open(t, merge+merge).Run(keymap.Clash).Keys("\t")
	e.File.PeerEdit(buffer.Change{To: buffer.Offset(len(merge))})
	e.Poll().WantShown("Someone has resolved")
	e.Keys("\n").WantText("|" + merge)
}

func TestMarkersAreColouredOnceTheyAreWhole(t *testing.T) {
	t.Parallel()
	e := open(t, merge[1:])
	coloured := func() bool {
		rows, _ := e.Pane().Draw(e.Paint)
		return strings.Contains(rows[2], "\x1b[") && strings.Contains(rows[3], "\x1b[")
	}
	if coloured() {
		t.Error("a broken conflict is coloured")
	}
	if e.Keys("<"); !coloured() {
		t.Error("a whole conflict is not coloured")
	}
}
