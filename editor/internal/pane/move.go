package pane

import (
	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
	"tted/keymap"
)

// bracketJump is how far a bracket's partner may be, to be jumped to.
const bracketJump = 1 << 22

var motions = map[keymap.Action]edit.Motion{
	keymap.Left: motion.Left, keymap.Right: motion.Right,
	keymap.WordLeft: motion.WordLeft, keymap.WordRight: motion.WordRight,
	keymap.LineStart: motion.Home, keymap.LineEnd: motion.End,
	keymap.ParagraphUp: motion.ParagraphUp, keymap.ParagraphDown: motion.ParagraphDown,
	keymap.FileStart: func(*buffer.Buffer, buffer.Offset) buffer.Offset { return 0 },
	keymap.FileEnd:   func(text *buffer.Buffer, _ buffer.Offset) buffer.Offset { return text.Len() },
}

// Actions returns the actions that need nothing but a pane.
func Actions() map[keymap.Action]func(*Pane) {
	actions := map[keymap.Action]func(*Pane){
		keymap.SelectAll: func(p *Pane) { p.Select(0, p.Text().Len()) },
		keymap.Overwrite: func(p *Pane) { p.overwrite = !p.overwrite },
		keymap.Wrap:      func(p *Pane) { p.view.wrap = !p.view.wrap },
		keymap.Mark: func(p *Pane) {
			marking := !p.marking
			p.Deselect()
			p.marking = marking
		},
		keymap.Center: func(p *Pane) {
			p.Attach()
			p.view.centerOn(p.Caret())
		},
	}
	add := func(action keymap.Action, move func(p *Pane, selecting bool)) {
		actions[action] = func(p *Pane) { move(p, p.marking) }
		actions[keymap.Selecting(action)] = func(p *Pane) { move(p, true) }
	}
	for action := range motions {
		add(action, func(p *Pane, selecting bool) { p.moveAlong(action, selecting) })
	}
	add(keymap.Up, func(p *Pane, selecting bool) { p.moveRows(-1, selecting) })
	add(keymap.Down, func(p *Pane, selecting bool) { p.moveRows(1, selecting) })
	add(keymap.PageUp, func(p *Pane, selecting bool) { p.movePages(-1, selecting) })
	add(keymap.PageDown, func(p *Pane, selecting bool) { p.movePages(1, selecting) })
	return actions
}

// moveEach moves every caret.
func (p *Pane) moveEach(selecting bool, to func(i int, sel buffer.Selection) buffer.Offset) {
	text := p.Text()
	sels := make([]buffer.Selection, len(p.sels.All()))
	for i, sel := range p.sels.All() {
		caret := to(i, sel)
		anchor := caret
		if selecting {
			anchor = text.ToView(sel.Anchor)
		}
		sels[i] = edit.Select(text, anchor, caret)
	}
	p.PlaceAll(sels, p.main)
	p.marking = p.marking && selecting
}

func (p *Pane) moveAlong(action keymap.Action, selecting bool) {
	text := p.Text()
	p.moveEach(selecting, func(_ int, sel buffer.Selection) buffer.Offset {
		from, to := edit.Range(text, sel)
		switch collapses := from < to && !selecting; {
		case collapses && action == keymap.Left:
			return from
		case collapses && action == keymap.Right:
			return to
		}
		return motions[action](text, text.ToView(sel.Caret))
	})
}

func (p *Pane) movePages(n int, selecting bool) {
	rows := n * max(p.view.rows-1, 1)
	p.view.scrollBy(rows)
	p.moveRows(rows, selecting)
}

func (p *Pane) moveRows(n int, selecting bool) {
	goalColumns := p.columns()
	p.moveEach(selecting, func(i int, sel buffer.Selection) buffer.Offset {
		return p.view.rowsAway(p.Text().ToView(sel.Caret), n, goalColumns[i])
	})
	p.goalColumns = goalColumns
}

// columns returns the column that each caret aims for.
func (p *Pane) columns() []int {
	sels := p.sels.All()
	if len(p.goalColumns) == len(sels) {
		return p.goalColumns
	}
	goalColumns := make([]int, len(sels))
	for i, sel := range sels {
		goalColumns[i] = style{pane: p}.Column(p.Text().ToView(sel.Caret))
	}
	return goalColumns
}

// JumpToBracket moves each caret to its bracket's partner, and reports whether any had one.
func (p *Pane) JumpToBracket() (found bool) {
	text := p.Text()
	partners := make([]buffer.Offset, len(p.sels.All()))
	for i, sel := range p.sels.All() {
		partners[i] = text.ToView(sel.Caret)
		reach := max(bracketJump/buffer.Offset(len(partners)), 1<<10)
		if _, partner, ok := motion.Bracket(text, partners[i], reach, p.colors.Quoted); ok {
			partners[i], found = partner, true
		}
	}
	if found {
		p.moveEach(false, func(i int, _ buffer.Selection) buffer.Offset { return partners[i] })
	}
	return found
}
