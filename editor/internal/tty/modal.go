package tty

import (
	"regexp"
	"time"
)

// Modal is a model whose user may press Esc between any two keys, as with Vim's keys.
type Modal interface {
	// EscapeIsKey reports that ESC and then a character are two keys, and never Alt with that character.
	EscapeIsKey() bool
}

// modalEscapeGap replaces escapeGap for a Modal model. It is about one refresh of a screen. The next
// key ends the wait at once, and the rest of an arrow key that comes later is still read as that key.
const modalEscapeGap = 15 * time.Millisecond

// ss3Key matches the arrows, Home, End and F1 to F4 in the form that starts with ESC O. If a
// lower-case letter follows, the bytes are more likely Esc, Vim's O and a word with a capital.
var ss3Key = regexp.MustCompile(`^\x1bO([A-DFH]|(\d|1;\d+)?[P-S])($|[^a-z])`)

// typedAfterEscape reports whether data, which starts with ESC and has more, looks like a
// control sequence but is Esc followed by a Vim command, such as O or [c.
func typedAfterEscape(data []byte) bool {
	switch {
	case len(data) < 3:
		return false
	case data[1] == 'O':
		return !ss3Key.Match(data)
	}
	return data[1] == '[' && 'a' <= data[2] && data[2] <= 'z'
}

// followModel tells the decoder how the model now wants ESC to be read.
func (a *adapter) followModel() {
	if model, ok := a.model.(Modal); ok {
		a.input.decoder.modal.Store(model.EscapeIsKey())
	}
}
