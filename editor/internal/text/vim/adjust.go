package vim

import (
	"sort"
	"strings"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
	"tted/ttf"
)

// editKind says what the user's own changes do to the marks on the lines that they touch. As in Vim,
// such a mark keeps its column in bytes. Under other people's edits a mark keeps its character.
type editKind int

const (
	// anyEdit takes whole lines that are inserted at a line's start, outside insert mode, to go above it.
	anyEdit editKind = iota
	// charsEdit leaves a mark on the first part of a line that it splits.
	charsEdit
	// joinEdit moves the marks of a joined line along with its text.
	joinEdit
	// replaceEdit is charsEdit, but drops the marks of the lines that it joins to another.
	replaceEdit
)

// as sets the kind of the edits that follow, and returns what to call after them.
func (x *executor) as(kind editKind) (restore func()) {
	old := x.editKind
	x.editKind = kind
	return func() { x.editKind = old }
}

// lineRange is some lines, counted from 0.
type lineRange struct{ first, last int }

// deletingLines says that the next edit is one change that deletes some whole lines.
func (x *executor) deletingLines(first, last int) { x.deleting = &lineRange{first, last} }

// lineChange is a change in terms of lines.
type lineChange struct {
	first, last int           // These are the lines on which it starts and ends.
	shift       int           // This counts the lines that the earlier changes add.
	breaks      int           // This counts the line breaks in its text.
	start       buffer.Offset // This is where it starts in the new text.
	buffer.Change
}

func (x *executor) lineChanges(changes []buffer.Change) []lineChange {
	lines := make([]lineChange, len(changes))
	shift, growth := 0, buffer.Offset(0)
	for i, c := range changes {
		l := lineChange{x.lineOf(c.From), x.lineOf(c.To), shift, strings.Count(ttf.Plain(c.Text), "\n"), c.From + growth, c}
		shift += l.breaks - (l.last - l.first)
		growth += length(c.Text) - (c.To - c.From)
		lines[i] = l
	}
	return lines
}

// destination is where an edit leaves a mark.
type destination struct {
	line, column int
	deleted      bool          // The mark's line is gone, and line is the one that takes its place.
	joined       bool          // The column counts from joint, and not from the start of the line.
	joint        buffer.Offset // This is a position in the new text.
	removed      int           // This counts the bytes by which a join has shortened the line's indent.
}

// joinedColumn returns a mark's column once its line follows some bytes of another.
func joinedColumn(to destination, before int) int {
	if to.column+before <= to.removed {
		return 0
	}
	return before + max(to.column-to.removed, 0)
}

// adjustMarks is called before the user's own changes, and returns what to call once they are made.
func (x *executor) adjustMarks(changes []buffer.Change) (finish func()) {
	k := x.marks()
	marks := []*mark{&k.jump, &k.earlierJump, &k.selected.anchor, &k.selected.caret}
	for i := range k.named {
		marks = append(marks, &k.named[i])
	}
	lines := x.lineChanges(changes)
	destinations := map[*mark]destination{}
	for _, m := range marks {
		if !m.set {
			continue
		}
		if to, touched := x.destinationOf(*m, lines); touched {
			destinations[m] = to
		}
	}
	x.deleting = nil
	return func() {
		for m, to := range destinations {
			if to.joined {
				to.column = joinedColumn(to, len(x.slice(x.lineStart(x.lineOf(to.joint)), to.joint)))
			}
			*m = x.markAtColumn(to.line, to.column)
			if to.deleted && m != &k.selected.anchor && m != &k.selected.caret {
				*m = mark{}
			}
		}
	}
}

// destinationOf returns where changes leave a mark, unless it can simply stay on its character.
func (x *executor) destinationOf(m mark, changes []lineChange) (to destination, touched bool) {
	at := m.offset(x.text())
	line := x.lineOf(at) + m.below
	i := sort.Search(len(changes), func(i int) bool { return changes[i].last >= line })
	if m.below == 0 && (i == len(changes) || changes[i].first > line) {
		return to, false
	}
	start := x.lineStart(x.lineOf(at))
	to.column = len(x.slice(start, at)) + m.beyond
	if m.below > 0 {
		c := changes[len(changes)-1]
		to.line = line + c.shift + c.breaks - (c.last - c.first)
		if c.first == x.lastLine() || c.first == c.last && c.From == x.text().Len() {
			to.line = min(to.line, line) // Lines that are added at the end reach the mark.
		}
		return to, true
	}
	c := changes[i]
	to.line = c.first + c.shift
	switch {
	case x.deleting != nil:
		to.line, to.deleted = min(line, x.deleting.first), line >= x.deleting.first && line <= x.deleting.last
	case line == c.first:
		above := x.editKind == anyEdit && !x.mode.IsTyping() && c.To == start && strings.HasSuffix(c.Text, "\n")
		if above {
			to.line += c.breaks
		}
	case line < c.last || x.editKind == replaceEdit:
		to.line += c.breaks + 1
		to.deleted = true
	default:
		to.line += c.breaks
		to.joined, to.joint = true, c.start
		if x.editKind == joinEdit {
			to.removed = len(x.slice(start, c.To)) - len(c.Text)
		}
	}
	return to, true
}

// markAtColumn returns a mark at a column in bytes. The line may be too short for it, or past the last.
func (x *executor) markAtColumn(line, column int) mark {
	existing := min(line, x.lastLine())
	start := x.lineStart(existing)
	head := x.slice(start, min(start+buffer.Offset(column), x.lineEnd(existing)))
	size := min(column, len(head))
	for size > 0 && size < len(head) && !utf8.RuneStart(head[size]) {
		size--
	}
	m := markAt(x.text(), start+length(head[:size]))
	m.beyond, m.below = column-size, line-existing
	return m
}

func (x *executor) lineOfMark(m mark) int { return x.lineOf(m.offset(x.text())) + m.below }

// offsetOfMark returns the position that is nearest to a mark's line and column.
func (x *executor) offsetOfMark(m mark) buffer.Offset {
	return locate.Clamp(x.text(), m.offset(x.text()), locate.Visual)
}
