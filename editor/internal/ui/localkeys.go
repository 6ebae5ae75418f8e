package ui

import (
	"tted/editor/internal/keys"
	"tted/keymap"
)

// localKeys has keys for the actions that dialogs and the panel offer. The vim preset leaves those
// actions to its command line, which cannot be opened there, and it leaves these keys unbound.
var localKeys = map[keymap.Action]string{
	keymap.NewFile: "ctrl+t", keymap.Regex: "ctrl+r", keymap.WholeWords: "ctrl+o", keymap.ReplaceProject: "ctrl+g",
	keymap.Copy: "ctrl+c",
}

// localKey returns the key that stands in for an action's command in a dialog or the panel, or "".
func (u *UI) localKey(action keymap.Action) string {
	key := localKeys[action]
	if u.keys.Hint(action) != ":"+string(action) || u.keys.Overridden(key) {
		return ""
	}
	return key
}

// LocalHint is Hint for an action that a dialog or the panel takes.
func (u *UI) LocalHint(action keymap.Action) string {
	if key := u.localKey(action); key != "" {
		return keymap.Label(key)
	}
	return u.Hint(action)
}

// LocalPress gives a key the action for which LocalHint names it, if there is one.
func (u *UI) LocalPress(press keys.Press) keys.Press {
	if press.Action != "" || press.Text() != "" {
		return press
	}
	for action := range localKeys {
		if u.localKey(action) == press.Key.Keystroke() {
			press.Action = action
		}
	}
	return press
}
