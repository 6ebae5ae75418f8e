package search

import (
	"context"
	"iter"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"
	"unsafe"

	"tted/buffer"
	"tted/internal/text/literal"
	"tted/ttf"
)

// blockSize is how much text is gathered and searched at a time, within a core's cache.
const blockSize = 1 << 15

// streams reports whether the pattern can be sought in a document's own bytes, in
// which a line break may have a tag, and a raw byte is not yet U+FFFD.
func (p *Pattern) streams() bool {
	return p.re == nil && p.literal != "" && !strings.ContainsAny(p.literal, "\n\uFFFD") && utf8.ValidString(p.literal)
}

func bytesOf(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

// index returns where the literal first is in text, or -1.
func (p *Pattern) index(text string) int {
	if at := p.clues[0].Index(bytesOf(text)); at < len(text) {
		return at
	}
	return -1
}

// hasWideCase reports whether a text has a character that the expression takes for a case of
// an ASCII letter, though its clues and its prefix do not.
func (p *Pattern) hasWideCase(text string) bool {
	sought := p.clues
	if p.prefix != nil {
		sought = append(slices.Clip(sought), *p.prefix)
	}
	return slices.ContainsFunc(literal.WideCases(sought), func(l literal.Literal) bool { return l.Index(bytesOf(text)) < len(text) })
}

// byLine runs the expression only on the lines that hold a clue.
func (p *Pattern) byLine(found [][]int, text string) [][]int {
	data, next := bytesOf(text), slices.Repeat([]int{-1}, len(p.clues))
	for from := 0; from < len(text); {
		for i, at := range next {
			if at < from {
				next[i] = from + p.clues[i].Index(data[from:])
			}
		}
		at := slices.Min(next)
		if at == len(text) {
			break
		}
		from += strings.LastIndexByte(text[from:at], '\n') + 1
		line, _, _ := strings.Cut(text[from:], "\n")
		earlier := len(found)
		found = p.appendLine(found, line)
		for _, groups := range found[earlier:] {
			moveGroups(groups, from)
		}
		from += len(line) + 1
	}
	return found
}

// withinLine reports whether an expression can neither match a line break nor tell a
// line from the whole text.
func withinLine(re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpAnyChar, syntax.OpBeginText, syntax.OpEndText:
		return false
	case syntax.OpLiteral:
		return !slices.Contains(re.Rune, '\n')
	case syntax.OpCharClass:
		for pair := range slices.Chunk(re.Rune, 2) {
			if pair[0] <= '\n' && '\n' <= pair[1] {
				return false
			}
		}
	}
	return !slices.ContainsFunc(re.Sub, func(sub *syntax.Regexp) bool { return !withinLine(sub) })
}

// stream is From for a pattern that streams. It makes no garbage, and needs no lines.
func (s Scan) stream(ctx context.Context, at, end buffer.Offset) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		size, chars := len(s.literal), buffer.Offset(ttf.Count(s.literal))
		var block []byte // The block starts at the position at.
		search := func() bool {
			text := unsafe.String(unsafe.SliceData(block), len(block))
			for i := s.index(text); i >= 0; i = s.index(text) {
				from := at + buffer.Offset(ttf.Count(text[:i]))
				if from >= end || !yield(Match{From: from, To: from + chars}) {
					return false
				}
				at, text = from+chars, text[i+size:]
			}
			done := max(len(text)-size+1, 0) // A match may start in the rest of the block.
			at += buffer.Offset(ttf.Count(text[:done]))
			block = append(block[:0], text[done:]...)
			s.Progress(at)
			return ctx.Err() == nil
		}
		for piece := range s.Doc.ChunksIn(at, min(end, s.Doc.Len())+chars) {
			block = append(block, piece...)
			if len(block) >= blockSize+size && !search() {
				return
			}
		}
		search()
	}
}
