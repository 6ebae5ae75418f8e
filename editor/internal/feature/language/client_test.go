package language_test

import (
	"errors"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/feature/language/languagetest"
	"tted/internal/service/language/api"
	"tted/internal/session"
)

func TestARequestNamesTheCaretAndAddsUpItsAnswers(t *testing.T) {
	e := languagetest.New(t, "one t|wo")
	var got api.Answer
	e.Client.Ask(e.Pane(), api.Request{Kind: api.References}, func(a api.Answer) { got = a })
	c := e.Last(api.References)
	if c.Path != "a.txt" || c.At.Pos != 5 || !c.AfterEdits || c.Service != api.Query.Name {
		t.Errorf("the request is %+v", c)
	}
	e.Answer(c, api.Answer{Places: make([]api.Place, 2)}, api.Answer{Places: make([]api.Place, 1), Cut: true})
	if len(got.Places) != 3 || !got.Cut {
		t.Errorf("the answer is %+v", got)
	}
}

func TestErrorsShowAndCancelledAnswersAreDropped(t *testing.T) {
	e := languagetest.New(t, "x")
	unwanted := func(api.Answer) { t.Error("the callback ran") }
	e.Client.Ask(e.Pane(), api.Request{Kind: api.Hover}, unwanted).Cancel()
	e.Answer(e.Last(api.Hover), api.Answer{Text: "late"})

	e.Client.Ask(e.Pane(), api.Request{Kind: api.Format}, unwanted)
	e.Fail(e.Last(api.Format), errors.New("the server crashed"))
	e.WantShown("the server crashed")

	e.Client.Ask(e.Pane(), api.Request{Kind: api.Format}, unwanted)
	e.Fail(e.Last(api.Format), errors.New(strings.Repeat("long ", 30)+"advice"))
	if rows := e.UI.DrawAlert(e.Paint, 5); !strings.Contains(strings.Join(rows, ""), "advice") {
		t.Errorf("a long error shows as %q", rows)
	}

	e.Client.Ask(e.Pane(), api.Request{Kind: api.Outline}, unwanted)
	e.Answer(e.Last(api.Outline), make([]api.Answer, 1000)...)
	e.WantShown("too long")
}

func TestAnOfflineErrorIsShownOnlyUntilTheLinkIsBack(t *testing.T) {
	e := languagetest.New(t, "x")
	e.Client.Ask(e.Pane(), api.Request{Kind: api.Hover}, nil)
	e.Fail(e.Last(api.Hover), &session.OfflineError{Doing: "ask the language server", Cause: errors.New("the link went silent")})
	e.WantShown("cannot ask the language server while offline")
	e.UI.DropOfflineAlerts()
	if rows := e.UI.DrawAlert(e.Paint, 5); rows != nil {
		t.Errorf("the alert %q stays", rows)
	}
}

func TestTheOwnerIsAskedForTrustOnce(t *testing.T) {
	for key, kind := range map[string]api.Kind{"y": api.Trust, "n": api.Distrust} {
		e := languagetest.New(t, "x")
		e.Update(api.Update{State: &api.State{}})
		ask := func() { e.Client.Ask(e.Pane(), api.Request{Kind: api.Hover}, func(api.Answer) {}) }
		ask()
		e.WantShown("whoever can edit")
		if len(e.Calls) != 0 {
			t.Fatal("a request went out before the answer")
		}
		e.Keys(key)
		e.Answer(e.Last(kind))
		ask()
		if want := map[string]int{"y": 3, "n": 1}[key]; len(e.Calls) != want || e.UI.Dialog() != nil {
			t.Errorf("after %s there are %d requests, want %d and no question", key, len(e.Calls), want)
		}
	}
}

func TestAGuestIsToldToAskTheHost(t *testing.T) {
	e := languagetest.New(t, "x")
	e.Role = session.Writer
	e.Update(api.Update{State: &api.State{}})
	if e.Client.Ask(e.Pane(), api.Request{Kind: api.Hover}, nil).Active() || len(e.Calls) != 0 {
		t.Error("the request was sent")
	}
	e.WantShown("ask the host")
}

func TestNoServerIsRunningOnceTheLinkIsCut(t *testing.T) {
	e := languagetest.New(t, "x")
	if e.Client.Running(e.Pane().Doc()) == nil {
		t.Error("the file has no server")
	}
	e.Cut(errors.New("lost"))
	if e.Client.Running(e.Pane().Doc()) != nil {
		t.Error("the file still has a server")
	}
}

func TestAKeyCancelsTheWaitForAnAnswer(t *testing.T) {
	e := languagetest.New(t, "x")
	e.Client.Await(e.Pane(), api.Request{Kind: api.Definition}, "finding", nil)
	if got := e.Hooks.Progress[0](e.Pane().Doc()).Text; got != "finding" {
		t.Errorf("the progress is %q", got)
	}
	e.Hooks.Input[0](tea.KeyPressMsg{Code: 'a', Text: "a"}, 0, true)
	if !e.Last(api.Definition).Cancelled {
		t.Error("the request goes on")
	}
}
