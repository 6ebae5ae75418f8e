package servers

import (
	"testing"

	"tted/editor/internal/feature/language/languagetest"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/keymap"
)

func setPhase(e *languagetest.Editor, phase api.Phase, detail string) {
	server := api.Server{Name: "txtls", Phase: phase, Detail: detail, Extensions: []string{".txt"}}
	e.Update(api.Update{State: &api.State{Permission: api.Trusted, Servers: []api.Server{server}}})
}

func TestTheStatusLineFollowsTheServer(t *testing.T) {
	e := languagetest.New(t, "", Register)
	for phase, want := range map[api.Phase]string{api.Starting: "txtls starting", api.Indexing: "txtls indexing", api.Failed: "txtls stopped"} {
		setPhase(e, phase, "")
		e.WantShown(want)
	}
	setPhase(e, api.Missing, "apt install txtls")
	e.WantShown("no txtls")
	e.WantShown("txtls is not installed; Alt+Shift+L says how to get it")
	e.UI.Say("other news")
	e.Poll().WantShown("other news")
	e.Run(keymap.ServerLog)
	e.Answer(e.Last(api.Log))
	e.WantText("txtls is not installed\napt install txtls\n|")
}

func TestTheLogIsReadAfreshEachTime(t *testing.T) {
	e := languagetest.New(t, "", Register)
	for _, log := range []string{"one", "one\ntwo"} {
		e.Run(keymap.ServerLog)
		e.Answer(e.Last(api.Log), api.Answer{Text: log})
		e.WantText(log + "\n\ntxtls is ready\n|")
	}
}

func TestAGuestSeesTheStatesButManagesNothing(t *testing.T) {
	e := languagetest.New(t, "", Register)
	e.Role = session.Writer
	e.Run(keymap.RestartServers).WantShown("only the host")
	e.Run(keymap.ServerLog).WantText("Only the host can read the log.\n\ntxtls is ready\n|")
	if len(e.Calls) != 0 {
		t.Errorf("%d requests were sent", len(e.Calls))
	}
}

func TestRestartAsksAgainInAFolderThatWasRefused(t *testing.T) {
	e := languagetest.New(t, "", Register)
	e.Run(keymap.RestartServers)
	e.Answer(e.Last(api.Restart))
	e.Update(api.Update{State: &api.State{Permission: api.Refused}})
	e.Run(keymap.RestartServers).Keys("y")
	e.Answer(e.Last(api.Trust))
	e.WantShown("may start")
}
