package vim

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	core "tted/editor/internal/text/vim"
	"tted/keymap"
)

// binding is a checked keymap.ModeBinding.
type binding struct {
	mode     string
	keys, to []core.Key
	action   keymap.Action
}

// bindings is the user's bindings for each mode, and the keys that may yet become one.
type bindings struct {
	all  []binding
	held []core.Key
	// serial counts the changes to held, so that an old timer does not end a newer wait.
	serial int
}

var keyName = regexp.MustCompile(`<[A-Za-z][A-Za-z0-9]*(-[^<>\s]+)?>`)

// parseKeys reads Vim's notation. A name that is not known is an error, and is not taken for its letters.
func parseKeys(notation string) ([]core.Key, error) {
	for _, name := range keyName.FindAllString(notation, -1) {
		if len(core.Keys(name)) != 1 {
			return nil, fmt.Errorf("no key is called %s (write <lt> for a plain <)", name)
		}
	}
	return core.Keys(notation), nil
}

// add checks a binding and adds it. An error names the binding as the config has it.
func (b *bindings) add(written keymap.ModeBinding) error {
	next, err := b.check(written)
	if err != nil {
		return fmt.Errorf("%q in vim.%s: %w", written.Keys, written.Mode, err)
	}
	b.all = append(b.all, next)
	return nil
}

func (b *bindings) check(written keymap.ModeBinding) (binding, error) {
	keys, keysErr := parseKeys(written.Keys)
	to, toErr := parseKeys(written.To)
	next := binding{written.Mode, keys, to, written.Action}
	exact, _ := b.lookup(written.Mode, keys)
	switch {
	case keysErr != nil:
		return next, keysErr
	case toErr != nil:
		return next, toErr
	case !slices.Contains([]string{"normal", "visual", "insert"}, written.Mode):
		return next, errors.New("the mode is normal, visual or insert")
	case len(keys) == 0:
		return next, errors.New("a binding needs a key")
	case exact != nil:
		return next, errors.New("those keys are bound twice")
	case written.Action != "":
		return next, keymap.Check("f1", string(written.Action))
	case len(to) == 0:
		return next, errors.New(`it is bound to nothing; the action "none" turns keys off`)
	}
	return next, nil
}

// lookup returns the binding of exactly these keys, if any, and whether a longer one starts with them.
func (b *bindings) lookup(mode string, keys []core.Key) (exact *binding, more bool) {
	for i, candidate := range b.all {
		if candidate.mode != mode || len(candidate.keys) < len(keys) || !slices.Equal(candidate.keys[:len(keys)], keys) {
			continue
		}
		if len(candidate.keys) == len(keys) {
			exact = &b.all[i]
		} else {
			more = true
		}
	}
	return exact, more
}

// continues reports whether the held keys and one more are a binding, or the start of one.
func (b *bindings) continues(mode string, key core.Key) bool {
	exact, more := b.lookup(mode, append(slices.Clip(b.held), key))
	return exact != nil || more
}

// take removes the longest binding from the start of the held keys. If there is none, it
// removes one key, which stands for itself.
func (b *bindings) take(mode string) binding {
	found := binding{keys: b.held[:1], to: b.held[:1]}
	for n := len(b.held); n > 0; n-- {
		if exact, _ := b.lookup(mode, b.held[:n]); exact != nil {
			found = *exact
			break
		}
	}
	b.held = b.held[len(found.keys):]
	return found
}

// heldText returns the held keys in Vim's notation.
func (b *bindings) heldText() string {
	var text strings.Builder
	for _, key := range b.held {
		text.WriteString(key.String())
	}
	return text.String()
}
