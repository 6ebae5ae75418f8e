package literal

import (
	"bytes"
	"slices"
)

// wideCases has the only characters beyond ASCII that package regexp takes for cases of ASCII letters.
var wideCases = []struct {
	letter byte
	wide   string
}{
	{'k', "\u212A"}, // This is the Kelvin sign.
	{'s', "\u017F"}, // This is the long s.
}

// WideCases returns the characters that a Literal does not take for cases of the clues' letters,
// though package regexp does. A text that has none of the clues can match only if it has one of these.
func WideCases(clues []Literal) (cases []Literal) {
	for _, c := range wideCases {
		if slices.ContainsFunc(clues, func(l Literal) bool { return l.fold && bytes.IndexByte(l.text, c.letter) >= 0 }) {
			cases = append(cases, New(c.wide, false))
		}
	}
	return cases
}
