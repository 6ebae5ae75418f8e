package review

import (
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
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
