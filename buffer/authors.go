package buffer

import (
	"strings"
	"unicode/utf8"

	"tted/ttf"
)

// The authors of a document are a second Buffer with one character for each
// line, which gives them the same cheap edits and snapshots as the text.
const (
	noAuthor    = "."
	firstAuthor = 0xE000 // site 0; clear of the surrogates
)

// TrackAuthors starts recording which site last changed each line, and
// forgets any record so far.
func (b *Buffer) TrackAuthors() { b.authors = New(strings.Repeat(noAuthor, b.Lines())) }

// Author returns the site that last changed a line, if one has since TrackAuthors.
func (b *Buffer) Author(line int) (ttf.Site, bool) {
	if b.authors == nil {
		return 0, false
	}
	r, size := utf8.DecodeRuneInString(b.authors.Slice(Offset(line), Offset(line+1)))
	if size == 0 || r < firstAuthor {
		return 0, false
	}
	return ttf.Site(r - firstAuthor), true
}

// extent is the lines that a run covers, before or after it applies.
type extent struct {
	first, last  int
	empty        bool
	starts, ends bool // both its edges are at the start of a line; at the end of one
}

// touchedLines is called before op applies, with nil, and after, with that result.
func (b *Buffer) touchedLines(op ttf.Op, before []extent) []extent {
	applied := before != nil
	extents := make([]extent, 0, op.NumRuns())
	var grew ttf.Pos
	for r := range op.Runs() {
		from := b.ToView(r.At + grew)
		if r.New && applied {
			grew += ttf.Pos(r.Len)
		}
		to := b.ToView(r.End() + grew)
		e := extent{first: b.LineOf(from), empty: from == to}
		e.last = e.first
		if !e.empty {
			e.last = b.LineOf(to)
		}
		// Whole lines come and go only in runs with a break, on one side or the other.
		other := strings.Contains(r.Text, "\n")
		if applied {
			other = before[len(extents)].last > before[len(extents)].first
		}
		if e.empty && other || e.last > e.first {
			e.starts = b.isBreak(from-1) && (e.empty || b.isBreak(to-1))
			e.ends = b.isBreak(from) && (e.empty || b.isBreak(to))
		}
		extents = append(extents, e)
	}
	return extents
}

// isBreak reports whether a line break is at a position, or the edge of the text.
func (b *Buffer) isBreak(at Offset) bool {
	if at < 0 || at >= b.Len() {
		return true
	}
	leaf, before := b.seek(int(at)+1, byChars)
	return leaf.text[leaf.byteOf(int(at)-before.chars)] == '\n'
}

// credit marks the lines that op has just changed. Adding or removing whole
// lines leaves their neighbours' marks alone.
func (b *Buffer) credit(op ttf.Op, before []extent) {
	mark := noAuthor
	if op.Site() <= utf8.MaxRune-firstAuthor {
		mark = string(rune(firstAuthor + op.Site()))
	}
	var markedTo Offset // the lines from the last one looked at up to here have the mark
	marked := func(line Offset) bool {
		if line >= markedTo {
			ahead := b.authors.Slice(line, line+Offset(min(len(before), 64)))
			markedTo = line + Offset((len(ahead)-len(strings.TrimLeft(ahead, mark)))/len(mark))
		}
		return line < markedTo
	}
	for i, now := range b.touchedLines(op, before) {
		was := before[i]
		line, removed, added := Offset(now.first), was.last-was.first+1, now.last-now.first+1
		switch {
		case was.empty && now.empty:
			continue
		case was.ends && now.ends && removed != added:
			line, removed, added = line+1, removed-1, added-1
		case was.starts && now.starts:
			removed, added = removed-1, added-1
		case removed == 1 && added == 1 && marked(line):
			continue
		}
		markedTo = 0
		b.authors.Delete(0, line, line+Offset(removed))
		b.authors.Insert(0, line, strings.Repeat(mark, added))
	}
}
