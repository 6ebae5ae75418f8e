package editor

import (
	"cmp"
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/keymap"
)

type keyboard struct {
	prefix  string        // the first of two keys
	presses int           // counts keys, pastes and clicks
	last    keymap.Action // what the key before this one did
}

// actions is what each action does in the text. Motions are in their own table.
func (m *model) actions() map[keymap.Action]func() {
	return map[keymap.Action]func(){
		keymap.Save: m.save, keymap.SaveAs: m.saveAs, keymap.InsertFile: m.insertFile,
		keymap.Clash: m.nextClash, keymap.Reopen: m.reopen, keymap.Quit: m.quit, keymap.Suspend: m.suspend,

		keymap.Undo: m.undo, keymap.Redo: m.redo,
		keymap.Cut: m.cut, keymap.Copy: m.copy, keymap.Paste: m.paste, keymap.CutToEnd: m.cutToEnd, keymap.CutLines: m.cutLines,
		keymap.Newline: m.newline, keymap.Backspace: m.backspace, keymap.Delete: m.delete,
		keymap.DeleteWordLeft: m.deleteWordLeft, keymap.DeleteWordRight: m.deleteWordRight,
		keymap.Complete: m.completeWord, keymap.Overwrite: func() { m.overwrite = !m.overwrite },

		keymap.Indent: m.indent, keymap.Outdent: m.outdent, keymap.Duplicate: m.duplicate, keymap.DropLines: m.deleteLines,
		keymap.LinesUp: m.moveLinesUp, keymap.LinesDown: m.moveLinesDown, keymap.Comment: m.comment,

		keymap.Find: m.openFind, keymap.FindNext: m.findNext, keymap.FindPrevious: m.findPrevious,
		keymap.Replace: m.openReplace, keymap.Regex: m.switchRegex, keymap.GoToLine: m.openGoTo, keymap.Bracket: m.jumpToBracket,

		keymap.People: m.openPeople, keymap.Jump: m.jumpToNext, keymap.Follow: m.followNext,
		keymap.Call: m.call, keymap.AcceptCall: m.acceptCall, keymap.Hold: m.hold,

		keymap.Help: m.openHelp, keymap.Palette: m.openPalette, keymap.Close: m.close,
		keymap.Wrap: m.switchWrap, keymap.Center: m.center,
		keymap.SelectAll: m.selectAll, keymap.Mark: m.mark,
	}
}

func (m *model) do(action keymap.Action) {
	motion, selecting := strings.CutPrefix(string(action), string(keymap.Selecting("")))
	if run := m.actions()[action]; run != nil {
		run()
	} else {
		m.move(keymap.Action(motion), selecting || m.marking)
	}
	m.keyboard.last = action
}

// spellings returns the names that a key may be bound by. Terminals differ in
// whether they report "alt+shift+," or "alt+<".
func spellings(key tea.Key) []string {
	names := []string{key.Keystroke()}
	if key.Mod&tea.ModShift != 0 && key.Code > ' ' && key.Code < 0x7F {
		if key.Mod &^= tea.ModShift; key.ShiftedCode != 0 {
			key.Code, key.BaseCode = key.ShiftedCode, 0
		}
		names = append(names, key.Keystroke())
	}
	return names
}

// typed returns the text that a key stands for, if any.
func typed(key tea.KeyPressMsg) string {
	if key.Mod&(tea.ModCtrl|tea.ModAlt|tea.ModSuper|tea.ModMeta) != 0 {
		return ""
	}
	return strings.ToValidUTF8(key.Text, "")
}

func (m *model) lookup(key tea.KeyPressMsg) (action keymap.Action, waits bool) {
	k := &m.keyboard
	prefix := k.prefix
	k.prefix = ""
	for _, name := range spellings(key.Key()) {
		if action, more := m.opts.Keys.Lookup(prefix + name); action != "" {
			return action, false
		} else if more {
			k.prefix = name + " "
			return "", true
		}
	}
	if prefix != "" {
		m.say("%s does nothing", keymap.Label(prefix+key.Keystroke()))
	}
	return "", prefix != ""
}

func (m *model) onKey(key tea.KeyPressMsg) {
	m.keyboard.presses++
	m.news.onKey()
	action, waits := m.lookup(key)
	switch {
	case waits:
	case action == "" && key.Mod&tea.ModAlt != 0 && (m.overlay != nil || key.Mod&tea.ModCtrl != 0):
		// Esc and then a quick key arrive as one.
		m.onKey(tea.KeyPressMsg{Code: tea.KeyEscape})
		if key.Mod &^= tea.ModAlt; key.Mod&^tea.ModShift == 0 && key.Code >= ' ' && key.Code < 0x7F {
			key.Text = string(cmp.Or(key.ShiftedCode, key.Code))
		}
		m.onKey(key)
	case m.overlay != nil && (action == keymap.Quit || action == keymap.Save):
		m.overlay = nil
		m.do(action)
	case m.overlay != nil:
		m.overlay.key(m, key, action)
	case action != "":
		m.do(action)
	case typed(key) != "":
		m.typeText(typed(key))
		m.keyboard.last = ""
	}
}

// close backs out of one thing at a time.
func (m *model) close() {
	if m.cancelWork() || m.news.dismiss() {
		return
	}
	m.find.hide()
	m.pair.caller = 0
	if m.pair.following != 0 {
		m.stopFollowing()
		return
	}
	m.sel.Anchor, m.marking = m.sel.Caret, false
}

// hint returns the key of an action, or how to get at one that has none.
func (m *model) hint(action keymap.Action) string {
	if key := m.opts.Keys.Hint(action); key != "" {
		return key
	}
	return `"` + string(action) + `"`
}
