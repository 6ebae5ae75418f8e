package changes_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/keys"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/keymap"
)

// changed has a deletion before its first line, two added lines, a changed one, and a deletion after its last.
func changed(t *testing.T, before ...func(*feature.Editor)) *editor {
	t.Parallel()
	e := newEditor(t, "a\nb\nc\nd\ne\nf\ng", before...)
	e.sendMarks(e.mark(api.Deleted, 1, 1, ada), e.mark(api.Added, 2, 3, ada), e.mark(api.Changed, 5, 5, disk), e.mark(api.Deleted, 8, 8, ada))
	return e
}

func TestWithoutColoursAMarkHasItsKindAndAuthor(t *testing.T) {
	changed(t, func(e *feature.Editor) { e.Panes.Plain = true }).wantSigns(2, "▔a+a+a  ~*  ▁a")
}

func TestMarksMoveWithTheText(t *testing.T) {
	e := changed(t)
	e.wantSigns(1, "▔++ ~ ▁")
	e.File.PeerEdit(buffer.Change{From: 7, To: 7, Text: "\nx"})
	e.Poll()
	e.wantSigns(1, "▔++  ~ ▁")
	e.File.PeerEdit(buffer.Change{From: 4, To: 6})
	e.Poll()
	e.wantSigns(1, "▔+  ~ ▁")
	e.File.PeerEdit(buffer.Change{From: 2, To: 4})
	e.Poll()
	e.wantSigns(1, "▔  ~ ▁")
}

func TestALineKeepsItsMarkWhileItIsEmptiedAndTypedOn(t *testing.T) {
	e := changed(t)
	e.Pane().GoTo(2, 2)
	e.Run(keymap.Backspace)
	e.wantSigns(1, "▔++ ~ ▁")
	e.Keys("new")
	e.wantSigns(1, "▔++ ~ ▁")
}

func TestOwnEditsAreMarkedUntilTheHostHasThem(t *testing.T) {
	t.Parallel()
	e := newEditor(t, "a|\nb\nc\nd\ne\n")
	e.File.State.Unsent = 1
	e.Run(keymap.Newline).Keys("x").Run(keymap.Down, keymap.Down).Keys("y").Run(keymap.Down, keymap.DropLines)
	e.wantSigns(1, " + ~▔")
	e.sendMarks()
	e.wantSigns(1, " + ~▔")
	e.File.State.Unsent = 0
	e.sendMarks(e.mark(api.Added, 2, 2, ada))
	e.wantSigns(1, " +")
}

func TestHeldLinesAreMarkedAsAdded(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, keys, want string }{
		{"a\n|", "\nb\nc\n", " +++"},
		{"a\n|", "b\n  c\n\nd", " ++++"},
		{"a|\n", "\nb\n", " ++"},
		{"a|\n\nb\n", "\nc", " +"},
		{"  a|\nb\n", "\n\nc", " ++"},
	} {
		e := newEditor(t, c.text)
		e.File.State.Unsent = 1
		for _, key := range c.keys {
			if key == '\n' {
				e.Run(keymap.Newline)
			} else {
				e.Keys(string(key))
			}
		}
		e.wantSigns(1, c.want)
	}
}

func TestBothPartsOfAHeldLineThatIsSplitAreAdded(t *testing.T) {
	t.Parallel()
	e := newEditor(t, "a\n|")
	e.File.State.Unsent = 1
	e.Keys("bc").Run(keymap.Left, keymap.Newline, keymap.Newline)
	e.wantSigns(1, " +++")
}

func TestAHeldMarkStaysOnItsLineAndGoesWithIt(t *testing.T) {
	t.Parallel()
	e := newEditor(t, "a|\nb\nc\n")
	e.File.State.Unsent = 1
	e.Run(keymap.Newline).Keys("x").Run(keymap.Up, keymap.Newline)
	e.wantSigns(1, " ++")
	e.Run(keymap.Backspace)
	e.wantSigns(1, " +")
}

func TestALineOpenedAboveAMarkDoesNotTakeIt(t *testing.T) {
	e := changed(t)
	e.Pane().GoTo(4, 2)
	e.Run(keymap.Newline)
	e.wantSigns(1, "▔++ +~ ▁")
}

func TestMarksAreAskedForAgainIfTheHostSaysNothingOfMovedLines(t *testing.T) {
	e := changed(t)
	first := e.calls[api.Marks.Name]
	e.File.PeerEdit(buffer.Change{From: 8, To: 10})
	e.File.PeerEdit(buffer.Change{From: 8, To: 8, Text: "e\n"})
	e.Pane().Doc().Poll()
	for _, hook := range e.Hooks.Settle {
		hook()
	}
	_, timers := e.UI.Loop().Take()
	for _, timer := range timers {
		timer.Run()()
	}
	if e.Settle(); e.calls[api.Marks.Name] == first {
		t.Error("the marks were not asked for again")
	}
}

func TestAListWaitsForItsEdits(t *testing.T) {
	e := changed(t)
	e.send(api.Marks.Name, api.MarksPart{Seq: 1, Marks: []api.Mark{{Kind: api.Added, To: 1}}, Authors: authors, Last: true})
	e.Poll()
	e.wantSigns(1, "▔++ ~ ▁")
	e.File.PeerEdit(buffer.Change{Text: "x\n"})
	e.Poll()
	e.wantSigns(1, "+")
}

