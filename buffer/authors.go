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

func markOf(site ttf.Site) string {
	if site > utf8.MaxRune-firstAuthor {
		return noAuthor
	}
	return string(rune(firstAuthor + site))
}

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
func (c *cursor) touchedLines(op ttf.Op, before []extent) []extent {
	applied := before != nil
	extents := make([]extent, 0, op.NumRuns())
	var grew ttf.Pos
	for r := range op.Runs() {
		from := c.toView(r.At + grew)
		e := extent{first: c.lineOf(from)}
		if r.New && applied {
			grew += ttf.Pos(r.Len)
		}
		to := c.toView(r.End() + grew)
		e.last, e.empty = e.first, from == to
		if !e.empty {
			e.last = c.lineOf(to)
		}
		// Whole lines come and go only in runs with a break, on one side or the other.
		other := strings.Contains(r.Text, "\n")
		if applied {
			other = before[len(extents)].last > before[len(extents)].first
		}
		if e.empty && other || e.last > e.first {
			e.starts = c.isBreak(from-1) && (e.empty || c.isBreak(to-1))
			e.ends = c.isBreak(from) && (e.empty || c.isBreak(to))
		}
		extents = append(extents, e)
	}
	return extents
}

// isBreak reports whether a line break is at a position, or the edge of the text.
func (c *cursor) isBreak(at Offset) bool {
	is := true
	c.read(at, at+1, func(char string) bool {
		is = char[0] == '\n'
		return false
	})
	return is
}

// credit marks the lines that op has just changed. Adding or removing whole
// lines leaves their neighbours' marks alone.
func (b *Buffer) credit(op ttf.Op, before []extent) {
	mark := markOf(op.Site())
	replace := func(line Offset, removed, added int) {
		b.authors.Delete(0, line, line+Offset(removed))
		b.authors.Insert(0, line, strings.Repeat(mark, added))
	}
	var edited []Offset // lines that stay, to be marked all at once
	for i, now := range b.cursor().touchedLines(op, before) {
		was := before[i]
		line, removed, added := Offset(now.first), was.last-was.first+1, now.last-now.first+1
		again := len(edited) > 0 && edited[len(edited)-1] == line
		switch {
		case was.empty && now.empty:
			continue
		case was.ends && now.ends && removed != added:
			line, removed, added = line+1, removed-1, added-1
		case was.starts && now.starts:
			removed, added = removed-1, added-1
		case removed == 1 && added == 1:
			if !again {
				edited = append(edited, line)
			}
			continue
		}
		if again { // that line may be about to move
			replace(Offset(now.first), 1, 1)
			edited = edited[:len(edited)-1]
		}
		replace(line, removed, added)
	}
	b.authors.overwrite(edited, mark)
}

// overwrite sets the characters at some positions, which are in order. Those that
// are near each other make one update, which is far cheaper than one for each.
func (b *Buffer) overwrite(positions []Offset, char string) {
	const near = 256
	var out ttf.Builder
	c := b.cursor()
	for len(positions) > 0 {
		n := 1
		for n < len(positions) && positions[n]-positions[n-1] <= near {
			n++
		}
		from, to := positions[0], positions[n-1]+1
		old := c.slice(from, to)
		var text strings.Builder
		text.Grow(len(old) + n*(len(char)-1))
		rest, at := old, from
		for _, next := range positions[:n] {
			kept := ttf.Skip(rest, int(next-at))
			_, size := utf8.DecodeRuneInString(rest[kept:])
			text.WriteString(rest[:kept])
			text.WriteString(char)
			rest, at = rest[kept+size:], next+1
		}
		if text.String() != old {
			c.spread(&out, c.toModel(from), c.toModel(to), text.String())
		}
		positions = positions[n:]
	}
	b.apply(out.Op(0))
}
