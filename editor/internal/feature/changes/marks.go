package changes

import (
	"sort"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/text/edit"
	"tted/internal/service/changes/api"
	"tted/ttf"
)

// maxOnLine is how many marks are looked at for one line. A deletion can leave any number
// there, until the host's next list.
const maxOnLine = 8

// mark is one of the host's marks.
type mark struct {
	kind      api.Kind
	from, to  ttf.Pos
	author    *api.Author
	continues bool
}

// span is the lines that a mark covers now.
type span struct {
	first, last int
	gone        bool // Its lines have been deleted.
	below       bool // It is a deletion after the last line, and not before its own.
}

// markList is a list of the host's, placed in a snapshot. An edit moves none of its marks.
// Only those that are looked at are carried forward, so a key costs the same however many there are.
type markList struct {
	doc    *doc.Doc
	placed *doc.Snapshot
	marks  []mark
	starts []int // These are the indexes of the marks that begin a change.

	index   int          // This is the last answer of seek. The next row's is near it.
	spans   map[int]span // These are the spans that have been worked out at this version of the text.
	version int
}

func newMarkList(d *doc.Doc, marks []mark) *markList {
	l := &markList{doc: d, placed: d.Snapshot(), marks: marks, version: -1, spans: map[int]span{}}
	if len(marks) == 0 { // A file that is too large for a diff keeps such a list for ever.
		l.placed.CarryNothing()
	}
	for i, m := range marks {
		if i == 0 || !m.continues {
			l.starts = append(l.starts, i)
		}
	}
	return l
}

func (l *markList) carry(p ttf.Pos) buffer.Offset {
	return l.doc.Text().ToView(l.placed.Carry(edit.CaretAt(p)).Caret)
}

// firstCharacter returns where the character is with which a mark began.
func (l *markList) firstCharacter(m mark) buffer.Offset {
	return l.doc.Text().ToView(l.placed.Carry(buffer.Selection{Anchor: m.from, Caret: m.from + 1}).Anchor)
}

func (l *markList) spanOf(index int) span {
	m, text := l.marks[index], l.doc.Text()
	from := l.carry(m.from)
	line := text.LineOf(from)
	midLine := from != text.LineStart(line)
	if m.kind == api.Deleted {
		return span{first: line, last: line, below: midLine && from == text.Len()}
	}
	// The last line's break counts as part of the mark, which tells an emptied line from a deleted one.
	old := l.placed.Text()
	end := l.carry(old.ToModel(old.ToView(m.to) + 1))
	s := span{first: line, last: max(text.LineOf(max(end-1, 0)), line), gone: from == end}
	if midLine && from == text.LineEnd(line) { // Its first line was empty, and has been joined to the one above.
		s.first++
	}
	// Lines that have been put above the mark lie between its start and its first character.
	s.first = max(s.first, min(text.LineOf(l.firstCharacter(m)), s.last))
	return s
}

// cachedSpan is spanOf for a mark that the next row is likely to need too.
func (l *markList) cachedSpan(index int) span {
	s, ok := l.spans[index]
	if !ok {
		s = l.spanOf(index)
		l.spans[index] = s
	}
	return s
}

// seek returns the index of the first mark that ends on a line or after it.
func (l *markList) seek(line int) int {
	const maxCached = 1024
	if l.version != l.doc.Version() || len(l.spans) > maxCached {
		clear(l.spans)
		l.version = l.doc.Version()
	}
	reaches := func(i int) bool { return i >= len(l.marks) || i >= 0 && l.cachedSpan(i).last >= line }
	// The range widens around the last answer until it holds this one.
	low, high := l.index-1, l.index
	for step := 1; reaches(low); step *= 2 {
		low, high = low-step, low
	}
	for step := 1; !reaches(high); step *= 2 {
		low, high = high, high+step
	}
	l.index = low + 1 + sort.Search(high-low-1, func(i int) bool { return reaches(low + 1 + i) })
	return l.index
}

// on returns the index of a line's mark, or -1. A line's own change wins over a deletion before it.
func (l *markList) on(line int) (index int, s span) {
	index = -1
	first := l.seek(line)
	for i := first; i < min(first+maxOnLine, len(l.marks)); i++ {
		each := l.cachedSpan(i)
		if each.first > line {
			break
		}
		if !each.gone && (index < 0 || l.marks[index].kind == api.Deleted) {
			index, s = i, each
		}
	}
	return index, s
}

// firstLine returns the line on which a change begins. Changes count from 0.
func (l *markList) firstLine(change int) int { return l.spanOf(l.starts[change]).first }

// changeOn returns the change that has a mark on a line, or -1.
func (l *markList) changeOn(line int) int {
	index, _ := l.on(line)
	return sort.SearchInts(l.starts, index+1) - 1
}

// neighbor returns the change that begins after a line, or before it. The list must not be empty.
func (l *markList) neighbor(line int, forward bool) (change int, wrapped bool) {
	count := len(l.starts)
	if forward {
		change = sort.Search(count, func(i int) bool { return l.firstLine(i) > line })
	} else {
		change = sort.Search(count, func(i int) bool { return l.firstLine(i) >= line }) - 1
	}
	return (change + count) % count, change < 0 || change == count
}
