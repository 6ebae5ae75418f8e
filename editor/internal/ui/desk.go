// Package ui owns the talk with the user: pens and rows, news, prompts,
// questions, menus and the clipboard. It knows no document.
package ui

import (
	"fmt"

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
	layer Layer
	clip  Clip
	ahead Ahead

	unsent  string        // to the terminal's clipboard
	presses int           // counts keys, pastes and clicks
	last    keymap.Action // what the one before this did
}

// Layer is a prompt, a question or a menu. While it is open it has the keys.
type Layer interface {
	// key reports false for a key that was meant for the text.
	key(d *Desk, press keys.Press) (taken bool)
	paste(text string)
	draw(d *Desk, p Painter, room int) Drawn
}

// Drawn is a layer as it shows.
type Drawn struct {
	Cover  []string // rows over the end of the text
	Last   string   // the screen's last row
	Cursor int      // the column on that, or -1
	// NoMouse leaves the mouse to the terminal's own selection.
	NoMouse bool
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

// Layer returns what has the keys, or nil if the text does.
func (d *Desk) Layer() Layer { return d.layer }

// Show gives a layer the keys, or with nil gives them back to the text.
func (d *Desk) Show(l Layer) { d.layer = l }

// Key passes a key to the open layer. It reports false if the text should have it.
func (d *Desk) Key(press keys.Press) bool {
	if press.Action == keymap.Paste {
		d.Paste(d.clip.Text)
		return true
	}
	return d.layer.key(d, press)
}

// Paste passes text to the open layer, whole or not at all.
func (d *Desk) Paste(text string) {
	if f, ok := d.layer.(interface{ room() int }); ok && ttf.Count(text) > f.room() {
		d.Alert("paste", fmt.Sprintf("that paste was left out: a prompt takes %d characters at most", MaxInput))
		return
	}
	d.layer.paste(text)
}

// Mouse passes the mouse to an open menu or list, and reports whether there is one.
func (d *Desk) Mouse(msg tea.MouseMsg) bool {
	menu, ok := d.layer.(interface{ mouse(*Desk, tea.MouseMsg) })
	if ok {
		menu.mouse(d, msg)
	}
	return ok
}

// Draw draws the open layer, which may cover so many rows.
func (d *Desk) Draw(p Painter, room int) Drawn {
	drawn := d.layer.draw(d, p, room)
	drawn.Cover = drawn.Cover[max(len(drawn.Cover)-room, 0):]
	return drawn
}
