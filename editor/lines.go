package editor

import (
	"cmp"
	"iter"
	"strings"

	"tted/buffer"
	"tted/editor/internal/motion"
	"tted/ttf"
)

// selectedLines leaves out a last line of which nothing is selected.
func (m *model) selectedLines() (first, last int) {
	from, to := m.selected()
	return m.text.LineOf(from), m.text.LineOf(max(to-1, from))
}

// wholeLines returns the selected lines, with their last break if there is one.
func (m *model) wholeLines() (from, to buffer.Offset) {
	first, last := m.selectedLines()
	return m.text.LineStart(first), m.text.LineStart(last + 1)
}

func (m *model) deleteLines() {
	from, to := m.wholeLines()
	if _, last := m.selectedLines(); last == m.text.Lines()-1 {
		from = max(from-1, 0)
	}
	if m.change(from, to, "", alone) {
		m.moveTo(m.text.LineStart(m.text.LineOf(m.at())))
	}
}

// rearrange makes changes that move the selected text by a distance.
func (m *model) rearrange(by buffer.Offset, changes ...buffer.Change) {
	anchor, caret := m.text.ToView(m.sel.Anchor), m.at()
	if m.apply(m.text.Plan(m.session.Site(), changes...), false) {
		m.selectRange(anchor+by, min(caret+by, m.text.Len()))
	}
}

func (m *model) duplicate() {
	first, last := m.selectedLines()
	from, to := m.text.LineStart(first), m.text.LineEnd(last)
	m.rearrange(to-from+1, buffer.Change{From: to, To: to, Text: "\n" + m.text.Slice(from, to)})
}

// Lines move by their neighbour hopping over them, so that other people's
// carets and edits in them go along.

func (m *model) moveLinesUp() {
	if first, last := m.selectedLines(); first > 0 {
		from, to, end := m.text.LineStart(first-1), m.text.LineStart(first), m.text.LineEnd(last)
		hop := m.text.Slice(to-1, to) + m.text.Slice(from, to-1)
		m.rearrange(from-to, buffer.Change{From: from, To: to}, buffer.Change{From: end, To: end, Text: hop})
	}
}

func (m *model) moveLinesDown() {
	if first, last := m.selectedLines(); last < m.text.Lines()-1 {
		start, from, to := m.text.LineStart(first), m.text.LineEnd(last), m.text.LineEnd(last+1)
		hop := m.text.Slice(from+1, to) + m.text.Slice(from, from+1)
		m.rearrange(to-from, buffer.Change{From: start, To: start, Text: hop}, buffer.Change{From: from, To: to})
	}
}

// indentUnit returns one level of indentation.
func (m *model) indentUnit() string {
	const sample = 1 << 16
	wish := m.status.Indent
	unit := m.language().IndentUnit(m.text.Slice(0, sample))
	switch {
	case wish.Style == "tab" || wish.Style != "space" && unit == "\t":
		return "\t"
	case wish.Size == 0 && unit != "\t":
		return unit
	}
	return strings.Repeat(" ", cmp.Or(wish.Size, m.metrics().TabWidth))
}

// line is one line as a line-by-line edit sees it.
type line struct {
	start, text, end buffer.Offset // text is where its indent ends
}

func (l line) blank() bool { return l.text == l.end }

// editLines makes one edit of the changes that a plan finds in the selected lines.
func (m *model) editLines(plan func(text *buffer.Buffer, lines iter.Seq[line], add func(buffer.Change))) {
	first, last := m.selectedLines()
	from, to := m.wholeLines()
	m.place(m.sel)
	m.editMany(to-from, nil, func(r reading, add func(buffer.Change) bool) {
		more := true
		plan(r.text, func(yield func(line) bool) {
			for n := first; n <= last && more && r.ctx.Err() == nil; n++ {
				l := line{r.text.LineStart(n), motion.IndentEnd(r.text, n), r.text.LineEnd(n)}
				if r.reached(l.start); !yield(l) {
					return
				}
			}
		}, func(c buffer.Change) { more = add(c) })
	})
}

func (m *model) indent() {
	unit := m.indentUnit()
	if from, to := m.selected(); from == to {
		if unit != "\t" {
			unit = unit[m.layout.Column(m.layout.RowAt(from), from)%len(unit):]
		}
		m.insert(unit, inGap)
		return
	}
	m.editLines(func(_ *buffer.Buffer, lines iter.Seq[line], add func(buffer.Change)) {
		for l := range lines {
			if l.start < l.end {
				add(buffer.Change{From: l.start, To: l.start, Text: unit})
			}
		}
	})
}

func (m *model) outdent() {
	unit := m.indentUnit()
	if unit == "\t" {
		unit = strings.Repeat(" ", m.metrics().TabWidth)
	}
	m.editLines(func(text *buffer.Buffer, lines iter.Seq[line], add func(buffer.Change)) {
		for l := range lines {
			level := text.Slice(l.start, min(l.text, l.start+buffer.Offset(len(unit))))
			if tab := strings.IndexByte(level, '\t'); tab >= 0 {
				level = level[:tab+1]
			}
			if level != "" {
				add(buffer.Change{From: l.start, To: l.start + buffer.Offset(len(level))})
			}
		}
	})
}

// comment uncomments the lines if all are comments, and otherwise comments them
// at the least indent among them.
func (m *model) comment() {
	open, closing := m.language().Comment()
	m.editLines(func(text *buffer.Buffer, lines iter.Seq[line], add func(buffer.Change)) {
		size := func(s string) buffer.Offset { return buffer.Offset(ttf.Count(s)) }
		has := func(at buffer.Offset, s string) bool { return text.Slice(at, at+size(s)) == s }
		commented, depth := true, text.Len()
		for l := range lines {
			if !l.blank() {
				depth = min(depth, l.text-l.start)
				commented = commented && l.end-l.text >= size(open+closing) && has(l.text, open) && has(l.end-size(closing), closing)
			}
		}
		for l := range lines {
			if l.blank() {
				continue
			}
			head := buffer.Change{From: l.start + depth, To: l.start + depth, Text: open + " "}
			tail := buffer.Change{From: l.end, To: l.end, Text: " " + closing}
			if commented {
				head, tail = buffer.Change{From: l.text, To: l.text + size(open)}, buffer.Change{From: l.end - size(closing), To: l.end}
				if has(head.To, " ") {
					head.To++
				}
				if tail.From > head.To && has(tail.From-1, " ") {
					tail.From--
				}
			}
			if add(head); closing != "" {
				add(tail)
			}
		}
	})
}
