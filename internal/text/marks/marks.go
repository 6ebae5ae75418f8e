// Package marks maps many selections over an edit that changes many places, without taking time for
// each pair of them. It is pure.
package marks

import (
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// fewSelections is how many are carried one by one, which is quicker than building an index.
const fewSelections = 4

// Shift maps each selection over an edit, in place, as buffer.Selection.Shift would.
func Shift(sels []buffer.Selection, op ttf.Op) {
	if len(sels) <= fewSelections || op.NumRuns() <= 1 {
		for i, sel := range sels {
			sels[i] = sel.Shift(op)
		}
		return
	}
	first, last := op.Run(0).At, op.Run(op.NumRuns()-1).At
	among := func(p ttf.Pos) bool { return first <= p && p <= last }
	var x inserts
	if slices.ContainsFunc(sels, func(sel buffer.Selection) bool { return among(sel.Anchor) || among(sel.Caret) }) {
		x = insertsOf(op)
	} else { // To all of them, the edit is like one insert.
		x = inserts{[]ttf.Pos{first}, []ttf.Pos{0, op.Follow(last) - last}}
	}
	for i, sel := range sels {
		// A selection's start goes with its character.
		sels[i] = buffer.Selection{Anchor: x.carry(sel.Anchor, sel.Anchor < sel.Caret), Caret: x.carry(sel.Caret, sel.Caret < sel.Anchor)}
	}
}

// Type is Shift for the selections of the edit's author, which end up as carets
// after what was typed at them.
func Type(sels []buffer.Selection, op ttf.Op) {
	x := insertsOf(op)
	for i, sel := range sels {
		at := x.carry(max(sel.Anchor, sel.Caret), true)
		sels[i] = buffer.Selection{Anchor: at, Caret: at}
	}
}

// inserts is an index of where an operation adds text.
type inserts struct {
	at   []ttf.Pos
	grew []ttf.Pos // This is the text added before each insert, and after the last.
}

func insertsOf(op ttf.Op) inserts {
	usual := (op.NumRuns() + 1) / 2 // Each insert of a replacement has a delete beside it.
	x := inserts{make([]ttf.Pos, 0, usual), make([]ttf.Pos, 1, usual+1)}
	for r := range op.Runs() {
		if r.New {
			x.grew = append(x.grew, x.grew[len(x.at)]+ttf.Pos(r.Len))
			x.at = append(x.at, r.At)
		}
	}
	return x
}

// carry returns where a position goes. If past is set, an insert exactly at the position moves it.
func (x inserts) carry(p ttf.Pos, past bool) ttf.Pos {
	limit := p
	if past {
		limit++
	}
	before, _ := slices.BinarySearch(x.at, limit)
	return p + x.grew[before]
}
