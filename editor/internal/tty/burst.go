package tty

import (
	"regexp"
	"strings"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// Burst is the message for text that came at once with no brackets, and looks
// pasted. A script's answers to prompts look the same, so the model decides.
type Burst string

// Next returns the first key of a burst that is taken as keys, and the rest.
func (b Burst) Next() (tea.KeyPressMsg, Burst) {
	r, size := utf8.DecodeRuneInString(string(b))
	if r >= utf8.RuneSelf {
		cluster, _ := ansi.FirstGraphemeCluster(string(b), ansi.GraphemeWidth)
		if len(cluster) > size {
			return tea.KeyPressMsg{Code: tea.KeyExtended, Text: cluster}, b[len(cluster):]
		}
	}
	return keyOf(r), b[size:]
}

// Pasted reports whether b looks pasted by itself.
func (b Burst) Pasted() bool { return looksPasted(string(b), true) }

// The sizes, in characters, from which text that comes at once is a paste. A
// quick typist makes ten characters a second, and a slow link bunches them.
const (
	// pastedLines applies to text with a line break or a tab inside.
	pastedLines     = 12
	pastedLine      = 32
	pastedAmongKeys = 256
)

// indented matches lines that bring their own indentation, which someone who
// types leaves to the editor.
var indented = regexp.MustCompile(`\S[ \t]*[\r\n]+[ \t]+\S|^[\r\n]*(\t|  )[ \t]*\S.*[\r\n]`)

// looksPasted tells a paste from keys typed ahead. Alone means that no other key came with it.
func looksPasted(text string, alone bool) bool {
	if len(text) < 3 {
		return false
	}
	size, inner := utf8.RuneCountInString(text), strings.TrimSpace(text)
	switch {
	case size >= pastedAmongKeys:
		return true
	case inner == "":
		// Only white space is a key that is held down.
		return false
	case alone && (size >= pastedLine || size >= pastedLines && strings.ContainsAny(inner, "\r\n\t")):
		return true
	}
	return indented.MatchString(text)
}

// textSize returns how many bytes at the start of data could be pasted text.
func textSize(data []byte) int {
	for i, b := range data {
		if b == 0x7F || b < ' ' && b != '\t' && b != '\r' && b != '\n' {
			return i
		}
	}
	return len(data)
}
