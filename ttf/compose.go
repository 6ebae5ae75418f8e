package ttf

import "slices"

// Compose returns one operation with the effect of a and then b, in one pass.
// Both must be by one site, since the site decides later ties.
func Compose(a, b Op) Op {
	if a.Empty() {
		return b
	}
	if b.Empty() {
		return a
	}
	first, second := read(a), read(b)
	out := Builder{runs: make([]Run, 0, a.NumRuns()+b.NumRuns())}
	var grew Pos
	for first.more() || second.more() {
		// Both in the model between a and b.
		f, s := first.start(), second.start()
		if first.more() {
			f += grew
		}
		switch {
		case f < s:
			r := first.take(int(s - f))
			out.Add(r)
			grew += r.growth()
		case s < f || second.New:
			out.Add(second.takeBefore(f).moved(-grew))
		default:
			n := min(first.Len, second.Len)
			r, then := first.take(n), second.take(n)
			r.Depth += then.Depth
			if then.Text != "" {
				r.Text = then.Text
			}
			out.Add(r)
			grew += r.growth()
		}
	}
	return out.Op(a.site)
}

// Split cuts o into two operations that apply in turn, the first with a Size
// of at most size. It has at least one character, if o has any.
func (o Op) Split(size int) (first, rest Op) {
	if o.Size() <= size {
		return o, Op{site: o.site}
	}
	var head, tail Builder
	var grew Pos
	runs := read(o)
	for runs.more() && (size > runOverhead || len(head.runs) == 0) {
		n := runs.Len
		if room := max(size-runOverhead, 0); len(runs.Text) > room {
			n = Count(runs.Text[:room+1]) - 1
			if n == 0 && len(head.runs) > 0 {
				break
			}
			n, size = max(n, 1), 0
		}
		r := runs.take(n)
		head.Add(r)
		grew += r.growth()
		size -= runOverhead + len(r.Text)
	}
	if grew == 0 && runs.more() && len(runs.rest) > 0 {
		return head.Op(o.site), Op{runs.Run, runs.rest, o.site} // nothing moves, so the rest is shared
	}
	tail.Grow(1 + len(runs.rest))
	for runs.more() {
		tail.Add(runs.take(runs.Len).moved(grew))
	}
	return head.Op(o.site), tail.Op(o.site)
}

// Chain gathers one site's consecutive operations. It composes only those of
// like size, so n appends cost O(n log n), not O(n²). The zero value is empty.
type Chain []Op

// Append returns c with op at its end, reusing c's storage.
func (c Chain) Append(op Op) Chain {
	if op.Empty() {
		return c
	}
	for size := op.Size(); len(c) > 0 && c[len(c)-1].atMost(2*size); size = op.Size() {
		op = Compose(c[len(c)-1], op)
		c = slices.Delete(c, len(c)-1, len(c))
	}
	return append(c, op)
}

// atMost is Size() <= size, without walking an operation that is far larger.
func (o Op) atMost(size int) bool {
	return o.NumRuns()*runOverhead <= size && o.Size() <= size
}

// Op returns the whole chain as one operation.
func (c Chain) Op() (op Op) {
	for _, earlier := range slices.Backward(c) {
		op = Compose(earlier, op)
	}
	return op
}
