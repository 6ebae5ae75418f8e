package review

import (
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/keymap"
)

// host keeps the latest call of each service.
type host struct {
	session.Workspace
	call.Handle
	role  session.Role
	calls map[string]call.Request
}

func (h *host) Status() session.Status { return session.Status{Role: h.role} }
func (h *host) Cancel()                {}

func (h *host) Call(r call.Request) call.Handle {
	h.calls[r.Service] = r
	return h
}

func (h *host) answer(service string, answer any) {
	_, receive := h.calls[service].Begin()
	apply, _ := receive(call.Pack(answer))
	apply()
	h.calls[service].End(nil, true)
}

func start(t *testing.T, role session.Role) (*featuretest.Editor, *host) {
	h := &host{role: role, calls: map[string]call.Request{}}
	return featuretest.New(t, "one\ntwo\n", func(e *feature.Editor) {
		h.Workspace, e.Workspace = e.Workspace, h
		Register(e)
	}), h
}

var (
	bob     = []api.Author{{Name: "bob"}}
	changed = api.File{Path: "a.txt", Kind: api.Changed, Added: 1, Authors: bob}
	list    = api.ReviewPart{Files: []api.File{changed}, Last: true}
	diff    = api.DiffPart{File: changed, Authors: bob, Plan: 7, Hunks: []api.Hunk{{
		Old: 1, New: 1, Authors: []int{0}, Lines: []api.Line{{Text: "one"}, {Kind: api.Added, Text: "two", Goes: true}},
	}}}
)

func TestEnterGoesToTheChange(t *testing.T) {
	e, h := start(t, session.Viewer)
	e.Run(keymap.Review)
	h.answer(api.Review.Name, list)
	e.Settle()
	h.answer(api.Diff.Name, diff)
	e.Settle().WantShown("line 2 · bob")
	e.Keys("t").WantShown("you can only look")
	e.Keys("\n").WantText("one\n|two\n")
}

func TestOnlyYTakesBackWhatHasBeenShown(t *testing.T) {
	e, h := start(t, session.Writer)
	e.Run(keymap.TakeBack)
	h.answer(api.Review.Name, list)
	e.Keys("\ny")
	h.answer(api.Diff.Name, diff)
	e.Settle().WantShown("Take back 1 line of bob's?")
	e.Keys("\n\n")
	if _, asked := h.calls[api.Revert.Name]; asked {
		t.Fatal("Enter, or a y before the preview, took changes back")
	}
	e.Keys("y")
	args, _ := h.calls[api.Revert.Name].Begin()
	if got, _ := call.Unpack[api.RevertRequest](args); got != (api.RevertRequest{Path: "a.txt", Author: "bob", Plan: 7}) {
		t.Errorf("the request is %+v", got)
	}
	h.answer(api.Revert.Name, api.Reverted{Kept: []api.Kept{{Path: "a.txt", Line: 1, Why: "alice also changed it"}}})
	e.Settle().WantShown("a.txt:2  alice also changed it")
}

func TestUnseenChangesGetOneLineThatNamesTheKey(t *testing.T) {
	e, h := start(t, session.Writer)
	e.Hooks.Start[0]()
	e.Settle()
	h.answer(api.Review.Name, list)
	if got := e.Hooks.Hint[0](e.Paint.Theme, e.Pane().Doc()).Text; got != "unseen changes by bob in 1 file; Alt+Shift+G shows them" {
		t.Errorf("the last row says %q", got)
	}
	e.Run(keymap.Review).WantShown("Changes since you last looked")
}

// showPreview opens the preview of taking back bob's changes, which are those of one part.
func showPreview(t *testing.T, part api.DiffPart) (*featuretest.Editor, *host) {
	e, h := start(t, session.Writer)
	e.Run(keymap.TakeBack)
	h.answer(api.Review.Name, list)
	e.Keys("\n")
	h.answer(api.Diff.Name, part)
	return e.Settle(), h
}

func TestPreviewCountsALineAndItsReplacementOnce(t *testing.T) {
	shared := []int{0, 1}
	e, _ := showPreview(t, api.DiffPart{File: changed, Authors: []api.Author{{Name: "bob"}, {Name: "alice"}}, Hunks: []api.Hunk{{Lines: []api.Line{
		{Kind: api.Deleted, Text: "a", Replaced: true, Goes: true},
		{Kind: api.Deleted, Text: "b", Goes: true},
		{Kind: api.Deleted, Text: "c", Replaced: true, Authors: shared},
		{Kind: api.Added, Text: "a1", Goes: true},
		{Kind: api.Added, Text: "c1", Authors: shared},
	}}}})
	e.WantShown("Take back 2 lines of bob's?")
	e.WantShown("2 lines; 1 stays")
}

func TestPreviewSaysWhyADeletedFileStays(t *testing.T) {
	deleted := api.File{Path: "a.txt", Kind: api.Deleted, Removed: 1, Authors: bob}
	lines := []api.Line{{Kind: api.Deleted, Text: "a", Authors: []int{0}}}
	e, _ := showPreview(t, api.DiffPart{File: deleted, Authors: bob, Hunks: []api.Hunk{{Lines: lines}}})
	e.WantShown("a deleted file is not restored")
}

func TestClosingTheLinesThatStayedNamesTheUndoKey(t *testing.T) {
	e, h := showPreview(t, diff)
	e.WantShown("Take back 1 line")
	e.Keys("y")
	h.answer(api.Revert.Name, api.Reverted{Receipt: &edits.Receipt{Files: 1}, Lines: 1, Kept: []api.Kept{{Path: "a.txt"}}})
	e.UI.ForgetAnswer()
	e.UI.Dialog().(*ui.List).Source.Cancel()
	e.WantShown("took back 1 line of bob's; Ctrl+Z undoes that")
}

func TestScreensLeaveTheAlertInView(t *testing.T) {
	inReview, _ := start(t, session.Writer)
	inReview.Run(keymap.Review)
	inPreview, _ := showPreview(t, diff)
	for name, e := range map[string]*featuretest.Editor{"review": inReview, "preview": inPreview} {
		bottom := 0
		for _, popup := range e.UI.Draw(e.Paint, ui.Area{Height: 20, AlertRows: 2}).Popups {
			bottom = max(bottom, popup.Y+len(popup.Rows))
		}
		if bottom != 18 {
			t.Errorf("the %s covers %d rows, want 18", name, bottom)
		}
	}
}

func TestTheUndoHintWorksWithVimKeys(t *testing.T) {
	e, h := start(t, session.Writer)
	e.UI.SetKeys(keymap.New("vim", nil))
	e.Run(keymap.TakeBack)
	h.answer(api.Review.Name, list)
	e.Keys("\n")
	h.answer(api.Diff.Name, diff)
	e.Settle().WantShown("Take back 1 line of bob's?")
	e.Keys("y")
	h.answer(api.Revert.Name, api.Reverted{Lines: 1, Receipt: &edits.Receipt{Files: 1}})
	e.Settle().WantShown("u in normal mode undoes that")
}
