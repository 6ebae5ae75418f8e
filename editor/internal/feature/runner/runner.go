// Package runner owns the actions on the run and on the host's shell: starting and
// stopping them, going to the places that the output names, and telling what happens.
package runner

import (
	"slices"
	"strings"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/editor/internal/window/panel"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/keymap"
)

const topic = "run"

// Runner sends one person's requests to the host's console, and reports what happens.
type Runner struct {
	ui        *ui.UI
	workspace session.Workspace
	navigator *navigate.Navigator
	panel     *panel.Panel

	was      term.State
	asked    bool          // This user asked for the next run.
	mine     int           // This is the serial number of this user's last run.
	at       term.Position // The user last went to this link.
	locating *ui.Wait
}

// nowhere is before every link.
var nowhere = term.Position{Row: -1}

// Register adds the actions on the run and the shell.
func Register(e *feature.Editor) {
	r := &Runner{ui: e.UI, workspace: e.Workspace, navigator: e.Navigator, panel: e.Panel, at: nowhere}
	e.Panel.Visit = func(link term.Link) { r.locate(link.From, 0) }
	add := func(name keymap.Action, do func(), flags ...action.Flags) {
		e.Actions.Add(name, func(*pane.Pane) { r.withConsole(do) }, flags...)
	}
	add(keymap.Run, r.run, action.AfterEdit, action.OverList, action.KeepsPanel)
	add(keymap.StopRun, func() { r.workspace.Command(term.Request{Verb: term.Stop}) }, action.KeepsPanel)
	add(keymap.SetCommand, func() { r.askCommand(func() {}) })
	add(keymap.Output, r.output, action.KeepsPanel)
	add(keymap.NextPlace, func() { r.locate(r.at, 1) })
	add(keymap.PreviousPlace, func() { r.locate(r.at, -1) })
	add(keymap.Terminal, r.terminal, action.OverList, action.OverShell)
	add(keymap.ZoomPanel, r.zoom, action.OverShell)

	e.Hooks.Poll.Add(func(events session.Events) { r.Take(events.Answers) })
	e.Hooks.Notes.Add(r.Notes)
	registerShellSaver(e)
}

// withConsole calls do, or says why the host has no console.
func (r *Runner) withConsole(do func()) {
	if why := r.workspace.Console().Missing; why != "" && !r.panel.Focused() {
		r.ui.Complain("%s", why)
		return
	}
	do()
}

func (r *Runner) isOwner() bool { return r.workspace.Status().Role == session.Owner }

func (r *Runner) run() {
	switch console := r.workspace.Console(); {
	case console.Command == "" && r.isOwner():
		r.askCommand(func() { r.start(term.Start) })
	case console.Run.Phase == term.Running:
		r.ui.Show(&ui.Question{Text: "A run by " + console.Run.By + " is still going.", Choices: []ui.Choice{
			{Key: 'r', Label: "restart", Do: func() { r.start(term.Restart) }},
			{Key: 's', Label: "stop", Do: func() { r.workspace.Command(term.Request{Verb: term.Stop}) }},
			{Key: 'w', Label: "watch", Do: func() { r.panel.Show(term.Output, false) }},
		}})
	default:
		r.start(term.Start)
	}
}

func (r *Runner) start(verb term.Verb) {
	r.ui.DropAlerts(topic)
	r.panel.Show(term.Output, false)
	r.asked = true
	r.workspace.Command(term.Request{Verb: verb})
}

func (r *Runner) askCommand(then func()) {
	if !r.isOwner() {
		r.ui.Complain("only the host can set the command")
		return
	}
	key := r.ui.Hint(keymap.Run)
	prompt := &ui.Prompt{Label: key + " runs", Hint: "a command for your shell", Accept: func(command string) {
		set := func(hostOnly bool) {
			r.workspace.Command(term.Request{Verb: term.SetCommand, Text: command, On: hostOnly})
			if command != "" {
				then()
			}
		}
		if !r.workspace.Project().Serving || command == "" {
			set(false)
			return
		}
		r.ui.Show(&ui.Question{
			Text:    "Whoever can edit the code and press " + key + " can run anything as you. Who may press it?",
			Choices: []ui.Choice{{Key: 'e', Label: "everyone who edits", Do: func() { set(false) }}, {Key: 'm', Label: "only me", Do: func() { set(true) }}},
		})
	}}
	r.ui.Ask(prompt)
	prompt.Suggest(r.workspace.Console().Command)
}

func (r *Runner) output() {
	if r.panel.Shows() == term.Output && r.panel.Focused() {
		r.panel.Show(term.Neither, false)
	} else {
		r.panel.Show(term.Output, true)
	}
}

func (r *Runner) terminal() {
	switch live := r.workspace.Console().Shell; {
	case r.panel.Shows() == term.Shell && r.panel.Focused():
		r.panel.Show(term.Shell, false)
	case r.isOwner():
		r.panel.Show(term.Shell, true)
		r.workspace.Command(term.Request{Verb: term.StartShell})
		if !live && r.workspace.Project().Serving {
			r.ui.Say("everyone here can see this terminal; %s goes back to the text", r.panel.ExitKey())
		}
	case live:
		r.panel.Show(term.Shell, true)
	default:
		r.ui.Complain("there is no terminal to watch; only the host can start one")
	}
}

