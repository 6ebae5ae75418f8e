// Package spelling compares names that Unicode can spell in more than one way. The letter ä is one
// code point in composed form, and an a with a combining mark in decomposed form.
package spelling

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// IsASCII reports whether a name is plain ASCII, which has only one form.
func IsASCII(name string) bool {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Composed returns the form that all spellings of a name share.
func Composed(name string) string { return norm.NFC.String(name) }

// Find returns the name that a typed one means: itself if it is there, or else another form of it.
func Find(names []string, typed string) (name string, found bool) {
	if slices.Contains(names, typed) {
		return typed, true
	}
	if IsASCII(typed) {
		return typed, false
	}
	composed := Composed(typed)
	for _, name := range names {
		if !IsASCII(name) && Composed(name) == composed {
			return name, true
		}
	}
	return typed, false
}

// stroked has the letters whose mark Unicode does not take apart.
var stroked = map[rune]rune{'ø': 'o', 'ł': 'l', 'đ': 'd', 'ħ': 'h', 'ı': 'i'}

// Fold returns a text in lower case and without accents, for loose matching.
func Fold(text string) string {
	if IsASCII(text) {
		return strings.ToLower(text)
	}
	return strings.Map(func(r rune) rune {
		const firstAccent, lastAccent = 0x300, 0x36f
		if r >= firstAccent && r <= lastAccent {
			return -1
		}
		r = unicode.ToLower(r)
		if plain, has := stroked[r]; has {
			return plain
		}
		return r
	}, norm.NFD.String(text))
}
