package vim

import (
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/text/edit"
	core "tted/editor/internal/text/vim"
	"tted/keymap"
	"tted/ttf"
)

// A key that starts a binding waits this long for the next. Text must show soon, so its wait is the shorter.
const (
	typingWait  = 300 * time.Millisecond
	commandWait = time.Second
)

var namedKeys = map[rune]core.Key{
	tea.KeyEscape: core.Esc, tea.KeyEnter: core.Enter, tea.KeyTab: core.Tab, tea.KeyBackspace: core.Backspace,
	tea.KeyDelete: core.Delete, tea.KeyHome: core.Home, tea.KeyEnd: core.End,
	tea.KeyLeft: core.Left, tea.KeyRight: core.Right, tea.KeyUp: core.Up, tea.KeyDown: core.Down,
}

// keysOf returns Vim's keys for a press, or nil if Vim has none for it.
func keysOf(press keys.Press) []core.Key {
	key := press.Key
	if text := press.Text(); text != "" {
		return []core.Key(text)
	}
	named, isNamed := namedKeys[key.Code]
	switch {
	case isNamed && (key.Mod == 0 || key.Mod == tea.ModShift && (named == core.Enter || named == core.Backspace)):
		return []core.Key{named}
	case key.Mod&^tea.ModShift == tea.ModCtrl && (key.Code == '6' || key.Code == '^'): // Terminals report Ctrl+^ in several ways.
		return []core.Key{core.Ctrl('^')}
	case key.Mod != tea.ModCtrl:
		return nil
	case key.Code == 'c':
		return []core.Key{core.Esc}
	case key.Code >= 'a' && key.Code <= 'z', strings.ContainsRune(`[\]_`, key.Code):
		return []core.Key{core.Ctrl(key.Code)}
	}
	return nil
}

func isEscape(press keys.Press) bool {
	typed := keysOf(press)
	return len(typed) == 1 && typed[0] == core.Esc
}

// bindingMode returns the mode whose bindings apply now. None do in the middle of a command, but for a count.
func (m *modes) bindingMode() string {
	mode := m.machine.Mode()
	switch {
	case strings.Trim(m.machine.Pending(), "0123456789") != "":
		return ""
	case mode.IsTyping():
		return "insert"
	case mode.IsVisual():
		return "visual"
	}
	return "normal"
}

// hasKeys reports whether the keys go to the text.
func (m *modes) hasKeys() bool {
	e := m.editor
	return m.active() && e.UI.Dialog() == nil && !e.Panel.Focused() && (e.Sidebar == nil || !e.Sidebar.Focused())
}

// Commanding implements feature.Modes. Replace mode counts, as a paste would not overwrite.
func (m *modes) Commanding() bool { return m.hasKeys() && m.machine.Mode() != core.Insert }

// Interrupts implements feature.Modes. An Esc after other keys may end their insert, so it waits its turn.
func (m *modes) Interrupts(press keys.Press) bool {
	if !m.active() {
		return press.Action == keymap.Close
	}
	if !isEscape(press) {
		return false
	}
	last := m.editor.UI.TypeAhead().Last()
	lastKey, _ := last.(tea.KeyPressMsg)
	return press.Key.Code == 'c' || last == nil || lastKey.Code == tea.KeyEscape
}

// Prepare implements feature.Modes. Held keys go first, since a popup or an action may take this one.
func (m *modes) Prepare(press keys.Press) keys.Press {
	if m.editor.UI.Dialog() != nil {
		return m.editor.UI.LocalPress(press)
	}
	if !m.hasKeys() {
		return m.prepareForTree(press)
	}
	typed := keysOf(press)
	bound := len(typed) == 1 && m.bindings.continues(m.bindingMode(), typed[0])
	if !bound && (press.Text() == "" || press.Action != "") {
		m.Flush()
	}
	switch {
	case bound:
	case isEscape(press):
		press.Action = keymap.Close
	case len(typed) == 1 && typed[0] == core.Ctrl('n') && press.Action == "" && m.machine.Mode() == core.Insert:
		press.Action = keymap.Complete // The popup then goes on to its next choice.
	}
	return press
}

var treeMoves = map[string]keymap.Action{"h": keymap.Left, "j": keymap.Down, "k": keymap.Up, "l": keymap.Right}

// prepareForTree turns h, j, k and l into the arrows while the tree has the keys.
func (m *modes) prepareForTree(press keys.Press) keys.Press {
	e := m.editor
	if m.active() && press.Action == "" && e.Sidebar != nil && e.Sidebar.Focused() {
		press.Action = treeMoves[press.Text()]
	}
	return press
}

