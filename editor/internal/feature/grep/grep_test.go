package grep_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/find"
	"tted/editor/internal/feature/grep"
	"tted/editor/internal/keys"
	"tted/internal/service/call"
	"tted/internal/service/replace"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/keymap"
)

func TestTheSelectionIsSearchedForAndAHitOpens(t *testing.T) {
	e := featuretest.New(t, "‹two|\none two", grep.Register).Run(keymap.SearchProject)
	if want := []session.Query{{Text: "two"}}; !slices.Equal(e.Host.Queries, want) {
		t.Errorf("it asked for %v", e.Host.Queries)
	}
	e.Host.Pending.Hits = []session.Hit{{Path: "a.txt", Line: 2, Column: 5, Len: 3, Text: "one two"}}
	e.Poll().WantShown("1 line in 1 file so far")
	e.Host.Pending = session.Events{SearchEnded: true, SearchErr: errors.New("the link is down")}
	e.Poll().WantShown("1 line in 1 file; the link is down")
	e.Keys("\n").WantText("two\none |two")
}

// found answers the search with a hit at the start of each of some lines of a.txt.
func found(e *featuretest.Editor, lines ...int) *featuretest.Editor {
	text := e.File.Text()
	e.Host.Pending.SearchEnded = true
	for _, line := range lines {
		hit := session.Hit{Path: "a.txt", Line: line, Column: 1, Len: 3, Text: text.Slice(text.LineStart(line-1), text.LineEnd(line-1))}
		e.Host.Pending.Hits = append(e.Host.Pending.Hits, hit)
	}
	return e.Poll()
}

func press(e *featuretest.Editor, action keymap.Action) *featuretest.Editor {
	e.UI.Key(keys.Press{Action: action})
	return e.Settle()
}

func TestResultsFollowEveryonesEdits(t *testing.T) {
	e := featuretest.New(t, "old\nold\nold\nold\n", grep.Register).Run(keymap.SearchProject).Keys("old")
	found(e, 1, 2, 3, 4).Keys("\n")
	e.File.PeerEdit(buffer.Change{From: 4, To: 8})
	e.File.PeerEdit(buffer.Change{From: 0, To: 3, Text: "fixed\nold"})
	e.Poll().Run(keymap.NextResult).WantText("fixed\nold\n|old\nold\n")
	e.Run(keymap.NextResult, keymap.NextResult).WantShown("no further result")
	e.Run(keymap.PreviousResult).WantText("fixed\nold\n|old\nold\n")
}

func TestFixingAResultDoesNotMakeDownSkipTheNext(t *testing.T) {
	for want, c := range map[string]struct {
		fix   buffer.Change
		lines []int
	}{
		"old\nnew\n|old\nold":   {buffer.Change{From: 4, To: 7, Text: "new"}, []int{1, 3, 4}},
		"old\n|old\nold":        {buffer.Change{From: 4, To: 8}, []int{1, 2, 3}},
		"old\nolder\n|old\nold": {buffer.Change{From: 7, To: 7, Text: "er"}, []int{1, 2, 3, 4}},
	} {
		e := featuretest.New(t, "old\nold\nold\nold", grep.Register).Run(keymap.SearchProject).Keys("old")
		press(found(e, 1, 2, 3, 4), keymap.Down).Keys("\n")
		e.File.PeerEdit(c.fix)
		e.Poll().Run(keymap.SearchProject)
		press(found(e, c.lines...), keymap.Down).Keys("\n").WantText(want)
	}
}

func TestFindNextLooksForTheProjectsSearch(t *testing.T) {
	e := featuretest.New(t, "old one\nold one", find.Register, grep.Register).Run(keymap.Find).Keys("one\n")
	e.Run(keymap.FileStart, keymap.SearchProject).Keys("old")
	found(e, 1, 2).WantShown("2  old one")
	e.Keys("\n").Run(keymap.Right, keymap.FindNext).WantText("old one\nold| one")
}

func TestAFilterIsNeverSentAsAPlainSearch(t *testing.T) {
	e := featuretest.New(t, "", grep.Register).Run(keymap.SearchProject).Keys("\t[\n")
	e.WantShown("bad filter")
	e.Keys("a]\nold").WantShown(call.ErrNoHost.Error())
	if slices.ContainsFunc(e.Host.Queries, func(q session.Query) bool { return q.Text != "" }) {
		t.Errorf("it asked for %v", e.Host.Queries)
	}
}

// planningHost keeps the call that it is given, and what is sent on it.
type planningHost struct {
	*featuretest.Workspace
	request call.Request
	sent    []replace.Request
}

func (h *planningHost) Call(r call.Request) call.Handle { h.request = r; return h }
func (h *planningHost) Cancel()                         {}

func (h *planningHost) SendAfterEdits(p *call.Payload, _ func(error)) { h.Send(p) }

func (h *planningHost) Send(p *call.Payload) bool {
	h.sent = append(h.sent, testkit.Must(call.Unpack[replace.Request](p)))
	return true
}

func (h *planningHost) answer(a replace.Answer) {
	_, receive := h.request.Begin()
	testkit.Must(receive(call.Pack(a)))()
}

func TestChangesAreShownLeftOutAndStopped(t *testing.T) {
	e := featuretest.New(t, "", grep.Register)
	host := &planningHost{Workspace: e.Host}
	e.Workspace = host
	e.Run(keymap.ReplaceProject).WantShown("words off")
	e.Keys("old\nnew\n")
	change := replace.Change{Line: 1, Before: "an ", Old: "old", New: "new"}
	host.answer(replace.Answer{Path: "locked", Refused: "only the host"})
	host.answer(replace.Answer{Path: "a.txt", Changes: []replace.Change{change, change, change}})
	if e.UI.Key(keys.Press{Action: keymap.Newline}); host.sent != nil {
		t.Fatal("it applied a list that was not whole")
	}
	host.answer(replace.Answer{Ready: true})
	e.WantShown("[x] a.txt:1  an old→new")
	e.Keys("  ").WantShown("3 changes in 1 file, 1 left out, 1 refused")
	e.Keys("ff \n")
	if e.UI.TypeAhead().Awaited() == "" {
		t.Error("an undo or a save would come before the edit")
	}
	for _, stop := range e.Hooks.Stop {
		stop(e.Pane().Doc())
	}
	if want := []replace.Request{{Apply: true, LeftOut: []byte{2}}, {Stop: true}}; !reflect.DeepEqual(host.sent, want) {
		t.Errorf("it sent %v", host.sent)
	}
	host.answer(replace.Answer{Result: &replace.Result{Stopped: true}})
	host.request.End(nil, true)
	e.WantShown("stopped; nothing was changed")
}

// finder is a host that answers a search with a hit at the start of a.txt.
type finder struct{ session.Workspace }

func (finder) Call(r call.Request) call.Handle {
	_, receive := r.Begin()
	testkit.Must(receive(call.Pack([]session.Hit{{Path: "a.txt", Line: 1, Column: 1, Len: 3, Text: "old bold old"}})))()
	r.End(nil, true)
	return nil
}

func TestFindNextKeepsToWholeWords(t *testing.T) {
	host := func(e *feature.Editor) { e.Workspace = finder{e.Workspace} }
	e := featuretest.New(t, "old bold old", host, find.Register, grep.Register).Run(keymap.WholeWords, keymap.SearchProject)
	e.Keys("old\n").Run(keymap.Right, keymap.FindNext).WantText("old bold old|")
}
