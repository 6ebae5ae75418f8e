package keymap

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Presets returns the names of the presets that New takes.
func Presets() []string { return []string{"default", "emacs", "vim"} }

// Preset returns the name of the preset that the map was made from.
func (m *Map) Preset() string {
	if !slices.Contains(Presets(), m.preset) {
		return "default"
	}
	return m.preset
}

// WithPreset returns a map with the same overrides on another preset.
func (m *Map) WithPreset(preset string) *Map { return New(preset, m.overrides) }

// vimControlKeys mean something else in Vim than in the default preset, so the vim preset unbinds
// them. Vim's own commands are a grammar in the editor, and are not in a Map.
var vimControlKeys = strings.Fields(`ctrl+a ctrl+b ctrl+c ctrl+d ctrl+e ctrl+f ctrl+g ctrl+k ctrl+l ctrl+n
	ctrl+o ctrl+r ctrl+t ctrl+u ctrl+v ctrl+x ctrl+y ctrl+]`)

// hintCommands takes the keys that start with Esc out of help and hints, and hints at a
// command for each action that is left with no key. The keys stay bound, for the
// terminals that report Alt in another way.
func (m *Map) hintCommands() {
	for i := range m.bindings {
		b := &m.bindings[i]
		b.Keys = slices.DeleteFunc(b.Keys, startsWithEsc)
		m.hints[b.Action] = ":" + string(b.Action)
		if len(b.Keys) > 0 {
			m.hints[b.Action] = Label(b.Keys[0])
		}
	}
}

// startsWithEsc reports whether a plain terminal sends one of the keys as Esc and then a character.
func startsWithEsc(keys string) bool {
	for key := range strings.FieldsSeq(keys) {
		rest, alt := strings.CutPrefix(strings.TrimPrefix(key, "ctrl+"), "alt+")
		rest = strings.TrimPrefix(rest, "shift+")
		if alt && (utf8.RuneCountInString(rest) == 1 || slices.Contains([]string{"backspace", "enter", "tab", "esc", "space"}, rest)) {
			return true
		}
	}
	return false
}
