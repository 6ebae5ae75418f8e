package edit

import (
	"cmp"
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// Range returns the visible text that a selection covers.
func Range(text *buffer.Buffer, sel buffer.Selection) (from, to buffer.Offset) {
	from = text.ToView(min(sel.Anchor, sel.Caret))
	if sel.Anchor == sel.Caret {
		return from, from
	}
	return from, text.ToView(max(sel.Anchor, sel.Caret))
}

// Select returns a selection that has no tombstones at its edges, so that what
// others insert there stays outside it.
func Select(text *buffer.Buffer, anchor, caret buffer.Offset) buffer.Selection {
	switch {
	case anchor < caret:
		return buffer.Selection{Anchor: text.ToModel(anchor+1) - 1, Caret: text.ToModel(caret)}
	case caret < anchor:
		return buffer.Selection{Anchor: text.ToModel(anchor), Caret: text.ToModel(caret+1) - 1}
	}
	return CaretAt(text.ToModel(caret))
}

// CaretAt returns the selection of nothing at a position.
func CaretAt(at ttf.Pos) buffer.Selection { return buffer.Selection{Anchor: at, Caret: at} }

func start(sel buffer.Selection) ttf.Pos { return min(sel.Anchor, sel.Caret) }
func end(sel buffer.Selection) ttf.Pos   { return max(sel.Anchor, sel.Caret) }

// Tidy puts selections in order and joins those that overlap, or that show as
// one caret. It reuses sels, and returns where the one at main has gone.
func Tidy(text *buffer.Buffer, sels []buffer.Selection, main int) ([]buffer.Selection, int) {
	if len(sels) == 1 {
		return sels, 0
	}
	chosen := sels[main]
	slices.SortFunc(sels, func(a, b buffer.Selection) int { return cmp.Compare(start(a), start(b)) })
	tidy := sels[:0]
	var lastFrom, lastTo buffer.Offset
	for _, sel := range sels {
		from, to := Range(text, sel)
		touches := from == lastTo && (from == to || lastFrom == lastTo)
		if len(tidy) > 0 && (from < lastTo || touches) {
			last := &tidy[len(tidy)-1]
			if to > lastTo {
				*last = join(*last, sel)
				lastTo = to
			}
		} else {
			tidy = append(tidy, sel)
			lastFrom, lastTo = from, to
		}
		if sel == chosen {
			main = len(tidy) - 1
		}
	}
	return tidy, main
}

// join returns a selection from the start of a to the end of b, that faces as b does.
func join(a, b buffer.Selection) buffer.Selection {
	if b.Caret < b.Anchor {
		return buffer.Selection{Anchor: end(b), Caret: start(a)}
	}
	return buffer.Selection{Anchor: start(a), Caret: end(b)}
}