// OpenCommandLine implements feature.Modes. The text may have been left in any mode.
func (m *modes) OpenCommandLine(press keys.Press) bool {
	if !m.active() || press.Text() != ":" {
		return false
	}
	m.Flush()
	m.command(m.machine.Reset)
	m.player.play(step{key: ':'})
	return true
}

// leaveTree returns the keys to the text, as any action on the text does.
func (m *modes) leaveTree() {
	if tree := m.editor.Sidebar; tree != nil {
		tree.ReleaseFocus(keymap.GoToLine)
	}
}

// PopupTook implements feature.Modes. One Esc both closes a popup and ends the insert.
func (m *modes) PopupTook(press keys.Press) {
	if m.active() && isEscape(press) && m.machine.Mode().IsTyping() {
		m.player.play(step{key: core.Esc})
	}
}

// Key implements feature.Modes.
func (m *modes) Key(press keys.Press) bool {
	if !m.active() {
		return false
	}
	if isEscape(press) && (m.player.waiting || m.player.blocked()) {
		m.player.stop()
		return false
	}
	m.catchUp()
	typed := m.vimKeys(press)
	if typed == nil {
		if press.Action != "" && m.machine.Pending() != "" {
			m.player.play(step{key: core.Esc})
		}
		return false
	}
	if !isEscape(press) {
		m.leaveTree() // The tree passes on keys such as Ctrl+W, whose next key must not go to it.
	}
	idle := m.machine.Mode() == core.Normal && m.machine.Pending() == ""
	m.editor.UI.Did("")
	m.bindings.held = append(m.bindings.held, typed...)
	m.resolve(false)
	return !idle || !isEscape(press) // With nothing of Vim's to end, Esc closes an alert or the panel.
}

// vimKeys returns the keys that a press gives the machine, or nil if it is for an action.
func (m *modes) vimKeys(press keys.Press) []core.Key {
	typed, typing := keysOf(press), m.machine.Mode().IsTyping()
	switch {
	case len(typed) == 1 && m.bindings.continues(m.bindingMode(), typed[0]):
		return typed
	case press.Action != "" && m.editor.UI.Keys().Overridden(press.Key.Keystroke()):
		return nil
	}
	switch press.Action {
	case "", keymap.Close, keymap.Newline, keymap.Backspace, keymap.Delete, keymap.DeleteWordLeft, keymap.Indent:
		return typed
	case keymap.Left, keymap.Right, keymap.Up, keymap.Down, keymap.LineStart, keymap.LineEnd:
		if !typing || len(m.view.pane.Selections()) == 1 {
			return typed
		}
	case keymap.PageUp:
		if !typing {
			return []core.Key{core.Ctrl('b')}
		}
	case keymap.PageDown:
		if !typing {
			return []core.Key{core.Ctrl('f')}
		}
	}
	return nil
}

// Flush implements feature.Modes.
func (m *modes) Flush() { m.resolve(true) }

// resolve plays the held keys, or what they are bound to. Unless it is final, it leaves those
// that may yet become a binding, and starts their wait.
func (m *modes) resolve(final bool) {
	b := &m.bindings
	b.serial++
	for len(b.held) > 0 {
		mode := m.bindingMode()
		if _, more := b.lookup(mode, b.held); more && !final {
			m.awaitNextKey()
			return
		}
		m.player.play(m.stepsOf(b.take(mode))...)
	}
}

func (m *modes) awaitNextKey() {
	wait, serial := commandWait, m.bindings.serial
	if m.machine.Mode().IsTyping() {
		wait = typingWait
	}
	m.editor.UI.Loop().After(wait, func() {
		if m.bindings.serial == serial {
			m.Flush()
		}
	})
}

func (m *modes) stepsOf(b binding) (steps []step) {
	if b.action != "" {
		if m.machine.Pending() != "" { // An action takes no count.
			steps = append(steps, step{key: core.Esc})
		}
		return append(steps, step{run: func() { m.editor.Do(b.action) }})
	}
	for _, key := range b.to {
		steps = append(steps, step{key: key})
	}
	return steps
}

// Paste implements feature.Modes.
func (m *modes) Paste(text string) bool {
	if !m.active() {
		return false
	}
	m.catchUp()
	p := m.view.pane
	text = string(ttf.FromUTF8([]byte(edit.PlainBreaks(text))))
	if from, to := p.Selected(); m.machine.Mode() == core.Insert && (from < to || len(p.Selections()) > 1) {
		return false // The editor pastes at each of its own carets.
	}
	m.player.play(step{run: func() {
		if m.machine.Mode().IsTyping() {
			m.chargeMemory(text)
		}
		m.command(func(ed core.Editor) { m.machine.Paste(ed, text) })
	}})
	return true
}
