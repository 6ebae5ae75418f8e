package buffer

import (
	"slices"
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

// onBehalf is set in the site of an edit that a host has made for the site without it.
const onBehalf ttf.Site = 1 << 31

func markOf(site ttf.Site) string {
	site &^= onBehalf
	if site > utf8.MaxRune-firstAuthor {
		return noAuthor
	}
	return string(rune(firstAuthor + site))
}

// TrackAuthors starts recording which site last changed each line, and
// forgets any record so far.
func (b *Buffer) TrackAuthors() {
	var w leafWriter
	marks := strings.Repeat(noAuthor, min(b.Lines(), fillText)) // which every leaf borrows
	for left := b.Lines(); left > 0; left -= len(marks) {
		w.write(marks[:min(left, len(marks))], true)
	}
	b.authors, b.typists = &Buffer{root: rootOf(w.take(), nil)}, nil
}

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
	var changed stretches
	for i, now := range b.cursor().touchedLines(op, before) {
		was := before[i]
		line, removed, added := now.first, was.last-was.first+1, now.last-now.first+1
		switch {
		case was.empty && now.empty:
			continue
		case was.ends && now.ends && removed != added:
			line, removed, added = line+1, removed-1, added-1
		case was.starts && now.starts:
			removed, added = removed-1, added-1
		}
		changed = changed.add(stretch{line, removed, added})
	}
	mark := markOf(op.Site())
	var kept []Offset
	var changes []Change
	grew := 0
	for _, s := range changed {
		if s.removed == 1 && s.added == 1 {
			kept = append(kept, Offset(s.line))
			continue
		}
		from := Offset(s.line - grew)
		changes, grew = append(changes, Change{from, from + Offset(s.removed), strings.Repeat(mark, s.added)}), grew+s.added-s.removed
	}
	b.authors.apply(b.authors.Plan(0, changes...))
	b.authors.overwrite(kept, mark)
}

// typists is the lines that have been typed in since any other kind of edit, and so
// are known to have their typists' marks.
type typists []typist

type typist struct {
	line int
	site ttf.Site
}

const maxTypists = 64

// creditLine marks a line that has been typed in, which mostly has that mark already.
func (b *Buffer) creditLine(line int, site ttf.Site) {
	if slices.Contains(b.typists, typist{line, site}) {
		return
	}
	if mark := markOf(site); !b.authors.cursor().shows(Offset(line), 1, mark) {
		b.authors.overwrite([]Offset{Offset(line)}, mark)
	}
	b.typists = slices.DeleteFunc(b.typists, func(t typist) bool { return t.line == line || t.site == site })
	if len(b.typists) < maxTypists {
		b.typists = append(b.typists, typist{line, site})
	}
}

// stretch is some lines that took the place of others, once those before it have.
type stretch struct{ line, removed, added int }

// stretches are in order, and apart.
type stretches []stretch

func (all stretches) add(s stretch) stretches {
	if len(all) == 0 || s.line > all[len(all)-1].line+all[len(all)-1].added {
		return append(all, s)
	}
	last := &all[len(all)-1]
	from, to := min(last.line, s.line), max(last.line+last.added, s.line+s.removed)
	*last = stretch{from, to - from - last.added + last.removed, to - from - s.removed + s.added}
	return all
}

// joinDeletes makes one run of the deletes that have only tombstones between them,
// as they are one place to whoever reads the text.
func (c *cursor) joinDeletes(op ttf.Op) ttf.Op {
	var out ttf.Builder
	var last ttf.Run
	for r := range op.Runs() {
		if !last.New && last.Text == "" && last.Depth > 0 && !r.New && r.Text == "" &&
			c.eachSpan(last.End(), r.At, func(s span) bool { return s.depth > 0 }) {
			last.Len = int(r.End() - last.At)
			continue
		}
		out.Add(last)
		last = r
	}
	out.Add(last)
	return out.Op(op.Site())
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
