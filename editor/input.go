package editor

import (
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/tty"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/tabs"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/keymap"
)

// localActions reach this machine, and so are not offered to a remote user.
var localActions = []keymap.Action{keymap.SaveAs, keymap.InsertFile, keymap.Suspend, keymap.Filter}

// fileActions make no sense while no file is open.
var fileActions = []keymap.Action{
	keymap.Save, keymap.SaveAs, keymap.InsertFile, keymap.Reopen, keymap.Rename, keymap.CloseFile, keymap.Call, keymap.Hold,
	keymap.Filter, keymap.Find, keymap.Replace, keymap.GoToLine, keymap.SplitRight, keymap.SplitDown,
}

// pastLists work from the picker too, which is the first thing that a folder shows.
var pastLists = []keymap.Action{keymap.Run, keymap.Terminal, keymap.People, keymap.Help, keymap.Palette, keymap.Follow, keymap.Jump, keymap.AcceptCall, keymap.SearchProject, keymap.HiddenFiles}

func (m *model) listing() bool {
	_, is := m.desk.Layer().(*ui.List)
	return is
}

// ownCommands returns the actions that concern more than one part.
func (m *model) ownCommands() pane.Commands {
	var hidden []keymap.Action
	if m.remote {
		hidden = slices.Clone(localActions)
	}
	if _, isOwner := m.space.(session.HiddenLister); !isOwner {
		hidden = append(hidden, keymap.HiddenFiles)
	}
	return pane.Commands{
		keymap.Quit:    func(*pane.Pane) { m.exit.Quit(m.leave) },
		keymap.Suspend: func(p *pane.Pane) { m.saver.Suspend(p.Doc()) },
		keymap.Help:    func(*pane.Pane) { m.desk.OpenHelp(hidden, m.do) },
		keymap.Palette: func(*pane.Pane) { m.desk.OpenPalette(hidden, m.do) },
		keymap.Close:   m.backOut,

		keymap.OpenFile:      m.picker.Open,
		keymap.SearchProject: m.grep.Open,
		keymap.HiddenFiles:   m.picker.OpenHidden,
		keymap.SaveAll:       func(*pane.Pane) { m.exit.SaveAll() },
		keymap.CloseFile:     m.closeFile,

		keymap.RecordMacro: func(*pane.Pane) { m.macro.Record() },
		keymap.PlayMacro: func(*pane.Pane) {
			m.macro.Play(func(msg tea.Msg) bool {
				m.update(msg)
				return m.progress() == ""
			})
		},
	}
}

func (m *model) closeFile(p *pane.Pane) {
	if m.space.Project().Single {
		m.exit.Quit(m.leave)
		return
	}
	m.finder.Stop()
	m.filter.Stop()
	m.exit.Close(p.Doc(), nil)
}

// keptAhead keeps input for a file that is on its way, but for the keys that give up on it.
func (m *model) keptAhead(msg tea.Msg) bool {
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		if m.desk.Ahead().Awaited() == "" {
			return false
		}
		press := keys.NewReader(m.opts.Keys).Read(msg)
		if press.Action == keymap.Quit && m.pane().Doc().Status().Offline != "" {
			m.desk.Ahead().GiveUp()
		}
		return press.Action != keymap.Close && m.desk.Ahead().Keep(msg)
	case tty.Paste:
		return m.keepPaste(msg, len(msg.Text))
	case tty.Burst:
		return m.keepPaste(msg, len(msg))
	}
	return false
}

// forPanel passes input to the panel if it has the keys, and reports whether it took it.
func (m *model) forPanel(msg tea.Msg) bool {
	if !m.panel.Focused() || m.desk.Layer() != nil || m.keys.Waiting() != "" {
		return false
	}
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		m.desk.Pressed()
		return m.panel.Key(msg)
	case tty.Paste:
		return !msg.TooLong && m.panel.Text(msg.Text, true)
	case tty.Burst:
		return m.panel.Text(string(msg), false)
	}
	return false
}

// afterEditing are the actions that must not find a long edit half made.
var afterEditing = []keymap.Action{
	keymap.Save, keymap.SaveAs, keymap.SaveAll, keymap.Run, keymap.Quit, keymap.CloseFile, keymap.Undo, keymap.Redo,
}

// doAfterEdit holds an action, and the keys after it, until d is done editing.
func (m *model) doAfterEdit(d *doc.Doc, action keymap.Action, wait *ui.Wait) {
	m.loop.After(5*time.Millisecond, func() {
		if d.Editing() {
			m.doAfterEdit(d, action, wait)
		} else if wait.End(true) {
			m.do(action)
		}
	})
}

