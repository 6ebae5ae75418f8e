package buffer

import "tted/ttf"

// inserts records where a series of operations added characters, without their
// text or author. Like a ttf.Chain it composes links of like size, but only short
// ones: a long link that is clear of some positions moves them in constant time.
type inserts []link

type link struct {
	op   ttf.Op
	grew ttf.Pos
}

const shortLink = 1 << 9 // runs

// room is an insert of n characters that nobody sees.
func room(at ttf.Pos, n int) ttf.Run { return ttf.Run{At: at, Len: n, Depth: 1, New: true} }

func linkOf(op ttf.Op) (l link) {
	var out ttf.Builder
	runs := 0
	for r := range op.Runs() {
		if r.New {
			runs++
		}
	}
	out.Grow(runs)
	for r := range op.Runs() {
		if r.New {
			out.Add(room(r.At, r.Len))
			l.grew += ttf.Pos(r.Len)
		}
	}
	l.op = out.Op(0)
	return l
}

func (in inserts) add(links ...link) inserts {
	for _, l := range links {
		if l.grew == 0 {
			continue
		}
		for ; len(in) > 0; in = in[:len(in)-1] {
			last := &in[len(in)-1]
			if n := l.op.NumRuns(); n > shortLink || last.op.NumRuns() > min(2*n, shortLink) {
				break
			}
			l, *last = link{ttf.Compose(last.op, l.op), last.grew + l.grew}, link{}
		}
		in = append(in, l)
	}
	return in
}

// near returns one operation that does what they all do to the positions from one
// to another, both included.
func (in inserts) near(from, to ttf.Pos) ttf.Op {
	var all ttf.Chain
	for _, l := range in {
		switch {
		case l.op.Run(0).At > to:
			continue
		case l.op.Run(l.op.NumRuns()-1).At < from:
			var ahead ttf.Builder
			ahead.Add(room(0, int(l.grew)))
			all, from = all.Append(ahead.Op(0)), from+l.grew
		default:
			all = all.Append(l.op)
		}
		to += l.grew
	}
	return all.Op()
}

// carry brings up to date an operation that does not insert.
func (in inserts) carry(op ttf.Op) ttf.Op {
	if op.Empty() {
		return op
	}
	op, _ = ttf.Transform(op, in.near(op.Run(0).At, op.Run(op.NumRuns()-1).End()))
	return op
}

// shift carries a selection as its own Shift would.
func (in inserts) shift(s Selection) Selection {
	end := func(p ttf.Pos) Selection { return s.Shift(in.near(p, p)) }
	return Selection{end(s.Anchor).Anchor, end(s.Caret).Caret}
}
