package editor

import (
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/tty"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/tabs"
	"tted/internal/service/console/term"
	"tted/keymap"
)

func (m *model) listing() bool {
	_, is := m.UI.Dialog().(*ui.List)
	return is
}

func (m *model) reportInput(msg tea.Msg, size int, fresh bool) {
	for _, hook := range m.Hooks.Input {
		hook(msg, size, fresh)
	}
}

func (m *model) busy() bool { return m.progress().Text != "" }

// bufferInput keeps input during a wait, except for the keys that cancel the wait. It
// reports whether it kept the message.
func (m *model) bufferInput(msg tea.Msg) bool {
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		if !m.UI.TypeAhead().Holding() {
			return false
		}
		press := keys.NewReader(m.UI.Keys()).Read(msg)
		if press.Action == keymap.Quit && m.pane().Doc().Status().Offline != "" {
			m.UI.TypeAhead().GiveUp()
		}
		if m.Modes.Interrupts(press) {
			m.UI.TypeAhead().Interrupt()
			return false
		}
		return m.UI.TypeAhead().Keep(msg)
	case tty.Paste:
		return m.keepPaste(msg, len(msg.Text))
	case tty.Burst:
		return m.keepPaste(msg, len(msg))
	}
	return false
}

// forPanel passes input to the panel if it has the focus, and reports whether it took it.
func (m *model) forPanel(msg tea.Msg) bool {
	if !m.Panel.Focused() || m.UI.Dialog() != nil || m.keys.Waiting() != "" {
		return false
	}
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		m.UI.Pressed()
		return m.Panel.Key(msg)
	case tty.Paste:
		return !msg.TooLong && m.Panel.Text(msg.Text, true)
	case tty.Burst:
		return m.Panel.Text(string(msg), false)
	}
	return false
}

// awaitDeletion holds a key, and those after it, while a long deletion has left text just after the
// caret that the key might act on. It reports whether it did.
func (m *model) awaitDeletion(msg tea.Msg) bool {
	key, isKey := msg.(tea.KeyPressMsg)
	deletion := m.pane().Doc().Deletion()
	if !isKey || !deletion.Running() || m.answering() || m.ignoresTextAhead(keys.NewReader(m.UI.Keys()).Read(key)) {
		return false
	}
	m.UI.TypeAhead().When("deleting", func() bool { return !deletion.Running() }, func() {})
	m.UI.TypeAhead().PutBack(key)
	return true
}

// ignoresTextAhead reports whether a key does the same whatever follows the caret. A bracket or a
// quote does not, as the next character decides whether it is closed.
func (m *model) ignoresTextAhead(press keys.Press) bool {
	switch {
	case m.Modes.Commanding():
		return false
	case press.Action == "":
		return press.Text() != "" && !m.pane().Overwriting() && !strings.ContainsAny(press.Text(), "()[]{}\"'`")
	}
	return press.Action == keymap.Backspace || press.Action == keymap.Overwrite || press.Action == keymap.Close
}

// doAfterEdit holds an action, and the keys after it, until d is done editing.
func (m *model) doAfterEdit(d *doc.Doc, name keymap.Action, wait *ui.Wait) {
	m.loop.After(5*time.Millisecond, func() {
		if d.Editing() {
			m.doAfterEdit(d, name, wait)
		} else if wait.End(true) {
			m.do(name)
		}
	})
}

func (m *model) do(name keymap.Action) {
	if d := m.pane().Doc(); d.Editing() && m.Actions.Has(name, action.AfterEdit) {
		m.doAfterEdit(d, name, m.UI.TypeAhead().Await("finishing the edit"))
		return
	}
	m.doing.Store(new("running " + string(name)))
	m.Panel.ReleaseFocus(name)
	m.Sidebar.ReleaseFocus(name)
	if m.InMacro && m.pane().AtEdge(name) {
		m.UI.Decline("the file goes no further")
	}
	if m.pane().Doc().Blank() && m.Actions.Has(name, action.NeedsFile) {
		m.UI.Complain("%v; %s opens one", doc.ErrBlank, m.UI.Hint(keymap.OpenFile))
	} else if run := m.Actions[name].Run; run != nil {
		run(m.pane())
	}
	m.UI.Did(name)
}

func (m *model) onKey(key tea.KeyPressMsg) {
	m.UI.Pressed()
	m.pane().EndDrag()
	press := m.Modes.Prepare(m.keys.Read(key))
	asking := m.UI.Dialog() != nil
	switch {
	case press.Waits:
	case press.Unused != "":
		m.UI.Say("%s does nothing", press.Unused)
	case press.Action == "" && key.Mod&tea.ModAlt != 0 && (asking || key.Mod&tea.ModCtrl != 0):
		// Esc and then a quick key arrive as one.
		m.onKey(tea.KeyPressMsg{Code: tea.KeyEscape})
		m.onKey(keys.WithoutAlt(key))
	case m.closesDialog(press.Action):
		m.UI.Show(nil)
		m.do(press.Action)
	case m.UI.Key(press):
		if !asking {
			m.Modes.PopupTook(press)
		}
	case m.Sidebar.Key(press):
	case m.Modes.Key(press):
	case press.Action != "":
		m.do(press.Action)
	case press.Text() != "":
		m.Type(m.pane(), press.Text())
		m.UI.Did("")
	}
}

