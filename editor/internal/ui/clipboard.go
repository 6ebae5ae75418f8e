package ui

import (
	"tted/keymap"
	"tted/ttf"
)

// maxShared is the most, in bytes, that is sent to the terminal's clipboard. It
// goes as base64, in an escape string that tmux drops if it reaches 1 MiB.
const maxShared = (1<<20 - len("\x1b]52;c;\x1b\\")) / 4 * 3

// Clip is what was copied.
type Clip struct {
	Text  string
	Lines bool     // Text is whole lines, which are pasted above the caret's line.
	Parts []string // If Text came from several selections, these are their texts.
}

// Size returns about how many bytes c takes.
func (c Clip) Size() int { return len(c.Text) * (1 + min(len(c.Parts), 1)) }

// Clip returns what was copied last.
func (u *UI) Clip() Clip { return u.clip }

// Copy puts text on the editor's clipboard, and on the terminal's.
func (u *UI) Copy(c Clip) {
	u.clip = c
	if len(c.Text) > 4*maxShared || len(ttf.Plain(c.Text)) > maxShared {
		u.Say("too long for the terminal's clipboard; %s pastes it here", u.Hint(keymap.Paste))
		return
	}
	u.unsent = ttf.Plain(c.Text)
}

// TakeCopy returns, once, the text that the terminal's clipboard is to get, if any.
func (u *UI) TakeCopy() string {
	text := u.unsent
	u.unsent = ""
	return text
}
