// Package servers owns what the user sees of the language servers themselves: their state on
// the status line, their log, and restarting them.
package servers

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/keymap"
)

// logName is the name of the external text that has the log.
const logName = "language servers"

// detailWidth is where a server's advice is wrapped, so that it fits a usual terminal.
const detailWidth = 72

type servers struct {
	*feature.Editor
	client *language.Client
	told   map[string]api.Phase // The user has been told that each of these is missing, or has failed.
}

// Register adds the actions and the note on the status line.
func Register(e *feature.Editor, client *language.Client) {
	s := &servers{e, client, map[string]api.Phase{}}
	readFile := e.Tabs.ReadExternal
	e.Tabs.ReadExternal = func(name string, done func(string, error)) {
		if name == logName {
			s.readLog(done)
		} else {
			readFile(name, done)
		}
	}
	e.Actions.Add(keymap.ServerLog, s.showLog)
	e.Actions.Add(keymap.RestartServers, s.restart)
	e.Hooks.Notes.Add(s.note)
	e.Hooks.Poll.Add(func(session.Events) { s.tell() })
}

func phaseWord(phase api.Phase) string {
	return map[api.Phase]string{
		api.Missing: "is not installed", api.Starting: "is starting", api.Indexing: "is indexing", api.Ready: "is ready", api.Failed: "has stopped",
	}[phase]
}

func describe(server *api.Server) string {
	return safe.Line(server.Name+" "+phaseWord(server.Phase), 100)
}

// note names the server of the file that has the focus. A ready one is the first thing to give way.
func (s *servers) note(theme *ui.Theme, d *doc.Doc) []ui.Segment {
	server := s.client.Server(d)
	if server == nil {
		return nil
	}
	name := safe.Line(server.Name, 26)
	note := ui.Segment{Rank: ui.RankWaiting, Piece: ui.Piece{Pen: theme.Muted}}
	switch server.Phase {
	case api.Missing:
		note.Text = "no " + name
	case api.Starting:
		note.Text = name + " starting…"
	case api.Indexing:
		note.Text = name + " indexing…"
	case api.Failed:
		note.Rank, note.Text, note.Pen = ui.RankResult, " "+name+" stopped ", theme.Warn
	default:
		note.Rank, note.Text = ui.RankHint, name
	}
	return []ui.Segment{note}
}

// tell says once that the server of the file that has the focus is missing, or has failed.
func (s *servers) tell() {
	server := s.client.Server(s.Navigator.Pane().Doc())
	switch {
	case server == nil || s.told[server.Name] == server.Phase:
	case server.Phase == api.Missing || server.Phase == api.Failed:
		s.told[server.Name] = server.Phase
		more := map[api.Phase]string{api.Missing: " says how to get it", api.Failed: " says why"}[server.Phase]
		s.UI.Mention(describe(server) + "; " + s.UI.Hint(keymap.ServerLog) + more)
	default:
		delete(s.told, server.Name)
	}
}

// showLog opens the log as it is now, in place of any earlier copy.
func (s *servers) showLog(*pane.Pane) {
	path := doc.ExternalPath(logName)
	if old := s.Tabs.Find(path); old != nil {
		s.Navigator.Close(old, session.Drop{})
	}
	s.Navigator.Visit(path, func(p *pane.Pane) { p.GoTo(p.Text().Lines(), 1) })
}

// readLog returns the log, with each server's state after it. A guest gets the states alone,
// since a log has the host's paths.
func (s *servers) readLog(done func(string, error)) {
	if !s.client.IsOwner() {
		done("Only the host can read the log.\n\n"+s.states(), nil)
		return
	}
	s.client.Send(nil, api.Request{Kind: api.Log}, func(answer api.Answer, err error) {
		log := strings.TrimSpace(answer.Text)
		done(ui.When(log != "", log+"\n\n")+s.states(), err)
	})
}

func (s *servers) states() string {
	state := s.client.State()
	var text strings.Builder
	for i := range state.Servers {
		fmt.Fprintln(&text, describe(&state.Servers[i]))
		if detail := safe.Line(state.Servers[i].Detail, 400); detail != "" {
			fmt.Fprintln(&text, ansi.Wordwrap(detail, detailWidth, ""))
		}
	}
	switch {
	case state.Permission != api.Trusted:
		text.WriteString("No language server may start, as the host has not trusted this folder.\n")
	case len(state.Servers) == 0:
		text.WriteString("No file has been opened that has a language server.\n")
	}
	return text.String()
}

// restart starts the servers afresh. In a folder that is not trusted, it asks again.
func (s *servers) restart(*pane.Pane) {
	switch {
	case !s.client.IsOwner():
		s.UI.Complain("only the host can restart the language servers")
	case s.client.State().Permission != api.Trusted:
		s.client.AskTrust(func() { s.UI.Say("language servers may start in this folder") }, func() {})
	default:
		s.client.Ask(nil, api.Request{Kind: api.Restart}, func(api.Answer) { s.UI.Say("restarting the language servers") })
	}
}
