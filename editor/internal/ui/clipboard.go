package ui

import (
	tea "charm.land/bubbletea/v2"

	"tted/keymap"
	"tted/ttf"
)

// maxShared is the most, in bytes, that is sent to the terminal's clipboard.
// Terminals ignore much more, and sending it would stall a slow link.
const maxShared = 1 << 20

// Clip is what was copied.
type Clip struct {
	Text  string
	Lines bool     // whole lines, which paste above the caret's
	Parts []string // of Text, if it came from several selections
}

// Clip returns what was copied last.
func (d *Desk) Clip() Clip { return d.clip }

// Copy puts text on the editor's clipboard, and on the terminal's.
func (d *Desk) Copy(c Clip) {
	d.clip = c
	if len(c.Text) > maxShared {
		d.Say("too long for the system clipboard; %s pastes it here", d.Hint(keymap.Paste))
		return
	}
	d.loop.Command(tea.SetClipboard(ttf.Plain(c.Text)))
}
