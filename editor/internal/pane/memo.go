package pane

import (
	"slices"

	"tted/buffer"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/ttf"
)

// memo keeps the rows of the last frame, so that a key draws only those that it changed.
type memo struct {
	setting setting
	people  []session.Person
	length  buffer.Offset // of the text
	rows    []drawnRow

	// How many characters no edit has touched since, at the start and at the end.
	head, tail buffer.Offset
}

// setting is what every row depends on.
type setting struct {
	ui.Painter
	metrics                     layout.Metrics
	width, gutter, left, colors int
	wrap                        bool
}

type drawnRow struct {
	layout.Row
	author    ttf.Site
	authored  bool
	caretLine bool
	text      string // empty if it had more than text on it
}

func (m *memo) changed(first, kept buffer.Offset) {
	m.head, m.tail = min(m.head, first), min(m.tail, kept)
}

func (m *memo) draw(f *frame) []string {
	v, people, length := f.view, f.pane.doc.Status().People, f.text.Len()
	now := setting{f.Painter, v.layout.Metrics, v.width, v.gutter, v.left, f.pane.colors.Serial(), v.wrap}
	alike := func(a, b session.Person) bool { return a.Site == b.Site && a.Color == b.Color && a.Name == b.Name }
	if now != m.setting || len(m.rows) != v.rows || !slices.EqualFunc(people, m.people, alike) {
		m.setting, m.people, m.rows = now, people, make([]drawnRow, v.rows)
	}
	rows := make([]string, v.rows)
	for y, row := range v.shown {
		next, was, tints := drawnRow{Row: row, caretLine: row.Line == f.caretLine}, m.rows[y], f.tintsOn(row)
		next.author, next.authored = f.text.Author(row.Line)
		bare := tints == nil && (f.people == nil || y > 0 && y < len(v.shown)-1)
		if m.length-was.Start < m.tail {
			was.Start, was.End = was.Start+length-m.length, was.End+length-m.length
		} else if was.End >= m.head {
			was.text = ""
		}
		next.text = was.text
		if !bare || was.text == "" || next != was {
			next.text = f.drawRow(y, row, tints)
		}
		rows[y] = next.text
		next.text = ui.When(bare, next.text)
		m.rows[y] = next
	}
	clear(m.rows[len(v.shown):])
	m.length, m.head, m.tail = length, length+1, length+1
	return rows
}
