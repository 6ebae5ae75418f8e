package vim

import (
	"path"
	"slices"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	core "tted/editor/internal/text/vim"
	"tted/editor/internal/text/vim/ex"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

// runCommand carries out a command line.
func (m *modes) runCommand(line string) {
	e := m.editor
	p := e.Navigator.Pane()
	command, err := ex.Parse(line, m.commandEnv(p))
	if err != nil {
		e.UI.Complain("%v", err)
		return
	}
	switch command.(type) {
	case ex.Nothing, ex.Action, ex.Write, ex.Quit, ex.NoHighlight:
	default:
		m.leaveTree()
	}
	switch c := command.(type) {
	case ex.GoTo:
		m.command(func(ed core.Editor) { m.machine.GoToLine(ed, c.Line) })
	case ex.Delete:
		m.command(func(ed core.Editor) { m.machine.DeleteLines(ed, c.First, c.Last, c.Register) })
	case ex.Yank:
		m.command(func(ed core.Editor) { m.machine.YankLines(ed, c.First, c.Last, c.Register) })
	case *ex.Substitute:
		m.substituter.start(p, c)
	case ex.NoHighlight:
		m.matches.shown = false
	case ex.Write:
		m.write(p, c)
	case ex.Quit:
		m.quit(c)
	case ex.Edit:
		m.visit(c.Path)
	case ex.Buffer:
		m.goToBuffer(c)
	case ex.Alternate:
		m.goToAlternate()
	case ex.ListBuffers:
		m.listBuffers()
	case ex.Split:
		m.openSplit(c)
	case ex.Action:
		e.Do(keymap.Action(c.Name))
	case ex.RangeAction:
		m.command(func(ed core.Editor) { m.selectRange(ed, c) })
		e.Do(keymap.Action(c.Name))
	}
}

func (m *modes) selectRange(ed core.Editor, c ex.RangeAction) {
	if c.Visual {
		m.machine.Reselect(ed)
		return
	}
	m.machine.StartVisual(ed, ed.Text().LineStart(c.First), ed.Text().LineEnd(c.Last))
}

func (m *modes) commandEnv(p *pane.Pane) ex.Env {
	return ex.Env{
		Ctx: m.searchContext(), Text: p.Text(), Caret: p.Cursor(), Memory: m.machine.Patterns(),
		Mark: func(name rune) (buffer.Offset, bool) {
			line, ok := m.marksOf(p.Doc()).Line(p.Text(), name)
			return p.Text().LineStart(line), ok
		},
		IsAction: func(name string) bool { return m.editor.Actions[keymap.Action(name)].Run != nil },
	}
}

// next does something as the player's next step, so that it is dropped if the command fails or asks a question.
func (m *modes) next(run func()) { m.player.repeat(1, run) }

func (m *modes) write(p *pane.Pane, c ex.Write) {
	e, d := m.editor, p.Doc()
	switch {
	case c.Path != "" && d.Status().Unnamed:
		m.saveUnnamed(c.Path)
	case c.Path != "" && path.Clean(c.Path) != d.Name():
		e.UI.Complain(":w does not write to another file%s", ui.When(!e.Remote, "; :"+string(keymap.SaveAs)+" does"))
	case c.All:
		e.Do(keymap.SaveAll)
	case !c.IfModified || d.Status().Modified:
		e.Do(keymap.Save)
	}
	if c.Quit {
		m.next(func() { m.quit(ex.Quit{All: c.All}) }) // Quitting waits for a save that is under way.
	}
}

// saveUnnamed answers the prompt for a new file's name.
func (m *modes) saveUnnamed(name string) {
	u := m.editor.UI
	m.editor.Do(keymap.SaveAs)
	if prompt, asked := u.Dialog().(*ui.Prompt); asked {
		u.Show(nil)
		prompt.Accept(name)
	}
}

func (m *modes) quit(c ex.Quit) {
	e := m.editor
	if !c.All && len(slices.Collect(e.Navigator.Tree().Shown())) > 1 {
		e.Do(keymap.CloseSplit)
		return
	}
	e.Do(keymap.Quit)
	if c.Force && e.UI.Dialog() != nil {
		e.UI.Show(nil)
		e.Quit(m.forcedOutcome(c.All))
	}
}

// forcedOutcome says what :q! and :qa! do with unsaved work. They discard it only if it cannot be
// anyone else's, and :q! only if it is all in the present file.
func (m *modes) forcedOutcome(all bool) feature.Outcome {
	e := m.editor
	project, current := e.Navigator.Project(), e.Navigator.Pane().Doc()
	shared := project.Serving || current.Status().Role != session.Owner
	elsewhere := project.MoreUnsaved > 0 || slices.ContainsFunc(project.Unsaved, func(name string) bool { return name != current.Status().Path })
	for _, d := range e.Tabs.Docs() {
		shared = shared || slices.ContainsFunc(d.Status().People, func(p session.Person) bool { return p.Site != d.Session().Site() })
		elsewhere = elsewhere || d != current && d.Status().Modified
	}
	if shared || elsewhere && !all {
		return feature.Outcome{Note: "nothing was saved, and the unsaved work is kept for next time"}
	}
	return feature.Outcome{DropEdits: true, DropFile: true}
}

func (m *modes) openSplit(c ex.Split) {
	e := m.editor
	other := c.Path != "" && path.Clean(c.Path) != e.Navigator.Pane().Doc().Name()
	if other && !e.Navigator.HasProject() {
		return
	}
	if c.Vertical {
		e.Do(keymap.SplitRight)
	} else {
		e.Do(keymap.SplitDown)
	}
	if other {
		m.next(func() { m.visit(c.Path) })
	}
}
