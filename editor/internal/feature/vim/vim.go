// Package vim joins Vim's modes and commands, which editor/internal/text/vim works out, to the
// editor: its keys, panes, undo, windows and status line.
package vim

import (
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	core "tted/editor/internal/text/vim"
	"tted/editor/internal/ui"
	"tted/ttf"
)

// modes is one person's vim keys. It implements feature.Modes.
type modes struct {
	editor   *feature.Editor
	machine  core.Machine
	view     view
	bindings bindings
	player   player

	matches     matches
	substituter substituter
	// These are the lines that the user has typed after : and after / or ?.
	commands, searches ui.History

	marks    map[*doc.Doc]*documentMarks
	previous *pane.Pane // This pane had the keys before the present one.
	seen     paneState  // This is how the last command left the pane.
	clip     string     // This is the editor's clipboard, as the register + last had it.
	maybeNew *doc.Doc   // :e has opened this empty file, and the list of paths has yet to say if it exists.
}

// documentMarks is the user's marks in one open document.
type documentMarks struct {
	core.Marks
	stop func()
}

// paneState tells whether anything else has moved the caret or changed the text.
type paneState struct{ moves, jumps, version, ownEdits int }

func stateOf(p *pane.Pane) paneState {
	return paneState{p.Moves(), p.Jumps(), p.Doc().Version(), p.Doc().OwnEdits()}
}

// Register adds the vim keys, which act while the keymap's preset is vim. It must come after
// the features that move the caret as they settle.
func Register(e *feature.Editor) {
	m := &modes{editor: e, marks: map[*doc.Doc]*documentMarks{}}
	m.view.owner, m.player.owner = m, m
	for _, b := range e.ModeBindings {
		if err := m.bindings.add(b); err != nil {
			e.UI.Alert("", "config.toml: "+err.Error()+"; that binding was left out")
		}
	}
	m.limitMemory()
	e.Modes = m
	m.registerCommandLine()
	e.Hooks.Settle.Add(m.settle)
	e.Hooks.Notes.Add(m.notes)
	e.Hooks.HostEdited.Add(func() {
		if m.machine.Mode().IsVisual() {
			m.command(m.machine.Reset)
		}
	})
	e.Hooks.Completed.Add(func(old, text string) {
		if m.machine.Mode().IsTyping() {
			m.machine.Inserted(ttf.Count(old), text)
		}
	})
}

func (m *modes) active() bool { return m.editor.UI.Keys().Preset() == "vim" }

func (m *modes) marksOf(d *doc.Doc) *core.Marks {
	if m.marks[d] == nil {
		marks := &documentMarks{}
		marks.stop = d.Carry(marks.Carry)
		m.marks[d] = marks
	}
	return &m.marks[d].Marks
}

func (m *modes) isOpen(d *doc.Doc) bool { return slices.Contains(m.editor.Tabs.Docs(), d) }

func (m *modes) settle() {
	if !m.active() {
		m.leavePane()
		return
	}
	if m.machine.Recording() != 0 || m.machine.Playing() {
		m.editor.InMacro = true
	}
	m.announceNewFile()
	if m.editor.UI.Dialog() == nil { // A dialog may move the caret only to show something.
		m.catchUp()
	}
	for d, marks := range m.marks {
		if d != m.editor.Navigator.Pane().Doc() && !m.isOpen(d) {
			marks.stop()
			delete(m.marks, d)
		}
	}
}

// leavePane ends whatever was under way in the pane that had the keys.
func (m *modes) leavePane() {
	p := m.view.pane
	if p == nil {
		return
	}
	m.bindings.held = nil
	if m.machine.Mode() != core.Normal || m.machine.Pending() != "" {
		m.quietly(func() { m.machine.Reset(&m.view) })
	}
	m.view.EndUndoStep()
	p.UnpinCursor()
	m.view.pane, m.previous = nil, p
}

// catchUp follows what the mouse, an action or a partner has done since the last command.
func (m *modes) catchUp() {
	p := m.editor.Navigator.Pane()
	arrived := p != m.view.pane
	if arrived {
		m.leavePane()
		m.view.pane = p
	}
	now := stateOf(p)
	if !arrived && now == m.seen {
		return
	}
	moved := arrived || now.moves != m.seen.moves
	m.quietly(func() {
		switch {
		case m.machine.Mode().IsTyping():
			if from, to := p.Selected(); moved && from == to && len(p.Selections()) == 1 && now.ownEdits == m.seen.ownEdits {
				m.machine.Sync(&m.view)
			}
		case m.machine.Mode().IsVisual() && now.ownEdits != m.seen.ownEdits: // An action is like an operator.
			m.machine.Reset(&m.view)
		case moved:
			m.adoptSelection(arrived || now.jumps != m.seen.jumps)
		default:
			m.machine.Sync(&m.view)
		}
	})
}

// adoptSelection chooses the mode for selections that something else has made. A jump may select
// what it has found, but that only places the cursor.
func (m *modes) adoptSelection(jumped bool) {
	p := m.view.pane
	sels := slices.Clone(p.Selections())
	main := slices.Index(sels, p.Main())
	from, to := p.Selected()
	backward := p.Caret() < to
	if m.machine.Mode() != core.Normal || m.machine.Pending() != "" {
		m.machine.Reset(&m.view)
	}
	switch {
	case len(sels) > 1: // Only insert mode works at several carets.
		m.machine.Feed(&m.view, 'i')
		p.Adjust(sels, main)
	case from == to || jumped:
		m.view.Select([]core.Selection{{Caret: from, From: from, To: from}})
		m.machine.Sync(&m.view)
	case backward:
		m.machine.StartVisual(&m.view, lastCharacter(p, to), from)
	default:
		m.machine.StartVisual(&m.view, from, lastCharacter(p, to))
	}
}

// quietly runs a correction, which neither scrolls the view nor ends following someone.
func (m *modes) quietly(correct func()) {
	m.view.quiet = true
	correct()
	m.view.quiet = false
	m.finish()
}

// command gives the machine one turn in the pane that has the focus.
func (m *modes) command(turn func(core.Editor)) {
	m.catchUp()
	if clip := m.editor.UI.Clip(); clip.Text != m.clip {
		m.clip = clip.Text
		m.machine.SetRegister('+', registerOf(clip))
	}
	if m.view.pane.Leader() != 0 { // Following may have left the caret where the mode does not let it rest.
		m.quietly(func() { m.machine.Sync(&m.view) })
	}
	turn(&m.view)
	m.finish()
	m.view.runDeferred()
}

// finish leaves the pane as the mode wants it between keys.
func (m *modes) finish() {
	p := m.view.pane
	if m.machine.Mode().IsTyping() {
		p.UnpinCursor()
		m.view.beginUndoStep() // A completion may be the insert's first edit.
		m.view.typed = true
	} else {
		p.PinCursor(p.Cursor())
		m.view.endTyping()
	}
	m.seen = stateOf(p)
	m.view.indentation = nil
	m.chargeMemory("")
}
