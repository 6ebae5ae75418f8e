package ex

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/text/vim/pattern"
	"tted/ttf"
)

// maxExpansion is where expand stops. It is over the editor's limit on one edit, so a
// replacement that was cut short is always refused.
const maxExpansion = 65 << 20

// escapes has what a backslash and a letter stand for. As in Vim, \r breaks the line and \n is a NUL.
var escapes = map[rune]string{'r': "\n", 'n': "\x00", 't': "\t", 'b': "\b"}

// expand returns the text that replaces a match.
func expand(replacement string, text *buffer.Buffer, match pattern.Match) string {
	if !strings.ContainsAny(replacement, `\&`) {
		return replacement
	}
	var out caseWriter
	copySpan := func(span pattern.Span) {
		out.write(text.Slice(span.From, span.To))
		if span.From <= text.Len() && span.To > text.Len() { // The last line's break is not in the text.
			out.write("\n")
		}
	}
	escaped := false
	for _, char := range replacement {
		switch {
		case out.Len() > maxExpansion:
			return out.String()
		case !escaped && char == '\\':
			escaped = true
			continue
		case !escaped && char == '&', escaped && char == '0':
			copySpan(match.Span)
		case !escaped:
			out.write(string(char))
		case '1' <= char && char <= '9':
			copySpan(match.Groups[char-'1'])
		case escapes[char] != "":
			out.write(escapes[char])
		default:
			out.escape(char)
		}
		escaped = false
	}
	if escaped {
		out.write(`\`)
	}
	return out.String()
}

// caseWriter builds a text, changing its case as \u \l \U and \L ask.
type caseWriter struct {
	strings.Builder
	next, all func(rune) rune
}

// escape takes the character after a backslash. One that is not about case stands for itself.
func (w *caseWriter) escape(char rune) {
	switch char {
	case 'u':
		w.next = unicode.ToUpper
	case 'l':
		w.next = unicode.ToLower
	case 'U':
		w.all = unicode.ToUpper
	case 'L':
		w.all = unicode.ToLower
	case 'e', 'E':
		w.next, w.all = nil, nil
	default:
		w.write(string(char))
	}
}

func (w *caseWriter) write(text string) {
	for text != "" && (w.next != nil || w.all != nil) {
		convert := w.all
		if w.next != nil {
			convert, w.next = w.next, nil
		}
		size := ttf.Skip(text, 1)
		if char, n := utf8.DecodeRuneInString(text); n == size && char != utf8.RuneError {
			w.WriteRune(convert(char))
		} else { // A raw byte, or a line break with a tag, stays as it is.
			w.WriteString(text[:size])
		}
		text = text[size:]
	}
	w.WriteString(text)
}
