package vim

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/buffer"
	"tted/ttf"
)

// caseChanges has what each operator makes of a character.
var caseChanges = map[string]func(rune) string{"gu": lowerCase, "gU": upperCase, "g~": otherCase}

func lowerCase(char rune) string { return string(unicode.ToLower(char)) }

func upperCase(char rune) string {
	if char == 'ß' {
		return "SS"
	}
	return string(unicode.ToUpper(char))
}

func otherCase(char rune) string {
	if upper := unicode.ToUpper(char); upper != char {
		return string(upper)
	}
	return lowerCase(char)
}

// caseRegion returns what a case operator takes. If its motion went nowhere from the start of a line,
// Neovim takes that whole line or, at the start of the text, one character.
func (x *executor) caseRegion(r region) region {
	switch {
	case !r.empty || r.start != x.lineStart(r.first):
	case r.start == 0:
		r.end = x.next(r.start)
	default:
		r.end = x.lineEnd(r.first)
	}
	return r
}

// changeCase changes only the characters that differ, a run of them at a time.
func (x *executor) changeCase(r region, convert func(rune) string) {
	if r.lines() > quickLines || x.size(r) > quickChars {
		x.editInBackground(r, func(x *executor) iter.Seq[buffer.Change] { return x.caseRewrites(r, convert) })
		return
	}
	var changes []buffer.Change
	var run []byte
	for _, span := range x.spans(r) {
		at := span.From
		endRun := func(from buffer.Offset) {
			if len(run) > 0 {
				changes = append(changes, buffer.Change{From: from, To: at, Text: string(run)})
			}
			run = run[:0]
		}
		from := at
		for text := x.slice(span.From, span.To); text != ""; text = text[ttf.Skip(text, 1):] {
			char, _ := utf8.DecodeRuneInString(text)
			if converted := convert(char); converted != string(char) {
				run = append(run, converted...)
			} else {
				endRun(from)
				from = at + 1
			}
			at++
		}
		endRun(from)
	}
	x.apply(changes...)
}

// caseRewrites yields one change for each line of a region, or for each piece of a very long line.
// A change for each word would soon be more than one edit can hold.
func (x *executor) caseRewrites(r region, convert func(rune) string) iter.Seq[buffer.Change] {
	const maxPiece = 1 << 14
	return func(yield func(buffer.Change) bool) {
		for _, span := range x.spans(r) {
			for from := span.From; from < span.To; {
				to := min(span.To, x.lineEnd(x.lineOf(from)), from+maxPiece)
				old := x.slice(from, to)
				if !yield(rewrite(from, old, convertAll(old, convert))) {
					return
				}
				from = max(to, from+1)
			}
		}
	}
}

// convertAll converts each character of a text. One that stays the same keeps its bytes.
func convertAll(text string, convert func(rune) string) string {
	var result strings.Builder
	result.Grow(len(text))
	for text != "" {
		size := ttf.Skip(text, 1)
		char, _ := utf8.DecodeRuneInString(text)
		if converted := convert(char); converted != string(char) {
			result.WriteString(converted)
		} else {
			result.WriteString(text[:size])
		}
		text = text[size:]
	}
	return result.String()
}

// toggleChars is ~.
func (x *executor) toggleChars(count int) {
	end, _ := x.charsEnd(count)
	if end == x.at {
		x.fail()
		return
	}
	x.changeCase(region{start: x.at, end: end}, otherCase)
	x.moveTo(end)
}