func TestAMarkWithNoAuthorIsRefused(t *testing.T) {
	part := api.MarksPart{Marks: []api.Mark{{Kind: api.Added, Author: 2}}, Authors: authors}
	if _, err := changed(t).calls[api.Marks.Name].receiver(call.Pack(part)); !errors.Is(err, call.ErrMalformed) {
		t.Errorf("the error is %v", err)
	}
}

func TestAnOlderHostLeavesTheBarsOfWhoEdited(t *testing.T) {
	t.Parallel()
	e := newEditor(t, "a\nb")
	e.File.State.People = []session.Person{{Site: 1, Name: "me", Role: session.Owner}}
	e.calls[api.Marks.Name].End(errors.New("the host is too old"), true)
	e.Keys("x").Run(keymap.NextChange).WantShown("the host is too old")
	e.wantSigns(1, "▎")
}

func TestSteppingWraps(t *testing.T) {
	e := changed(t)
	e.Run(keymap.NextChange).WantShown("change 2 of 4, by ada;")
	e.Run(keymap.NextChange).WantShown("change 3 of 4, on disk;")
	e.WantText("a\nb\nc\nd\n|e\nf\ng")
	e.Run(keymap.NextChange, keymap.NextChange).WantShown("change 1 of 4, by ada (wrapped)")
	e.Run(keymap.PreviousChange).WantShown("change 4 of 4")
	e.sendMarks()
	e.Run(keymap.NextChange).WantShown("no changes")
}

func TestOldLinesShowInPlace(t *testing.T) {
	e := changed(t)
	e.Pane().GoTo(4, 1)
	e.Run(keymap.ShowChange)
	old := api.Line{Kind: api.Deleted, Text: "o\tld\x1b[2J", When: time.Now().Add(-5 * time.Minute).Unix()}
	e.answer(api.Diff.Name, api.DiffPart{Authors: authors, Hunks: []api.Hunk{{Old: 8, Added: 1, Authors: []int{disk, ada}, Lines: []api.Line{old}}}})
	rows := e.Rows()
	at := slices.IndexFunc(rows, func(row string) bool { return strings.HasPrefix(row, " Change 3 of 4 by ada and on disk, 5 min ago") })
	if at < 1 || rows[at-1] != "   4 d" || !strings.HasPrefix(rows[at+1], "-  9 o   ld") || !strings.HasSuffix(rows[at+1], "[2J") || rows[at+2] != "~  5 e" {
		t.Fatalf("the rows are\n%s", strings.Join(rows, "\n"))
	}
	e.UI.Key(keys.Press{Action: keymap.PreviousChange})
	if asked := testkit.Must(call.Unpack[api.DiffRequest](e.calls[api.Diff.Name].args)); asked.At.From != 2 {
		t.Errorf("stepping back asked for %+v", asked.At)
	}
	if e.Keys("x").WantText("a\nx|b\nc\nd\ne\nf\ng"); e.UI.Dialog() != nil {
		t.Error("typing left the old lines open")
	}
}

func TestRevertingSelectedLinesIsOneStepOfUndo(t *testing.T) {
	e := changed(t)
	e.Pane().Select(2, 4)
	e.Run(keymap.RevertChange)
	asked := testkit.Must(call.Unpack[api.RevertRequest](e.calls[api.Revert.Name].args))
	if *asked.At != (api.Range{From: 2, To: 3}) || !asked.OnlyLines || !e.calls[api.Revert.Name].AfterEdits {
		t.Errorf("it asked for %+v at %+v", asked, asked.At)
	}
	e.File.PeerEdit(buffer.Change{From: 2, To: 4})
	e.answer(api.Revert.Name, api.Reverted{Lines: 1, Receipt: &edits.Receipt{ID: 7, Touched: []edits.Touched{{Path: "a.txt", Seq: 1}}}})
	e.WantShown("reverted 1 line")
	e.Run(keymap.Undo)
	if undo := testkit.Must(call.Unpack[edits.UndoRequest](e.calls[edits.Undo.Name].args)); undo.ID != 7 {
		t.Errorf("undo asked for %+v", undo)
	}
}

func TestAViewerCannotRevert(t *testing.T) {
	e := changed(t)
	e.File.State.Role = session.Viewer
	e.Poll().Run(keymap.RevertChange).WantShown("you can only view")
}

func TestTheStatusLineNamesTheBranch(t *testing.T) {
	e := changed(t)
	e.send(api.Branch.Name, api.Repository{Branch: "topic", Doing: "merging"})
	e.WantShown("on topic, merging")
}

// BenchmarkKey times a key and its frame in the middle of 100,000 lines, by the number of marks.
func BenchmarkKey(b *testing.B) {
	const lines = 100_000
	for _, count := range []int{0, 50, 50_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			e := newEditor(b, strings.Repeat("a line of text\n", lines))
			var marks []api.Mark
			for i := range count {
				line := lines/2 - count + 2*i + 1
				marks = append(marks, e.mark(api.Changed, line, line, ada))
			}
			e.sendMarks(marks...)
			e.Pane().GoTo(lines/2, 1)
			for b.Loop() {
				e.Keys("x").Pane().Draw(e.Paint)
				e.Run(keymap.Backspace)
			}
		})
	}
}