// closesDialog reports whether an action closes the open dialog, and is not offered to the layers.
func (m *model) closesDialog(name keymap.Action) bool {
	return m.Actions.Has(name, action.OverDialog) || m.listing() && m.Actions.Has(name, action.OverList)
}

func (m *model) onPaste(paste tty.Paste) {
	m.UI.Pressed()
	m.Modes.Flush()
	switch {
	case paste.Why != nil:
		m.UI.Alert("paste", "a paste was left out, as it would be "+paste.Why.Error())
	case paste.TooLong:
		m.UI.Complain("%v", doc.ErrLongPaste)
	case m.UI.Paste(edit.PlainBreaks(paste.Text)):
	case m.Sidebar.Focused():
		m.UI.Complain("that paste was left out, as the tree has the focus; %s goes back to the text", m.UI.Hint(keymap.Close))
	case m.Modes.Paste(paste.Text):
	default:
		m.Paste(m.pane(), paste.Text)
	}
}

// onBurst pastes text that arrived all at once. While a dialog is open or a pair of keys
// is half typed, it goes in as keys, so that Enter still answers. So it does where letters are commands.
func (m *model) onBurst(burst tty.Burst) {
	if m.answering() || m.Modes.Commanding() {
		m.onBurstRest(burstRest{text: burst})
	} else {
		m.handle(tty.Paste{Text: string(burst)})
	}
}

func (m *model) answering() bool { return m.UI.Dialog() != nil || m.keys.Waiting() != "" }

// burstRest is what is left of a burst that goes in as keys.
type burstRest struct {
	text     tty.Burst
	answered bool // The key before it went to a dialog, or ended a pair of keys.
	commands bool // Some of the burst has been commands, so the text that they insert is typed too.
}

// onBurstRest takes one key, and leaves the others to wait for whatever that starts.
func (m *model) onBurstRest(rest burstRest) {
	if rest.text == "" {
		return
	}
	rest.commands = rest.commands || m.Modes.Commanding()
	if rest.answered && !rest.commands && !m.answering() && rest.text.Pasted() {
		m.handle(tty.Paste{Text: string(rest.text)})
		return
	}
	key, text := rest.text.Next()
	if text != "" {
		m.UI.TypeAhead().PutBack(burstRest{text, m.answering(), rest.commands})
	}
	m.handle(key)
}

func (m *model) onNotUTF8(typed tty.NotUTF8) {
	outcome := "that key was left out"
	if typed.Taken {
		outcome = "keys are read by your locale, but may show wrongly"
	}
	m.UI.Alert("charset", "set your terminal to UTF-8: "+outcome)
}

func (m *model) onMouse(msg tea.MouseMsg) {
	m.Modes.Flush()
	if m.UI.Mouse(msg) {
		return
	}
	e := msg.Mouse()
	if m.UI.Dialog() == nil && !m.pane().Dragging() && (m.Sidebar.Mouse(msg) || m.Panel.Mouse(msg, m.panelTop)) {
		return
	}
	_, click := msg.(tea.MouseClickMsg)
	if click {
		if m.UI.Dialog() != nil {
			return
		}
		m.UI.Pressed()
		m.UI.Did("")
		if e.Y < m.stripRows() {
			m.onStrip(m.strip.At(e.X), e.Button)
			return
		}
	}
	was, moves := m.pane(), m.pane().Moves()
	m.Navigator.Tree().Mouse(msg, m.loop)
	switch {
	case click && e.Button == tea.MouseBackward:
		m.do(keymap.GoBack)
	case click && e.Button == tea.MouseRight && (m.pane() != was || was.Moves() != moves):
		m.do(keymap.Definition)
	}
}

func (m *model) onStrip(zone tabs.Zone, button tea.MouseButton) {
	if zone.Doc != nil && slices.Contains(m.Tabs.Docs(), zone.Doc) {
		m.Navigator.Show(zone.Doc)
		if button == tea.MouseMiddle {
			zone.Action = keymap.CloseFile
		}
	}
	m.do(zone.Action)
}

// escape cancels one thing for each press: long work, then an alert, then what a
// feature takes, then the selection, and last the panel.
func (m *model) escape(p *pane.Pane) {
	stopped := m.stopWork(p)
	if stopped || m.UI.Dismiss() {
		return
	}
	taken := false
	for _, hook := range m.Hooks.Escape {
		taken = hook(p) || taken
	}
	switch from, to := p.Selected(); {
	case taken:
	case from < to || len(p.Selections()) > 1 || p.Marking():
		p.KeepMain()
		p.Deselect()
	default:
		m.Panel.Show(term.Neither, false)
	}
}

// stopWork stops what the user is waiting for, and reports whether there was any.
func (m *model) stopWork(p *pane.Pane) bool {
	busy := m.progress().Text != ""
	m.UI.TypeAhead().GiveUp()
	for _, hook := range m.Hooks.Stop {
		hook(p.Doc())
	}
	return busy
}
