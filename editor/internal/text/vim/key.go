package vim

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Key is a character, a control character, or one of the named keys. So a macro is plain text.
type Key rune

// The keys that are control characters. Tab is also Ctrl+I.
const (
	Backspace Key = '\b'
	Tab       Key = '\t'
	Enter     Key = '\r'
	Esc       Key = 0x1b
)

// The keys that have no character stand for code points that Unicode keeps free.
const (
	Left Key = 0xfdd0 + iota
	Right
	Up
	Down
	Home
	End
	Delete
)

// ctrl turns an ASCII letter into its control character, as in ctrl & 'r'.
const ctrl = 0x1f

// Ctrl returns the key of an ASCII letter, or one of [ \ ] ^ _, with Ctrl held.
func Ctrl(letter rune) Key { return Key(letter & ctrl) }

var keyNames = map[Key]string{
	Backspace: "BS", Tab: "Tab", Enter: "CR", Esc: "Esc", Delete: "Del", ' ': "Space",
	Left: "Left", Right: "Right", Up: "Up", Down: "Down", Home: "Home", End: "End",
}

// String returns the key in Vim's notation.
func (k Key) String() string {
	if name, ok := keyNames[k]; ok {
		return "<" + name + ">"
	}
	if k < ' ' {
		return "<C-" + string(unicode.ToLower(rune(k)+'@')) + ">"
	}
	return string(rune(k))
}

// printable reports whether a key types its own character.
func (k Key) printable() bool { return k >= ' ' && k != 0x7f && (k < Left || k > Delete) }

// Keys reads Vim's notation, as in "cwnew<Esc><C-r><lt>". A "<" that opens no key's name is itself.
func Keys(notation string) []Key {
	var keys []Key
	for notation != "" {
		key, size := firstKey(notation)
		keys = append(keys, key)
		notation = notation[size:]
	}
	return keys
}

func firstKey(notation string) (key Key, size int) {
	char, size := utf8.DecodeRuneInString(notation)
	if char != '<' {
		return Key(char), size
	}
	name, _, closed := strings.Cut(notation[1:], ">")
	switch {
	case !closed:
		return '<', 1
	case name == "lt":
		return '<', len(name) + 2
	case len(name) == 3 && strings.EqualFold(name[:2], "C-"):
		return Ctrl(rune(name[2])), len(name) + 2
	}
	for key, known := range keyNames {
		if strings.EqualFold(name, known) {
			return key, len(name) + 2
		}
	}
	return '<', 1
}

// notation is the inverse of Keys, for messages.
func notation(keys []Key) string {
	var text strings.Builder
	for _, key := range keys {
		text.WriteString(key.String())
	}
	return text.String()
}
