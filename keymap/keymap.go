// Package keymap owns the editor's named actions, their keys and their help.
//
// A key is written as in "ctrl+alt+shift+left". Two keys in turn have a space
// between them.
package keymap

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Binding is an action as help shows it.
type Binding struct {
	Action      Action
	Group, Help string
	Keys        []string
}

// Map says what each key does. It never changes once it is made.
type Map struct {
	bindings []Binding
	actions  map[string]Action
	hints    map[Action]string
	prefixes map[string]bool
	own      []string

	preset    string
	overrides map[string]string
}

// New returns a preset, "default", "emacs" or "vim", with some keys bound otherwise.
// Overrides that fail Check are left out.
func New(preset string, overrides map[string]string) *Map {
	m := &Map{actions: map[string]Action{}, hints: map[Action]string{}, prefixes: map[string]bool{}}
	m.preset, m.overrides = preset, maps.Clone(overrides)
	var selecting []Binding
	for _, g := range groups {
		for _, r := range g.rows {
			keys := strings.Split(r.keys, ", ")
			m.bindings = append(m.bindings, Binding{r.action, g.name, r.help, keys})
			if g.name == motionGroup {
				selecting = append(selecting, Binding{Selecting(r.action), "Select", "Select: " + strings.ToLower(r.help), shifted(keys)})
			}
		}
	}
	m.bindings = append(m.bindings, selecting...)
	for _, g := range groups {
		for _, r := range g.rows {
			if preset == "emacs" && r.emacs != "" {
				m.bind(r.action, strings.Split(r.emacs, ", ")...)
			}
		}
	}
	if preset == "vim" {
		m.bind(None, vimControlKeys...)
		m.bind(Suspend, "ctrl+z")
	}
	for _, written := range slices.Sorted(maps.Keys(overrides)) {
		if key, err := parse(written); err == nil && m.has(Action(overrides[written])) {
			m.bind(Action(overrides[written]), key)
			m.own = append(m.own, key)
		}
	}
	for _, b := range m.bindings {
		if len(b.Keys) > 0 {
			m.hints[b.Action] = Label(b.Keys[0])
		}
		for _, key := range b.Keys {
			m.actions[key] = b.Action
			if first, _, two := strings.Cut(key, " "); two {
				m.prefixes[first] = true
			}
		}
	}
	if preset == "vim" {
		m.hintCommands()
	}
	return m
}

// shifted adds Shift to those keys that are not characters.
func shifted(keys []string) (out []string) {
	for _, key := range keys {
		if at := strings.LastIndexByte(key, '+') + 1; len(key)-at > 1 {
			out = append(out, key[:at]+"shift+"+key[at:])
		}
	}
	return out
}

// bind gives keys to an action, and unbinds whatever would be in their way.
func (m *Map) bind(action Action, keys ...string) {
	for i := range m.bindings {
		b := &m.bindings[i]
		b.Keys = slices.DeleteFunc(b.Keys, func(old string) bool {
			return slices.ContainsFunc(keys, func(key string) bool {
				return old == key || strings.HasPrefix(old, key+" ") || strings.HasPrefix(key, old+" ")
			})
		})
		if b.Action == action {
			b.Keys = slices.Concat(keys, b.Keys)
		}
	}
}

func (m *Map) has(action Action) bool {
	return action == None || slices.ContainsFunc(m.bindings, func(b Binding) bool { return b.Action == action })
}

// Check reports what is wrong with an override, if anything is.
func Check(key, action string) error {
	if _, err := parse(key); err != nil {
		return err
	}
	if !New("", nil).has(Action(action)) {
		return fmt.Errorf("no action is called %q", action)
	}
	return nil
}

var (
	modifiers = []string{"ctrl+", "alt+", "shift+", "super+"}
	named     = strings.Fields(`left right up down home end pgup pgdown insert delete backspace enter tab esc space
		f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12`)
	aliases = map[string]string{
		"pgdn": "pgdown", "pagedown": "pgdown", "pageup": "pgup", "escape": "esc", "return": "enter", "del": "delete", "ins": "insert",
	}
)

// parse returns a key, or two, in the form that Lookup takes.
func parse(written string) (string, error) {
	keys := strings.Fields(strings.ToLower(written))
	if len(keys) == 0 || len(keys) > 2 {
		return "", fmt.Errorf("%q is not one key or two", written)
	}
	for i, rest := range keys {
		held := make([]string, len(modifiers))
		for range modifiers {
			for j, modifier := range modifiers {
				if after, ok := strings.CutPrefix(rest, modifier); ok {
					held[j], rest = modifier, after
				}
			}
		}
		rest = cmp.Or(aliases[rest], rest)
		char, size := utf8.DecodeRuneInString(rest)
		if (size == 0 || size < len(rest) || !unicode.IsPrint(char)) && !slices.Contains(named, rest) {
			return "", fmt.Errorf("no key is called %q; write it as in ctrl+alt+x or f5", written)
		}
		keys[i] = strings.Join(held, "") + rest
	}
	return strings.Join(keys, " "), nil
}

// Lookup returns the action of a key, or of two. If the action is empty, more
// says whether a second key could make one.
func (m *Map) Lookup(keys string) (action Action, more bool) {
	return m.actions[keys], m.prefixes[keys]
}

// Overridden reports whether an override, and not the preset, says what keys do.
func (m *Map) Overridden(keys string) bool { return slices.Contains(m.own, keys) }

// Bindings lists every action, group by group. The caller must not change it.
func (m *Map) Bindings() []Binding { return m.bindings }

// Hint returns an action's first key as people write it, or "". In the vim
// preset, an action with no key is written as its command, as in ":save-as".
func (m *Map) Hint(action Action) string { return m.hints[action] }

var pageKeys = strings.NewReplacer("pgup", "pgUp", "pgdown", "pgDn")

// Label returns keys as people write them, as in "Ctrl+S".
func Label(keys string) string {
	out, starts := []rune(pageKeys.Replace(keys)), true
	for i, r := range out {
		if starts && unicode.ToLower(unicode.ToUpper(r)) == r { // The capital of ı or ς belongs to another key.
			out[i] = unicode.ToUpper(r)
		}
		starts = r == '+' || r == ' '
	}
	return string(out)
}
