package buffer

import (
	"errors"
	"math"
	"slices"

	"tted/ttf"
)

// Past either bound, the oldest half of the undo stack is forgotten.
const (
	maxSteps     = 1 << 16
	maxStepBytes = 1 << 28
)

// History is one site's undo and redo over a Buffer. It takes back that site's
// edits and no others. Every change to the Buffer must go through it.
type History struct {
	buf        *Buffer
	undo, redo stack
	midway     *stack // the one whose top is the rest of a group
	cut        cutShort
}

// cutShort is the rest of an undo or a redo, once an edit has come in between.
type cutShort struct {
	undoing bool  // the rest is on the undo stack,
	above   int   // under so many steps
	redo    stack // or here, as the edit has emptied the redo stack
	begun   bool  // some of it has been redone since the last edit
}

// step is an edit that can be taken back. Its operations never insert, so
// keeping them current takes only a record of later inserts.
type step struct {
	back, forth ttf.Op
	long        *portion  // in place of those two, until they are needed
	was, now    Selection // before and after the edit
	later       inserts   // since then, up to the step above
	joined      bool      // goes together with the step below
}

type stack struct {
	steps []step
	bytes int
}

// NewHistory starts an empty history for b.
func NewHistory(b *Buffer) *History { return &History{buf: b} }

// Apply carries out someone else's operation.
func (h *History) Apply(op ttf.Op) error {
	if err := h.buf.Apply(op); err != nil {
		return err
	}
	h.undo.note(op)
	h.redo.note(op)
	h.cut.redo.note(op)
	return nil
}

// Do carries out the site's own operation, which may insert, delete and update
// visible text, as those from Plan do. Undoing it returns the selection to was.
// With join, it is undone together with the edit before.
func (h *History) Do(op ttf.Op, was Selection, join bool) error {
	hidden, err := h.buf.check(op)
	switch {
	case err != nil || op.Empty():
		return err
	case hidden:
		return errors.New("the edit touches deleted text")
	}
	switch h.midway {
	case &h.undo:
		h.cut = cutShort{undoing: true}
	case &h.redo:
		h.cut = cutShort{redo: h.redo}
	}
	h.undo.note(op)
	h.cut.redo.note(op)
	parts := portionsOf(op)
	end := parts[len(parts)-1].end
	s := step{was: was.Shift(op), now: Selection{end, end}, joined: join && (h.cut.above > 0 || !h.cut.undoing)}
	if len(parts) == 1 && parts[0].weight() < lightWeight {
		s.back, s.forth = parts[0].invert(h.buf.cursor())
		h.undo.push(s)
	} else {
		before := h.buf.Snapshot().root
		for _, part := range parts {
			part.before = before
			s.long = &part
			h.undo.push(s)
			s.joined = true
		}
	}
	h.buf.apply(op)
	h.redo, h.midway = stack{}, nil
	h.cut.above, h.cut.begun = h.cut.above+len(parts), false
	return nil
}

// Undo takes back the latest edit. It returns the operation that did so, which
// is empty if there is nothing to undo, and where the selection was.
func (h *History) Undo() (ttf.Op, Selection) { return h.whole(&h.undo, &h.redo) }

// Redo takes back the latest Undo, with results like Undo's.
func (h *History) Redo() (ttf.Op, Selection) { return h.whole(&h.redo, &h.undo) }

// UndoPart is Undo for a caller that must not stall. It may stop between joined
// edits, or inside one of megabytes or of thousands of places, and then reports
// that there is more for the next call to take back.
func (h *History) UndoPart() (op ttf.Op, was Selection, more bool) {
	return h.move(&h.undo, &h.redo, portionWeight/2)
}

// RedoPart is to Redo as UndoPart is to Undo.
func (h *History) RedoPart() (op ttf.Op, was Selection, more bool) {
	return h.move(&h.redo, &h.undo, portionWeight/2)
}

// Resume takes the next turn of the UndoPart or RedoPart that last had more, even
// if the site has made edits since. As after any edit, there is then no redo.
func (h *History) Resume() (op ttf.Op, was Selection, more bool) {
	switch c := &h.cut; {
	case h.midway == &h.undo:
		return h.UndoPart()
	case h.midway == &h.redo:
		return h.RedoPart()
	case c.undoing:
		op, was, more = h.takeBack(&h.undo, c.above, new(stack), false, portionWeight/2)
	default:
		op, was, more = h.takeBack(&c.redo, 0, &h.undo, c.begun, portionWeight/2)
		c.begun = true
	}
	if !more {
		h.cut = cutShort{}
	}
	return op, was, more
}

