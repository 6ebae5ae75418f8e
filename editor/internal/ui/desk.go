// Package ui owns the talk with the user: pens and rows, news, prompts,
// questions, menus and the clipboard. It knows no document.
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

// Desk is where the parts of the editor tell and ask the user things.
type Desk struct {
	News
	keys  *keymap.Map
	clip  Clip
	ahead Ahead

	layers []Layer // The last one is on top.
	dialog Layer   // It is one of layers, or nil.

	unsent  string        // to the terminal's clipboard
	presses int           // counts keys, pastes and clicks
	last    keymap.Action // what the one before this did
}

// MouseHandler is a Layer that uses the mouse.
type MouseHandler interface {
	HandleMouse(d *Desk, msg tea.MouseMsg) (taken bool)
}

// Layer lies over the text, in a stack. Input goes to the top layer first. What a layer
// does not take falls through to the next, and in the end to the text.
//
// A dialog (a Prompt, Question, Menu or List) is a layer that is opened with Show, and
// only one is open at a time. Any other layer, such as a popup, is added with Push.
type Layer interface {
	HandleKey(d *Desk, press keys.Press) (taken bool)
	HandlePaste(text string) (taken bool)
	Draw(d *Desk, p Painter, area Area) Drawn
}

// NewDesk returns a desk with nothing on it.
func NewDesk(l *loop.Loop, keys *keymap.Map) *Desk {
	d := &Desk{News: News{loop: l}, keys: keys}
	d.ahead.news = &d.News
	return d
}

// Ahead returns what keeps the keys while a file is on its way.
func (d *Desk) Ahead() *Ahead { return &d.ahead }

// Loop returns where work for other goroutines goes.
func (d *Desk) Loop() *loop.Loop { return d.loop }

// Keys returns the user's keymap.
func (d *Desk) Keys() *keymap.Map { return d.keys }

// Hint returns the key of an action, or how to get at one that has none.
func (d *Desk) Hint(action keymap.Action) string {
	if key := d.keys.Hint(action); key != "" {
		return key
	}
	return `"` + string(action) + `"`
}

// Pressed records a key, a paste or a click.
func (d *Desk) Pressed() {
	d.presses++
	d.ForgetAnswer()
}

// Presses counts them. While it stays the same, the user is waiting.
func (d *Desk) Presses() int { return d.presses }

// Did records the action that a key had, if any.
func (d *Desk) Did(action keymap.Action) { d.last = action }

// Repeats reports whether the key before this one had an action.
func (d *Desk) Repeats(action keymap.Action) bool { return d.last == action }

// Layer returns the open dialog, or nil.
func (d *Desk) Layer() Layer { return d.dialog }

// Show opens a dialog in place of the present one. With nil it only closes that one.
func (d *Desk) Show(dialog Layer) {
	d.Remove(d.dialog)
	if dialog != nil {
		d.Push(dialog)
		d.dialog = dialog
	}
}

// Push puts a layer on top of the stack, where it stays until Remove.
func (d *Desk) Push(l Layer) {
	d.Remove(l)
	d.layers = append(d.layers, l)
}

// Remove takes a layer off the stack, if it is there.
func (d *Desk) Remove(l Layer) {
	d.layers = slices.DeleteFunc(d.layers, func(other Layer) bool { return other == l })
	if l == d.dialog {
		d.dialog = nil
	}
}

// offer calls handle for each layer, from the top down, until one takes the input.
// A handler may open and close layers. Those that it opens are not offered this input.
func (d *Desk) offer(handle func(Layer) bool) (taken bool) {
	for _, l := range slices.Backward(slices.Clone(d.layers)) {
		if slices.Contains(d.layers, l) && handle(l) {
			return true
		}
	}
	return false
}

// Key offers a key to the layers, and reports whether one took it.
func (d *Desk) Key(press keys.Press) bool {
	if press.Action == keymap.Paste {
		return d.Paste(d.clip.Text)
	}
	return d.offer(func(l Layer) bool { return l.HandleKey(d, press) })
}

// Paste offers text to the layers, and reports whether one took it. A layer with a text
// field takes it whole or not at all.
func (d *Desk) Paste(text string) bool {
	return d.offer(func(l Layer) bool {
		if f, ok := l.(interface{ room() int }); ok && ttf.Count(text) > f.room() {
			d.Alert("paste", fmt.Sprintf("that paste was left out: a prompt takes %d characters at most", MaxInput))
			return true
		}
		return l.HandlePaste(text)
	})
}

// Mouse offers a mouse event to the layers, and reports whether one took it.
func (d *Desk) Mouse(msg tea.MouseMsg) bool {
	return d.offer(func(l Layer) bool {
		handler, ok := l.(MouseHandler)
		return ok && handler.HandleMouse(d, msg)
	})
}

// Draw draws the layers from the bottom up. With none, the cursor stays at the caret.
func (d *Desk) Draw(p Painter, area Area) Drawn {
	drawn := Drawn{Cursor: area.Caret}
	for _, l := range d.layers {
		drawn = drawn.under(l.Draw(d, p, area))
	}
	return drawn
}
