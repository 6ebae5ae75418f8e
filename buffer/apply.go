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
	model := b.root.model
	for r := range op.Runs() {
		if !r.Valid() || r.Depth > maxDepth {
			return errors.New("the edit is malformed")
		}
		if r.End() > b.ModelLen() {
			return fmt.Errorf("the edit reaches position %d of %d", r.End(), b.ModelLen())
		}
		if r.New {
			model += r.Len
			if model > maxModel {
				return errors.New("the edit makes the document too long")
			}
		} else if !b.root.eachSpan(int(r.At), int(r.End()), func(s span) bool {
			return s.depth+r.Depth >= 0 && s.depth+r.Depth <= maxDepth
		}) {
			return errors.New("the edit restores text that is not deleted, or deletes it too many times")
		}
	}
	return nil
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
	if b.authors != nil {
		defer b.credit(op, b.touchedLines(op, nil))
	}
	if b.owner == nil {
		b.owner = new(owner)
	}
	if op.NumRuns() == 1 && b.applyInLeaf(op.Run(0)) {
		return
	}
	p := pass{op: op, owner: b.owner}
	p.advance()
	b.root, b.recent = rootOf(p.rewrite(b.root, 0), b.owner), finger{}
}

// pass applies an operation of any size in one walk, making new nodes for
// those that it touches.
type pass struct {
	op    ttf.Op
	next  int
	run   ttf.Run // what is left of the current run; Len is 0 at the end
	owner *owner
}

func (p *pass) advance() {
	p.run = ttf.Run{}
	if p.next < p.op.NumRuns() {
		p.run = p.op.Run(p.next)
		p.next++
	}
}

// within reports whether the current run belongs to a node that ends at end.
func (p *pass) within(end ttf.Pos) bool {
	return p.run.Len > 0 && (p.run.At < end || p.run.At == end && p.run.New)
}

// rewrite returns the nodes that replace n, which starts at the given position.
func (p *pass) rewrite(n *node, at ttf.Pos) []*node {
	if n.leaf() {
		return p.rewriteLeaf(n, at)
	}
	row := make([]*node, 0, len(n.kids)+1)
	for _, kid := range n.kids {
		if p.within(at + ttf.Pos(kid.model)) {
			for _, fresh := range p.rewrite(kid, at) {
				row = appendMerged(row, fresh, p.owner)
			}
		} else {
			row = appendMerged(row, kid, p.owner)
		}
		at += ttf.Pos(kid.model)
	}
	return group(row, p.owner)
}

func (p *pass) rewriteLeaf(n *node, at ttf.Pos) []*node {
	w := leafWriter{owner: p.owner}
	text := n.view()
	for _, s := range n.spans {
		for s.n > 0 {
			p.inserts(&w, at)
			change := ttf.Run{Len: s.n}
			switch {
			case p.run.Len > 0 && p.run.At == at:
				change, p.run = p.run.Cut(min(s.n, p.run.Len))
				if p.run.Len == 0 {
					p.advance()
				}
			case p.run.Len > 0:
				change.Len = min(s.n, int(p.run.At-at))
			}
			var old string
			if s.depth == 0 {
				size := change.Len
				if n.chars != n.bytes {
					size = ttf.Skip(text, size)
				}
				old, text = text[:size], text[size:]
			}
			switch depth := s.depth + change.Depth; {
			case depth > 0:
				w.hidden(change.Len, depth)
			case change.Text != "":
				w.visible(change.Text, true)
			default:
				w.visible(old, false)
			}
			s.n -= change.Len
			at += ttf.Pos(change.Len)
		}
	}
	p.inserts(&w, at)
	return w.leaves
}

func (p *pass) inserts(w *leafWriter, at ttf.Pos) {
	for ; p.run.New && p.run.At == at; p.advance() {
		if p.run.Depth > 0 {
			w.hidden(p.run.Len, p.run.Depth)
		} else {
			w.visible(p.run.Text, true)
		}
	}
}
