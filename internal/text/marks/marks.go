// Package marks maps many selections over an edit that changes many places, without taking time for
// each pair of them. It is pure.
package marks

import (
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// Shift maps each selection over an edit, in place, as buffer.Selection.Shift would.
func Shift(sels []buffer.Selection, op ttf.Op) {
	if len(sels) <= 1 || op.NumRuns() <= 1 {
		for i, sel := range sels {
			sels[i] = sel.Shift(op)
		}
		return
	}
	x := insertsOf(op)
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
	x := inserts{grew: []ttf.Pos{0}}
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
