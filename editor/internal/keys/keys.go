// Package keys finds the named action for a key that the terminal reports.
package keys

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"tted/keymap"
)

// Press is a key, and what it stands for.
type Press struct {
	Key    tea.KeyPressMsg
	Action keymap.Action // Action is empty if the key is not bound.
	Waits  bool          // Waits reports that the key is the first of a pair.
	Unused string        // Unused is the label of a pair of keys that is not bound.
}

// Text returns what the key types, if anything.
func (p Press) Text() string {
	if p.Key.Mod&commanding != 0 {
		return ""
	}
	return strings.ToValidUTF8(p.Key.Text, "")
}

// Cancels reports whether the key backs out of a prompt, however keys are bound.
func (p Press) Cancels() bool {
	return p.Action == keymap.Close || p.Key.Code == tea.KeyEscape || slices.Contains(spellings(p.Key), "ctrl+c")
}

// Chooses reports whether the key is that of a letter, on any layout.
func (p Press) Chooses(letter rune) bool {
	return p.Text() != "" && (strings.EqualFold(p.Text(), string(letter)) || usKey(p.Key) == letter)
}

// Accepts reports whether the key answers a prompt.
func (p Press) Accepts() bool { return p.Action == keymap.Newline || p.Key.Code == tea.KeyEnter }

// Reader finds the actions of keys as they come.
type Reader struct {
	keys   *keymap.Map
	prefix string // This is the first key of a pair, while the second is awaited.
}

// NewReader returns a Reader for a keymap.
func NewReader(keys *keymap.Map) *Reader { return &Reader{keys: keys} }

// Waiting returns the first of two keys as people write it, or "".
func (r *Reader) Waiting() string { return keymap.Label(r.prefix) }

// Read takes the next key.
func (r *Reader) Read(key tea.KeyPressMsg) Press {
	key = plain(key)
	prefix, names := r.prefix, spellings(key)
	r.prefix = ""
	if prefix == "" && key.Mod&commanding == 0 {
		names = names[:1] // A key that types text is bound only by its own name.
	}
	own := slices.IndexFunc(names, func(name string) bool { return r.keys.Overridden(prefix + name) })
	if own > 0 && !unicode.IsLetter(key.Code) {
		names = names[own:] // The user's "alt+shift+]" wins over a preset's "alt+}".
	}
	for _, name := range names {
		action, more := r.keys.Lookup(prefix + name)
		if action != "" {
			return Press{Key: key, Action: action}
		}
		if more {
			r.prefix = name + " "
			return Press{Key: key, Waits: true}
		}
	}
	if prefix != "" {
		return Press{Key: key, Unused: keymap.Label(prefix + key.Keystroke())}
	}
	return Press{Key: key}
}

// WithoutAlt returns the key that followed Esc, when the two came so close
// together that they were read as one.
func WithoutAlt(key tea.KeyPressMsg) tea.KeyPressMsg {
	key.Mod &^= tea.ModAlt
	if key.Mod&^tea.ModShift == 0 && unicode.IsPrint(key.Code) {
		key.Text = string(cmp.Or(key.ShiftedCode, key.Code))
	}
	return key
}