func (h *History) whole(from, to *stack) (ttf.Op, Selection) {
	op, was, _ := h.move(from, to, math.MaxInt)
	return op, was
}

func (h *History) move(from, to *stack, weight int) (op ttf.Op, was Selection, more bool) {
	op, was, more = h.takeBack(from, 0, to, h.midway == from, weight)
	h.midway, h.cut = nil, cutShort{}
	if more {
		h.midway = from
	}
	return op, was, more
}

// takeBack works through a group that lies under some steps, up to about a weight.
func (h *History) takeBack(from *stack, above int, to *stack, joined bool, weight int) (op ttf.Op, was Selection, more bool) {
	var done ttf.Chain
	for more = true; more && weight > 0 && len(from.steps) > above; joined = true {
		s := from.pop(above)
		// Either way, what others have typed over the edit's text stays.
		back := ttf.Compose(s.back, h.buf.cursor().overwritten(s.forth, 0))
		forth := ttf.Compose(s.forth, h.buf.cursor().overwritten(s.forth, -maxDepth))
		// This fails only if a peer has restored what this site deleted.
		if h.buf.Apply(back) == nil {
			done = done.Append(back)
			to.push(step{back: forth, forth: s.back, was: s.now, now: s.was, joined: joined})
		}
		for r := range back.Runs() {
			weight -= runWeight + r.Len
		}
		was, more = s.was, s.joined
	}
	return done.Op(), was, more && len(from.steps) > above
}

// overwritten returns updates that keep the characters which op set and someone
// else has overwritten since. It looks at the runs with a depth from least to 0.
func (c *cursor) overwritten(op ttf.Op, least int32) ttf.Op {
	var out ttf.Builder
	text := *c
	for mine := range op.Runs() {
		if mine.Depth > 0 || mine.Depth < least {
			continue
		}
		for now := range c.visible(mine.At, mine.End()) {
			var was, is, same ttf.Run
			_, mine = mine.Cut(int(now.At - mine.At))
			same, _ = mine.Cut(now.Len)
			if text.shows(text.toView(now.At), now.Len, same.Text) {
				continue
			}
			now.Text = text.textOf(now)
			for now.Len > 0 {
				was, mine = mine.Cut(1)
				is, now = now.Cut(1)
				if is.Text != was.Text {
					out.Add(is)
				}
			}
		}
	}
	return out.Op(op.Site())
}

// note records where op inserted.
func (k *stack) note(op ttf.Op) {
	if len(k.steps) > 0 {
		top := &k.steps[len(k.steps)-1]
		top.later = top.later.add(linkOf(op))
	}
}

func (s *step) size() int {
	if s.long != nil {
		return s.long.size()
	}
	return s.back.Size() + s.forth.Size()
}

func (k *stack) push(s step) {
	if len(k.steps) >= maxSteps || k.bytes > maxStepBytes && !s.joined {
		n := (len(k.steps) + 1) / 2
		for n < len(k.steps) && k.steps[n].joined {
			n++
		}
		for i := range n {
			k.bytes -= k.steps[i].size()
		}
		k.steps = slices.Delete(k.steps, 0, n)
	}
	k.steps = append(k.steps, s)
	k.bytes += s.size()
}

// pop removes the step under some others, and returns it brought up to date.
func (k *stack) pop(above int) step {
	i := len(k.steps) - 1 - above
	s := k.steps[i]
	k.steps = slices.Delete(k.steps, i, i+1)
	k.bytes -= s.size()
	if i > 0 {
		k.steps[i-1].later = k.steps[i-1].later.add(s.later...)
	}
	for _, newer := range k.steps[i:] {
		s.later = s.later.add(newer.later...)
	}
	carry := s.later
	if p := s.long; p != nil {
		if near, move := s.later.near(p.first.At+p.grew, p.end); near.Empty() {
			p.grew, carry = p.grew+move, nil
		}
		s.back, s.forth = p.invert(&cursor{root: p.before, frozen: true})
	}
	s.back, s.forth = carry.carry(s.back), carry.carry(s.forth)
	s.was, s.now = s.later.shift(s.was), s.later.shift(s.now)
	return s
}
