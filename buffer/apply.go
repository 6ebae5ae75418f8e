package buffer

import (
	"errors"
	"fmt"

	"tted/ttf"
)

// Bounds that keep sums far from overflow, whatever a peer sends.
const (
	maxModel = 1 << 47
	maxDepth = 1 << 24
)

// Check reports why op cannot apply to b, if it cannot.
func (b *Buffer) Check(op ttf.Op) error {
	_, err := b.check(op)
	return err
}

// check also reports whether op touches or adds hidden text.
func (b *Buffer) check(op ttf.Op) (hidden bool, err error) {
	model, c := b.root.model, b.cursor()
	for r := range op.Runs() {
		if !r.Valid() || r.Depth > maxDepth {
			return false, errors.New("the edit is malformed")
		}
		if r.End() > b.ModelLen() {
			return false, fmt.Errorf("the edit reaches position %d of %d", r.End(), b.ModelLen())
		}
		if r.New {
			model, hidden = model+r.Len, hidden || r.Depth != 0
			if model > maxModel {
				return false, errors.New("the edit makes the document too long")
			}
		} else if !c.eachSpan(r.At, r.End(), func(s span) bool {
			hidden = hidden || s.depth != 0
			return s.depth+r.Depth >= 0 && s.depth+r.Depth <= maxDepth
		}) {
			return false, errors.New("the edit restores text that is not deleted, or deletes it too many times")
		}
	}
	return hidden, nil
}

// Apply carries out op. If it does not fit, nothing changes.
func (b *Buffer) Apply(op ttf.Op) error {
	if err := b.Check(op); err != nil {
		return err
	}
	b.apply(op)
	return nil
}

func (b *Buffer) apply(op ttf.Op) {
	if op.Empty() {
		return
	}
	if b.owner == nil {
		b.owner = new(owner)
	}
	if r := op.Run(0); b.authors != nil && op.NumRuns() == 1 && r.New && countBreaks(r.Text) == 0 && b.applyInLeaf(r) {
		b.creditLine(b.recent.line(), op.Site()) // a key, which everyone in a crowd takes
		return
	}
	b.typists = b.typists[:0]
	if op.NumRuns() > fewRuns {
		b.applyMany(op)
		return
	}
	if b.authors != nil {
		defer b.credit(op, b.cursor().touchedLines(op, nil))
	}
	left := op.NumRuns()
	for left > 0 && b.applyInLeaf(op.Run(left-1)) {
		left--
	}
	if left > 0 {
		b.take(&pass{op: op, end: left, out: leafWriter{owner: b.owner}})
	}
}

func (b *Buffer) applyMany(op ttf.Op) {
	p, old := pass{op: op, end: op.NumRuns(), out: leafWriter{owner: b.owner, tight: true}}, b.cursor()
	if b.authors != nil {
		p.lines = make([]Offset, 0, op.NumRuns()/2)
	}
	b.take(&p)
	switch {
	case b.authors == nil:
	case p.lines != nil:
		b.authors.overwrite(p.lines, markOf(op.Site()))
	default:
		op = old.joinDeletes(op)
		b.credit(op, old.touchedLines(op, nil))
	}
}

// take replaces the tree with the outcome of a pass, which leaves the old one whole.
func (b *Buffer) take(p *pass) {
	p.advance()
	clear(b.recent.path)
	b.root, b.recent = rootOf(p.rewrite(b.root, 0, 0), b.owner), finger{path: b.recent.path[:0]}
}

// fewRuns is the most that are taken for typing, and so tried in place.
const fewRuns = 8

// pass applies an operation of any size in one walk, making new nodes for
// those that it touches.
type pass struct {
	op        ttf.Op
	next, end int     // the runs that are yet to come
	run       ttf.Run // what is left of the current run; Len is 0 at the end
	out       leafWriter
	// The lines that it has changed. It is nil if nobody asks, and once a line break
	// has come or gone.
	lines []Offset
}

func (p *pass) advance() {
	if p.next == p.end {
		p.run = ttf.Run{}
		return
	}
	p.run = p.op.Run(p.next)
	p.next++
}

// within reports whether the current run belongs to a node that ends at end.
func (p *pass) within(end ttf.Pos) bool {
	return p.run.Len > 0 && (p.run.At < end || p.run.At == end && p.run.New)
}

// rewrite returns the nodes that replace n, which starts at the given position and line.
func (p *pass) rewrite(n *node, at ttf.Pos, line int) []*node {
	w := &p.out
	if n.leaf() {
		p.rewriteLeaf(n, at, line)
		return w.take()
	}
	row := make([]*node, 0, len(n.kids)+1)
	add := func(nodes ...*node) {
		for _, fresh := range nodes {
			row = appendMerged(row, fresh, w.owner)
		}
	}
	for _, kid := range n.kids {
		switch {
		case !p.within(at + ttf.Pos(kid.model)):
			add(w.take()...)
			add(kid)
		case kid.leaf():
			p.rewriteLeaf(kid, at, line)
			if w.bytes > 0 { // or else its tombstones may join the next one's
				add(w.take()...)
			}
		default:
			add(p.rewrite(kid, at, line)...)
		}
		at, line = at+ttf.Pos(kid.model), line+kid.breaks
	}
	add(w.take()...)
	return group(row, w.owner)
}

// rewriteLeaf may borrow n's text even if it is owned, as n is written no more.
func (p *pass) rewriteLeaf(n *node, at ttf.Pos, line int) {
	w := &p.out
	var from, to spot
	chars := 0 // the visible ones that have been passed
	for _, s := range n.spans {
		for s.n > 0 {
			p.inserts(at, line)
			change := ttf.Run{Len: s.n}
			switch {
			case p.run.Len > s.n && p.run.At == at:
				change, p.run = p.run.Cut(s.n)
			case p.run.Len > 0 && p.run.At == at:
				change = p.run
				p.advance()
			case p.run.Len > 0:
				change.Len = min(s.n, int(p.run.At-at))
			}
			start, depth := chars, s.depth+change.Depth
			if s.depth == 0 {
				chars += change.Len
			}
			if depth <= 0 || p.lines != nil { // or else the text goes unread
				from = n.spotAt(start, to)
				to = n.spotAt(chars, from)
			}
			switch {
			case depth > 0:
				w.hidden(change.Len, depth)
				if p.lines != nil && s.depth == 0 {
					p.changed(line, n.breaksIn(from.bytes, to.bytes))
				}
			case change.Text != "":
				p.changed(line, w.visible(change.Text)+n.breaksIn(from.bytes, to.bytes))
			default:
				n.read(from.bytes, to.bytes, func(kept string) bool {
					line += w.write(kept, to.bytes-from.bytes == change.Len)
					return true
				})
			}
			s.n -= change.Len
			at += ttf.Pos(change.Len)
		}
	}
	p.inserts(at, line)
}

func (p *pass) inserts(at ttf.Pos, line int) {
	for ; p.run.New && p.run.At == at; p.advance() {
		if p.run.Depth > 0 {
			p.out.hidden(p.run.Len, p.run.Depth)
		} else {
			p.changed(line, p.out.visible(p.run.Text))
		}
	}
}

// changed notes that text with some line breaks has come or gone on a line.
func (p *pass) changed(line, breaks int) {
	switch n := len(p.lines); {
	case p.lines == nil || breaks > 0:
		p.lines = nil
	case n == 0 || p.lines[n-1] != Offset(line):
		p.lines = append(p.lines, Offset(line))
	}
}
