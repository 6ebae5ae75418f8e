package editcmd

import (
	"errors"
	"testing"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/featuretest"
	"tted/internal/service/call"
	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/keymap"
)

// undoHost keeps the calls that it is given, for the test to answer.
type undoHost struct {
	session.Workspace
	calls []call.Request
}

func (h *undoHost) Call(r call.Request) call.Handle {
	h.calls = append(h.calls, r)
	return nil
}

func (h *undoHost) answer(t *testing.T, want edits.UndoRequest, answer edits.UndoAnswer) {
	t.Helper()
	if len(h.calls) != 1 {
		t.Fatalf("the host has %d calls", len(h.calls))
	}
	r := h.calls[0]
	h.calls = nil
	args, receive := r.Begin()
	if got := testkit.Must(call.Unpack[edits.UndoRequest](args)); got != want || !r.AfterEdits {
		t.Errorf("the host was asked for %+v, want %+v after the edits", got, want)
	}
	testkit.Must(receive(call.Pack(answer)))()
	r.End(nil, true)
}

// afterHostEdit has typed "a", had the host add ">" before it as edit 7, and typed "b".
func afterHostEdit(t *testing.T) (*featuretest.Editor, *undoHost) {
	e := featuretest.New(t, ".|", Register).Keys("a")
	host := &undoHost{Workspace: e.Workspace}
	e.Workspace = host
	e.File.PeerEdit(buffer.Change{Text: ">"})
	Record(&e.Poll().Editor, e.Pane().Doc(), &edits.Receipt{ID: 7, Others: []string{"b.txt"}})
	return e.Keys("b"), host
}

func TestTheHostsEditIsUndoneInItsPlaceAmongTyping(t *testing.T) {
	e, host := afterHostEdit(t)
	e.Run(keymap.Undo).WantText(">.a|")
	e.Run(keymap.Undo)
	host.answer(t, edits.UndoRequest{ID: 7}, edits.UndoAnswer{Receipt: edits.Receipt{Files: 2, Changes: 2, Touched: []edits.Touched{{Path: "a.txt", Seq: 4}}}})
	if !e.Poll().Pane().Doc().Editing() {
		t.Error("the next undo would not wait for the entry")
	}
	e.File.PeerEdit(buffer.Change{To: 1})
	if e.Poll().Pane().Doc().Editing() {
		t.Error("the next undo would still wait")
	}
	e.WantShown("undone in 2 files")
	e.Run(keymap.Undo).WantText(".|")
	e.Run(keymap.Redo).WantText(".a|")
	e.Run(keymap.Redo)
	host.answer(t, edits.UndoRequest{ID: 7, Redo: true}, edits.UndoAnswer{})
	e.Run(keymap.Redo).WantText(".ab|")
}

func TestAFileThatOpensLaterCanUndoTheHostsEdit(t *testing.T) {
	e, host := afterHostEdit(t)
	first := e.Pane().Doc()
	later := e.Tabs.Take(session.Opened{Path: "b.txt", Session: featuretest.NewSession("b.txt", "")})
	for _, hook := range e.Hooks.Status {
		hook(later, &session.Status{})
	}
	step, _ := later.History().Timeline().Next(false)
	if step == nil || step.ID != 7 {
		t.Fatalf("its next undo is %+v", step)
	}
	e.HostEdits.Answered(step, false, false, openFiles(&e.Editor))
	first.History().Undo(func(doc.Undone) {})
	if step, _ := first.History().Timeline().Next(false); step != nil || len(host.calls) > 0 {
		t.Error("the first file would undo it again")
	}
}

func TestARefusedUndoMakesWayAndALostOneCanBeRepeated(t *testing.T) {
	e, host := afterHostEdit(t)
	e.Run(keymap.Undo, keymap.Undo)
	host.calls[0].End(errors.New("the link is down"), true)
	host.calls = nil
	e.WantShown("the link is down")
	e.Run(keymap.Undo)
	host.answer(t, edits.UndoRequest{ID: 7}, edits.UndoAnswer{Refused: "it is forgotten"})
	e.WantShown("cannot undo: it is forgotten")
	e.Run(keymap.Undo).WantText(">.|")
}

func TestTheUserHearsOfChangesThatWereLeftOutUntilTheyUndoThatEdit(t *testing.T) {
	const warning = "left out 1 of 3 changes, as their text had changed"
	e, host := afterHostEdit(t)
	Record(&e.Editor, e.Pane().Doc(), &edits.Receipt{ID: 8, Changes: 2, Skipped: 1})
	Record(&e.Editor, e.Pane().Doc(), &edits.Receipt{ID: 9, Changes: 1})
	e.Run(keymap.Undo)
	host.answer(t, edits.UndoRequest{ID: 9}, edits.UndoAnswer{})
	e.Poll().WantShown(warning)
	e.Run(keymap.Undo)
	host.answer(t, edits.UndoRequest{ID: 8}, edits.UndoAnswer{Receipt: edits.Receipt{Changes: 1, Skipped: 1}})
	e.WantShown("undone, but for 1 change whose text has changed")
	if e.UI.Dismiss() {
		t.Error("the alert outlasts its edit")
	}
}
