package pane

import (
	"slices"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/internal/session"
)

// published identifies the selections that were last sent to the others.
type published struct{ moves, count int }

// Publish tells the others where this pane's selections are.
func (p *Pane) Publish() {
	s, now := p.doc.Session(), published{p.moves, len(p.sels.All())}
	s.Point(p.Main())
	if many, ok := s.(session.Carets); ok && now != p.published && (now.count > 1 || p.published.count != 1) {
		many.PointAll(p.sels.All())
	}
	p.published = now
}

// Republish makes the next Publish send every selection, as another pane may have published since.
func (p *Pane) Republish() { p.published = published{} }

// Add adds a selection, as the main one. It reports false if there are too many.
func (p *Pane) Add(sel buffer.Selection) bool {
	n := len(p.sels.All())
	if n >= session.MaxCarets {
		return false
	}
	p.PlaceAll(append(p.sels.All(), sel), n)
	p.view.CenterIfFar(p.Caret())
	return true
}

// AddAbove adds a caret a row above the first or, with -1 for rows, below the last.
func (p *Pane) AddAbove(rows int) bool {
	sels, goalColumns := p.sels.All(), p.columns()
	edge := 0
	if rows < 0 {
		edge = len(sels) - 1
	}
	from := p.Text().ToView(sels[edge].Caret)
	at, l := p.view.rowsAway(from, -rows, goalColumns[edge]), p.view.lay()
	if l.RowAt(at) == l.RowAt(from) {
		return true // There is no row in that direction.
	}
	if len(sels) >= session.MaxCarets {
		return false
	}
	p.PlaceAll(append(sels, edit.Select(p.Text(), at, at)), len(sels))
	if len(p.sels.All()) > len(goalColumns) { // The new caret keeps its goal column, even on a short line.
		p.goalColumns = slices.Insert(goalColumns, p.main, goalColumns[edge])
	}
	return true
}

// ReplaceMain puts a selection in place of the main one.
func (p *Pane) ReplaceMain(sel buffer.Selection) {
	sels := p.sels.All()
	sels[p.main] = sel
	p.PlaceAll(sels, p.main)
}

// DropMain removes the main selection, unless it is the only one.
func (p *Pane) DropMain() {
	if sels := p.sels.All(); len(sels) > 1 {
		p.PlaceAll(slices.Delete(sels, p.main, p.main+1), max(p.main-1, 0))
	}
}

// KeepMain removes every selection but the main one, and leaves the view alone.
func (p *Pane) KeepMain() {
	p.sels.Set(p.Main())
	p.main, p.goalColumns = 0, nil
}

// toggleCaret adds a caret, or removes the one that is there. It reports whether it added one.
func (p *Pane) toggleCaret(at buffer.Offset) bool {
	i := slices.IndexFunc(p.sels.All(), func(sel buffer.Selection) bool { return p.Text().ToView(sel.Caret) == at })
	if i < 0 {
		return p.Add(edit.Select(p.Text(), at, at))
	}
	p.main = i
	p.DropMain()
	return false
}
