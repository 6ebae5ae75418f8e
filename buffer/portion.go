package buffer

import (
	"iter"
	"slices"

	"tted/ttf"
)

// The work of taking an edit back is its weight: its characters, and runWeight
// for each run.
const (
	runWeight     = 1 << 9
	portionWeight = 1 << 21 // a few milliseconds
	lightWeight   = 1 << 18 // below it, the way back is worked out at once
)

// portion is as much of an edit as is taken back in one go. A heavy one keeps the
// text as it was in place of a copy of what it deleted, which costs next to nothing.
type portion struct {
	before *node
	whole  *stored // the whole edit
	next   int     // one of its runs, of which
	first  ttf.Run // this much is left where the portion starts
	grew   ttf.Pos // by the inserts before that
	end    ttf.Pos // where it ends after the edit
	count  int     // its runs,
	chars  int     // and how many characters they cover
}

func (p *portion) weight() int { return p.chars + runWeight*p.count }

// size is about the bytes that p keeps alive.
func (p *portion) size() int { return p.chars + 128*p.count }

// stored is an edit that may be taken back. Most never are, so one of many small places is kept
// encoded until then, in a fifth of the memory and with no pointers for the collector to follow.
type stored struct {
	op      ttf.Op
	encoded []byte // If this is not nil, it stands for op.
}

// An edit is encoded only within these bounds. Past the last two, doing so would hold up a key.
const (
	minEncodedRuns = lightWeight / runWeight
	maxEncodedRuns = 1 << 14
	maxEncodedSize = 1 << 20
)

func store(op ttf.Op) *stored {
	if runs := op.NumRuns(); runs < minEncodedRuns || runs > maxEncodedRuns || op.Size() > maxEncodedSize {
		return &stored{op: op}
	}
	encoded, _ := op.MarshalBinary() // It never fails.
	return &stored{encoded: slices.Clone(encoded)}
}

func (s *stored) get() ttf.Op {
	if s.encoded != nil {
		if err := s.op.UnmarshalBinary(s.encoded); err != nil {
			panic(err) // The operation was checked before it was stored.
		}
		s.encoded = nil
	}
	return s.op
}

// portionsOf divides an edit.
func portionsOf(op ttf.Op) (parts []portion) {
	var grew ttf.Pos
	whole := store(op)
	for i := range op.NumRuns() {
		r := op.Run(i)
		for {
			if len(parts) == 0 || parts[len(parts)-1].weight() >= portionWeight {
				parts = append(parts, portion{whole: whole, next: i, first: r, grew: grew})
			}
			p, n := &parts[len(parts)-1], min(r.Len, portionWeight)
			p.count, p.chars, p.end = p.count+1, p.chars+n, r.At+grew+ttf.Pos(n)
			if r.New {
				grew += ttf.Pos(n)
			}
			if n == r.Len {
				break
			}
			_, r = r.Cut(n)
		}
	}
	return parts
}

func (p *portion) runs() iter.Seq[ttf.Run] {
	return func(yield func(ttf.Run) bool) {
		op, r := p.whole.get(), p.first
		for i, left := p.next+1, p.chars; ; i++ {
			if r.Len > left {
				r, _ = r.Cut(left)
			}
			left -= r.Len
			if !yield(r) || left == 0 {
				return
			}
			r = op.Run(i)
		}
	}
}

// invert returns the operations that take p back and then make it again, in the
// model after the whole edit.
func (p *portion) invert(before *cursor) (back, forth ttf.Op) {
	var undo, redo ttf.Builder
	undo.Grow(p.count)
	redo.Grow(p.count)
	grew := p.grew
	for r := range p.runs() {
		u := ttf.Run{At: r.At + grew, Len: r.Len, Depth: -r.Depth}
		if r.New {
			u.Depth = 1
			grew += ttf.Pos(r.Len)
		} else {
			u.Text = before.textOf(r)
		}
		undo.Add(u)
		redo.Add(ttf.Run{At: u.At, Len: r.Len, Depth: -u.Depth, Text: r.Text})
	}
	site := p.whole.get().Site()
	return undo.Op(site), redo.Op(site)
}
