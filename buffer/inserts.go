package buffer

import "tted/ttf"

// inserts records where a series of operations added characters, without their
// text or author. Like a ttf.Chain it joins links of like size, but only short
// ones: a long link that is clear of some positions moves them in constant time.
type inserts []link

// link is the inserts of one operation, in order.
type link struct {
	rooms []room
	grew  ttf.Pos
}

// room is n characters added at a position.
type room struct{ at, n ttf.Pos }

func (r room) run() ttf.Run { return ttf.Run{At: r.at, Len: int(r.n), Depth: 1, New: true} }

const shortLink = 1 << 9

func linkOf(op ttf.Op) (l link) {
	for r := range op.Runs() {
		if !r.New {
			continue
		}
		if l.rooms == nil {
			l.rooms = make([]room, 0, (op.NumRuns()+1)/2)
		}
		l.rooms, l.grew = append(l.rooms, room{r.At, ttf.Pos(r.Len)}), l.grew+ttf.Pos(r.Len)
	}
	return l
}

// then returns one link for l and the next.
func (l link) then(next link) link {
	out, later := make([]room, 0, len(l.rooms)+len(next.rooms)), next.rooms
	var grew ttf.Pos
	for _, r := range l.rooms {
		for ; len(later) > 0 && later[0].at < r.at+grew; later = later[1:] {
			out = append(out, room{later[0].at - grew, later[0].n})
		}
		for grew += r.n; len(later) > 0 && later[0].at <= r.at+grew; later = later[1:] {
			r.n += later[0].n
		}
		out = append(out, r)
	}
	for _, r := range later {
		out = append(out, room{r.at - grew, r.n})
	}
	return link{out, l.grew + next.grew}
}

func (in inserts) add(links ...link) inserts {
	for _, l := range links {
		if l.grew == 0 {
			continue
		}
		for ; len(in) > 0; in = in[:len(in)-1] {
			last := &in[len(in)-1]
			if n := len(l.rooms); n > shortLink || len(last.rooms) > min(2*n, shortLink) {
				break
			}
			l, *last = last.then(l), link{}
		}
		in = append(in, l)
	}
	return in
}

// near returns what they all do to the positions from one to another, both
// included: first an operation, and then a move.
func (in inserts) near(from, to ttf.Pos) (op ttf.Op, move ttf.Pos) {
	var all ttf.Chain
	for _, l := range in {
		switch {
		case l.rooms[0].at-move > to:
		case l.rooms[len(l.rooms)-1].at-move < from:
			move += l.grew
		default:
			var inside ttf.Builder
			var ahead ttf.Pos
			for _, r := range l.rooms {
				if r.at -= move; r.at < from {
					ahead += r.n
				} else if r.at <= to {
					inside.Add(r.run())
				}
			}
			op := inside.Op(0)
			all, move, to = all.Append(op), move+ahead, op.Follow(to)
		}
	}
	return all.Op(), move
}

// carry brings up to date an operation that does not insert.
func (in inserts) carry(op ttf.Op) ttf.Op {
	if op.Empty() {
		return op
	}
	near, move := in.near(op.Run(0).At, op.Run(op.NumRuns()-1).End())
	var ahead ttf.Builder
	ahead.Add(room{0, move}.run())
	op, _ = ttf.Transform(op, ttf.Compose(near, ahead.Op(0)))
	return op
}

// shift carries a selection as its own Shift would.
func (in inserts) shift(s Selection) Selection {
	anchorOp, anchorMove := in.near(s.Anchor, s.Anchor)
	caretOp, caretMove := in.near(s.Caret, s.Caret)
	return Selection{s.Shift(anchorOp).Anchor + anchorMove, s.Shift(caretOp).Caret + caretMove}
}
