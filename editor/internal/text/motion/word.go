package motion

import (
	"strings"
	"unicode"

	"tted/buffer"
	"tted/editor/internal/text/layout"
	"tted/ttf"
)

func isWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func isBlank(r rune) bool { return r != '\n' && unicode.IsSpace(r) }

// like returns a test for the characters that belong in one run with r.
func like(r rune) func(rune) bool {
	return func(other rune) bool {
		return other != '\n' && isWord(other) == isWord(r) && isBlank(other) == isBlank(r)
	}
}

func word(doc *buffer.Buffer, at, way buffer.Offset) buffer.Offset {
	r := reader{doc: doc}
	if r.at(at+min(way, 0)) == '\n' {
		return at + way
	}
	at = r.skip(at, way, isBlank)
	return r.skip(at, way, like(r.at(at+min(way, 0))))
}

// WordLeft returns the start of the word, or run of symbols, before a position.
func WordLeft(doc *buffer.Buffer, at buffer.Offset) buffer.Offset {
	from, _ := layout.Around(doc, word(doc, at, -1))
	return from
}

// WordRight returns the end of the one after it.
func WordRight(doc *buffer.Buffer, at buffer.Offset) buffer.Offset {
	return Right(doc, max(word(doc, at, +1)-1, at))
}

// WordAt returns what a double click selects.
func WordAt(doc *buffer.Buffer, at buffer.Offset) (from, to buffer.Offset) {
	r := reader{doc: doc}
	char := r.at(at)
	if char == '\n' || char == edge {
		char = r.at(at - 1)
	}
	from, to = r.skip(at, -1, like(char)), r.skip(at, +1, like(char))
	if from < to {
		from, _ = layout.Around(doc, from)
		to = Right(doc, to-1)
	}
	return from, to
}

// How far Completions looks each way, and how many it finds at most.
const (
	completionReach = 1 << 19
	maxCompletions  = 50
)

// Completions returns the start of a word that ends at a position, and the ways
// in which other words go on from it, nearest first.
func Completions(doc *buffer.Buffer, at buffer.Offset) (stem string, endings []string) {
	r := reader{doc: doc}
	from, to := r.skip(at, -1, isWord), r.skip(at, +1, isWord)
	stem = doc.Slice(from, at)
	if stem == "" {
		return "", nil
	}
	notWord := func(r rune) bool { return !isWord(r) }
	before := strings.FieldsFunc(ttf.Plain(doc.Slice(r.skip(max(from-completionReach, 0), -1, isWord), from)), notWord)
	after := strings.FieldsFunc(ttf.Plain(doc.Slice(to, r.skip(to+completionReach, +1, isWord))), notWord)
	seen := map[string]bool{"": true}
	offer := func(word string) {
		if ending, ok := strings.CutPrefix(word, stem); ok && !seen[ending] {
			seen[ending], endings = true, append(endings, strings.Clone(ending))
		}
	}
	for i := 0; i < max(len(before), len(after)) && len(endings) < maxCompletions; i++ {
		if i < len(before) {
			offer(before[len(before)-1-i])
		}
		if i < len(after) {
			offer(after[i])
		}
	}
	return stem, endings
}

// WordNear returns the word that a position is in or at an end of. It may be empty.
func WordNear(doc *buffer.Buffer, at buffer.Offset) (from, to buffer.Offset) {
	r := reader{doc: doc}
	return r.skip(at, -1, isWord), r.skip(at, +1, isWord)
}

// IsWord reports whether no word goes on past either end of a range.
func IsWord(doc *buffer.Buffer, from, to buffer.Offset) bool {
	return strings.IndexFunc(doc.Slice(from-1, from)+doc.Slice(to, to+1), isWord) < 0
}