func (m *model) do(action keymap.Action) {
	if d := m.pane().Doc(); d.Editing() && slices.Contains(afterEditing, action) {
		m.doAfterEdit(d, action, m.desk.Ahead().Await("finishing the edit"))
		return
	}
	m.panel.Yield(action)
	if m.pane().Doc().Blank() && slices.Contains(fileActions, action) {
		m.desk.Complain("%v; %s opens one", doc.ErrBlank, m.desk.Hint(keymap.OpenFile))
	} else if run := m.commands[action]; run != nil {
		run(m.pane())
	}
	m.desk.Did(action)
}

func (m *model) onKey(key tea.KeyPressMsg) {
	m.desk.Pressed()
	m.pane().EndDrag()
	press := m.keys.Read(key)
	asking := m.desk.Layer() != nil
	switch {
	case press.Waits:
	case press.Unused != "":
		m.desk.Say("%s does nothing", press.Unused)
	case press.Action == "" && key.Mod&tea.ModAlt != 0 && (asking || key.Mod&tea.ModCtrl != 0):
		// Esc and then a quick key arrive as one.
		m.onKey(tea.KeyPressMsg{Code: tea.KeyEscape})
		m.onKey(keys.WithoutAlt(key))
	case press.Action == keymap.Quit || press.Action == keymap.Save || m.listing() && slices.Contains(pastLists, press.Action):
		m.desk.Show(nil)
		m.do(press.Action)
	case m.desk.Key(press):
	case press.Action != "":
		m.do(press.Action)
	case press.Text() != "":
		m.typist.Type(m.pane(), press.Text())
		m.desk.Did("")
	}
}

func (m *model) onPaste(paste tty.Paste) {
	m.desk.Pressed()
	switch {
	case paste.Why != nil:
		m.desk.Alert("paste", "a paste was left out, as it would be "+paste.Why.Error())
	case paste.TooLong:
		m.typist.RefusePaste()
	case m.desk.Paste(editcmd.PlainBreaks(paste.Text)):
	default:
		m.typist.Paste(m.pane(), paste.Text)
	}
}

// onBurst pastes text that came at once. What a prompt or half a key is waiting
// for goes in as keys, so that Enter still answers.
func (m *model) onBurst(burst tty.Burst) {
	waiting := func() bool { return m.desk.Layer() != nil || m.keys.Waiting() != "" }
	pasted := !waiting()
	for burst != "" && !pasted && !m.quitting {
		answering := waiting()
		var key tea.KeyPressMsg
		key, burst = burst.Next()
		m.update(key)
		pasted = answering && !waiting() && burst.Pasted()
	}
	if pasted {
		m.update(tty.Paste{Text: string(burst)})
	}
}

func (m *model) onNotUTF8(typed tty.NotUTF8) {
	outcome := "that key was left out"
	if typed.Taken {
		outcome = "keys are read by your locale, but may show wrongly"
	}
	m.desk.Alert("charset", "set your terminal to UTF-8: "+outcome)
}

func (m *model) onMouse(msg tea.MouseMsg) {
	if m.desk.Mouse(msg) {
		return
	}
	e := msg.Mouse()
	if m.desk.Layer() == nil && !m.pane().Dragging() && m.panel.Mouse(msg, m.panelTop) {
		return
	}
	if _, click := msg.(tea.MouseClickMsg); click {
		if m.desk.Layer() != nil {
			return
		}
		m.desk.Pressed()
		m.desk.Did("")
		if e.Y < m.stripRows() {
			m.onStrip(m.strip.At(e.X), e.Button)
			return
		}
	}
	m.stage.Tree().Mouse(msg, m.loop)
}

func (m *model) onStrip(zone tabs.Zone, button tea.MouseButton) {
	if zone.Doc != nil && slices.Contains(m.shelf.Docs(), zone.Doc) {
		m.stage.Show(zone.Doc)
		if button == tea.MouseMiddle {
			zone.Action = keymap.CloseFile
		}
	}
	m.do(zone.Action)
}

// backOut undoes one state of the editor at a time.
func (m *model) backOut(p *pane.Pane) {
	stopped := m.stopWork(p)
	if stopped || m.desk.Dismiss() {
		return
	}
	m.finder.Hide()
	from, to := p.Selected()
	switch wasFollowing := m.pairing.Close(p); {
	case wasFollowing:
	case from < to || len(p.Selections()) > 1 || p.Marking():
		p.KeepMain()
		p.Deselect()
	default:
		m.panel.Show(term.Neither, false)
	}
}

// stopWork stops what the user is waiting for, and reports whether there was any.
func (m *model) stopWork(p *pane.Pane) bool {
	d := p.Doc()
	busy := m.progress() != ""
	if made, total := d.Bulk().Made(); total > 0 {
		m.desk.Say("stopped after %d of %d changes; %s takes them back", made, total, m.desk.Hint(keymap.Undo))
	}
	m.desk.Ahead().GiveUp()
	m.finder.Stop()
	m.filter.Stop()
	d.Bulk().Stop()
	d.History().Stop()
	m.saver.Stop(d)
	return busy
}
