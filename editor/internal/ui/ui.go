// Package ui owns what is shown to the user and asked of them: styled rows, messages,
// the stack of layers, dialogs and the clipboard. It knows no document.
package ui

import (
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/loop"
	"tted/keymap"
	"tted/ttf"
)

// UI is where the parts of the editor tell and ask the user things.
type UI struct {
	Messages
	keys  *keymap.Map
	clip  Clip
	ahead TypeAhead

	activity activity

	layers []Layer // The last one is on top.
	dialog Layer   // It is one of layers, or nil.

	unsent  string        // This text has yet to be sent to the terminal's clipboard.
	presses int           // This counts keys, pastes and clicks.
	last    keymap.Action // This is the action of the previous key, if it had one.
}

// MouseHandler is a Layer that uses the mouse.
type MouseHandler interface {
	HandleMouse(u *UI, msg tea.MouseMsg) (taken bool)
}

// Layer lies over the text, in a stack. Input goes to the top layer first. What a layer
// does not take falls through to the next, and in the end to the text.
//
// A dialog (a Prompt, Question, Menu or List) is a layer that is opened with Show, and
// only one is open at a time. Any other layer, such as a popup, is added with Push.
type Layer interface {
	HandleKey(u *UI, press keys.Press) (taken bool)
	HandlePaste(text string) (taken bool)
	Draw(u *UI, p Painter, area Area) Drawn
}

// New returns a UI with no messages and no layers.
func New(l *loop.Loop, keys *keymap.Map) *UI {
	u := &UI{Messages: Messages{loop: l}, keys: keys, activity: newActivity()}
	u.ahead.messages = &u.Messages
	return u
}

// TypeAhead returns the buffer for keys that are typed during a wait.
func (u *UI) TypeAhead() *TypeAhead { return &u.ahead }

// Loop returns where work for other goroutines goes.
func (u *UI) Loop() *loop.Loop { return u.loop }

// Keys returns the user's keymap.
func (u *UI) Keys() *keymap.Map { return u.keys }

// SetKeys changes the user's keymap.
func (u *UI) SetKeys(keys *keymap.Map) { u.keys = keys }

// Hint returns the key of an action, or how to get at one that has none.
func (u *UI) Hint(action keymap.Action) string {
	if key := u.keys.Hint(action); key != "" {
		return key
	}
	return `"` + string(action) + `"`
}

// Pressed records a key, a paste or a click.
func (u *UI) Pressed() {
	u.presses++
	u.ForgetAnswer()
}

// Presses returns how often Pressed has been called. If that has not changed since some
// work began, the user is still waiting for the work.
func (u *UI) Presses() int { return u.presses }

// Did records the action that a key had, if any.
func (u *UI) Did(action keymap.Action) { u.last = action }

// Repeats reports whether the previous key ran the given action.
func (u *UI) Repeats(action keymap.Action) bool { return u.last == action }

// Dialog returns the open dialog, or nil.
func (u *UI) Dialog() Layer { return u.dialog }

// Show opens a dialog in place of the present one. With nil it only closes that one.
func (u *UI) Show(dialog Layer) {
	u.Remove(u.dialog)
	if dialog != nil {
		u.Push(dialog)
		u.dialog = dialog
	}
}

// Push puts a layer on top of the stack, where it stays until Remove.
func (u *UI) Push(l Layer) {
	u.Remove(l)
	u.layers = append(u.layers, l)
}

// Remove takes a layer off the stack, if it is there.
func (u *UI) Remove(l Layer) {
	u.layers = slices.DeleteFunc(u.layers, func(other Layer) bool { return other == l })
	if l == u.dialog {
		u.dialog = nil
	}
}

// offer calls handle for each layer, from the top down, until one takes the input.
// A handler may open and close layers. Those that it opens are not offered this input.
func (u *UI) offer(handle func(Layer) bool) (taken bool) {
	for _, l := range slices.Backward(slices.Clone(u.layers)) {
		if slices.Contains(u.layers, l) && handle(l) {
			return true
		}
	}
	return false
}

// Key offers a key to the layers, and reports whether one took it.
func (u *UI) Key(press keys.Press) bool {
	if press.Action == keymap.Paste {
		return u.Paste(u.clip.Text)
	}
	return u.offer(func(l Layer) bool { return l.HandleKey(u, press) })
}

// Paste offers text to the layers, and reports whether one took it. A layer with a text
// field takes it whole or not at all.
func (u *UI) Paste(text string) bool {
	return u.offer(func(l Layer) bool {
		if f, ok := l.(interface{ room() int }); ok && ttf.Count(text) > f.room() {
			u.Alert("paste", fmt.Sprintf("that paste was left out: a prompt takes %d characters at most", MaxInput))
			return true
		}
		return l.HandlePaste(text)
	})
}

// Mouse offers a mouse event to the layers, and reports whether one took it.
func (u *UI) Mouse(msg tea.MouseMsg) bool {
	return u.offer(func(l Layer) bool {
		handler, ok := l.(MouseHandler)
		return ok && handler.HandleMouse(u, msg)
	})
}

// Draw draws the layers from the bottom up. With none, the cursor stays at the caret.
func (u *UI) Draw(p Painter, area Area) Drawn {
	drawn := Drawn{Cursor: area.Caret}
	for _, l := range u.layers {
		drawn = drawn.under(l.Draw(u, p, area))
	}
	return drawn
}