func (r *Runner) zoom() {
	if r.panel.Shows() == term.Neither {
		r.ui.Say("no panel is open")
		return
	}
	r.panel.Zoom()
}

func (r *Runner) locate(from term.Position, by int) {
	r.panel.Show(term.Output, false)
	r.locating = r.ui.TypeAhead().Await("finding the location")
	r.workspace.Command(term.Request{Verb: term.Locate, Spot: from, By: by})
}

// Take takes the host's answers, and tells of what has changed.
func (r *Runner) Take(answers []term.Answer) {
	now := r.workspace.Console()
	r.tellOfRun(now.Run)
	r.tellOfShell(now)
	r.was = now.State
	for _, a := range answers {
		switch a.Verb {
		case term.Locate:
			r.arrive(a)
		case term.Start, term.Restart:
			r.asked = false
			if now.Run.Phase == term.Idle && r.panel.Shows() == term.Output {
				r.panel.Show(term.Neither, false)
			}
			fallthrough
		default:
			r.ui.Complain("%s", a.Error)
		}
	}
	if now.Missing != "" && r.locating != nil {
		r.arrive(term.Answer{Error: now.Missing})
	}
}

func (r *Runner) arrive(a term.Answer) {
	wait := r.locating
	r.locating = nil
	if a.Link != (term.Link{}) { // The next step starts from this link, even if its file is gone.
		r.at = a.Link.From
	}
	switch {
	case wait == nil || !wait.End(a.Error == ""):
	case a.Error != "":
		r.ui.Complain("%s", a.Error)
	default:
		r.panel.Mark(a.Link)
		r.navigator.GoToHit(session.Hit{Path: a.Path, Line: a.Line, Column: a.Column, Text: a.Text})
		r.ui.Say("location %d of %d", a.Nth, a.Of)
	}
}

func (r *Runner) tellOfRun(run term.Run) {
	was := r.was.Run
	if run.Serial != was.Serial {
		r.at = nowhere
		if r.asked {
			r.asked, r.mine = false, run.Serial
		}
	}
	switch {
	case run.Serial == was.Serial && run.Phase == was.Phase:
	case run.Phase == term.NotRun && run.Serial == r.mine:
		r.ui.Alert(topic, "not run: "+run.Why)
	case run.Phase == term.Failed && r.panel.Shows() == term.Output:
		r.ui.Mention(r.ui.Hint(keymap.NextPlace) + " goes to the next location in the output")
	case run.Phase != term.Idle && r.panel.Shows() != term.Output:
		r.ui.Mention(State(run) + "; " + r.ui.Hint(keymap.Output) + " shows the output")
	}
}

func (r *Runner) tellOfShell(now *term.View) {
	me, key := r.workspace.Site(), r.ui.Hint(keymap.Terminal)
	had, has := slices.Contains(r.was.Typists, me), slices.Contains(now.Typists, me)
	switch {
	case r.was.Shell && !now.Shell && r.isOwner() && r.panel.Shows() == term.Shell:
		r.panel.Show(term.Neither, false)
		r.ui.Say("the shell has ended")
	case !r.was.Shell && now.Shell && !r.isOwner():
		r.ui.Mention("the host has a terminal open; " + key + " watches it")
	case has && !had:
		r.ui.Say("the host lets you type in the terminal%s", ui.When(!r.panel.Focused(), "; "+key+" goes there"))
	case had && !has:
		r.ui.Say("you can no longer type in the terminal")
	}
}

// State says how a run stands, and who started it. It is empty before the first.
func State(run term.Run) string {
	word := map[term.Phase]string{
		term.Running: "running", term.Passed: "passed", term.Failed: "failed", term.Stopped: "stopped", term.NotRun: "not run",
	}[run.Phase]
	return ui.When(word != "", word+" ("+run.By+")")
}

// Notes returns what every status line says of the shell and the run, the most urgent first.
func (r *Runner) Notes(theme *ui.Theme, d *doc.Doc) []ui.Segment {
	console := r.workspace.Console()
	var notes []ui.Segment
	if typists := panel.Typists(console, d.Status()); typists != "" {
		text := " terminal: " + typists + " "
		notes = append(notes, ui.Segment{Rank: ui.RankUrgent, Piece: ui.Piece{Text: text, Pen: theme.Warn}, Short: strings.TrimSuffix(text, "may type ")})
	}
	if state := State(console.Run); state != "" {
		pen, ok := map[term.Phase]ui.Pen{term.Passed: theme.Good, term.Failed: theme.Bad}[console.Run.Phase]
		if !ok {
			pen = theme.Warn
		}
		rank := ui.RankOutcome
		if console.Run.Phase == term.Running {
			rank = ui.RankUrgent
		}
		notes = append(notes, ui.Segment{Rank: rank, Piece: ui.Piece{Text: " " + state + " ", Pen: pen}})
	}
	return notes
}
