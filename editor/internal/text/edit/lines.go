package edit

import (
	"tted/buffer"
)

// Block is some whole lines that are selected, or that hold a caret.
type Block struct {
	First, Last int
	selections  int // This many selections are in the block.
}

// Range returns the block's text, with its last line break if there is one.
func (b Block) Range(text *buffer.Buffer) (from, to buffer.Offset) {
	return text.LineStart(b.First), text.LineStart(b.Last + 1)
}

// Blocks returns the selected lines. A last line of which nothing is selected
// is left out. Selections that share a line make one block.
func (in Input) Blocks() []Block { return in.blocks(0) }

// blocks also joins blocks that are at most gap lines apart.
func (in Input) blocks(gap int) (blocks []Block) {
	for _, sel := range in.Selections {
		from, to := Range(in.Text, sel)
		b := Block{in.Text.LineOf(from), in.Text.LineOf(max(to-1, from)), 1}
		if n := len(blocks) - 1; n >= 0 && b.First <= blocks[n].Last+gap {
			blocks[n].Last = b.Last
			blocks[n].selections++
		} else {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// rearrangement is what an edit does to one block.
type rearrangement struct {
	changes []buffer.Change
	move    func(buffer.Offset) buffer.Offset // This returns where a position in the block goes.
}

func by(distance buffer.Offset, changes ...buffer.Change) rearrangement {
	return rearrangement{changes, func(at buffer.Offset) buffer.Offset { return at + distance }}
}

func (in Input) rearrange(blocks []Block, plan func(Block) rearrangement) Result {
	var changes []buffer.Change
	var grew buffer.Offset
	type span struct{ anchor, caret buffer.Offset }
	spans := make([]span, 0, len(in.Selections))
	for _, b := range blocks {
		r := plan(b)
		for _, sel := range in.Selections[len(spans):][:b.selections] {
			spans = append(spans, span{grew + r.move(in.Text.ToView(sel.Anchor)), grew + r.move(in.Text.ToView(sel.Caret))})
		}
		for _, c := range r.changes {
			grew += size(c.Text) - (c.To - c.From)
		}
		changes = append(changes, r.changes...)
	}
	result := Result{Op: in.Text.Plan(in.Site, changes...)}
	after := in.Text.Snapshot()
	if after.Apply(result.Op) != nil {
		return result // The edit is too large, and applying it will report that.
	}
	for _, s := range spans {
		result.Selections = append(result.Selections, Select(after, min(s.anchor, after.Len()), min(s.caret, after.Len())))
	}
	return result
}

// DeleteLines removes the selected lines.
func DeleteLines(in Input) Result {
	blocks := in.blocks(1)
	if b := blocks[0]; b.First == 0 || b.Last < in.Text.Lines()-1 { // The caret stays where the lines were.
		from, to := b.Range(in.Text)
		if r, ok := in.inParts(splice{from: from, to: to}); ok {
			return r
		}
	}
	return in.rearrange(blocks, func(b Block) rearrangement {
		from, to := b.Range(in.Text)
		caret := from
		if b.Last == in.Text.Lines()-1 {
			from = max(from-1, 0)
			caret = in.Text.LineStart(max(b.First-1, 0))
		}
		return rearrangement{[]buffer.Change{{From: from, To: to}}, func(buffer.Offset) buffer.Offset { return caret }}
	})
}

// Duplicate copies the selected lines, and moves to the copy.
func Duplicate(in Input) Result {
	return in.rearrange(in.Blocks(), func(b Block) rearrangement {
		from, to := b.Range(in.Text)
		lines := in.Text.Slice(from, to)
		if b.Last == in.Text.Lines()-1 { // The last line has no break.
			lines = "\n" + lines
		}
		return by(size(lines), buffer.Change{From: to, To: to, Text: lines})
	})
}

// InsertAbove puts whole lines above the selected ones.
func InsertAbove(in Input, lines string) Result {
	return in.rearrange(in.Blocks(), func(b Block) rearrangement {
		at := in.Text.LineStart(b.First)
		return by(size(lines), buffer.Change{From: at, To: at, Text: lines})
	})
}

// LinesUp moves the selected lines up by one. Their neighbour hops over them, so
// that other people's carets and edits in them go along.
func LinesUp(in Input) Result {
	blocks := in.blocks(1)
	if blocks[0].First == 0 {
		return Result{}
	}
	return in.rearrange(blocks, func(b Block) rearrangement {
		from, to, end := in.Text.LineStart(b.First-1), in.Text.LineStart(b.First), in.Text.LineStart(b.Last+1)
		hop := in.Text.Slice(from, to)
		if b.Last == in.Text.Lines()-1 { // The neighbour becomes the last line, which has no break.
			hop = in.Text.Slice(to-1, to) + in.Text.Slice(from, to-1)
		}
		return by(from-to, buffer.Change{From: from, To: to}, buffer.Change{From: end, To: end, Text: hop})
	})
}

// LinesDown is the opposite of LinesUp.
func LinesDown(in Input) Result {
	blocks := in.blocks(1)
	if blocks[len(blocks)-1].Last == in.Text.Lines()-1 {
		return Result{}
	}
	return in.rearrange(blocks, func(b Block) rearrangement {
		start, from, to := in.Text.LineStart(b.First), in.Text.LineStart(b.Last+1), in.Text.LineStart(b.Last+2)
		hop := in.Text.Slice(from, to)
		if b.Last+1 == in.Text.Lines()-1 { // The neighbour has no break, so it takes the block's.
			from--
			hop += in.Text.Slice(from, from+1)
		}
		return by(to-from, buffer.Change{From: start, To: start, Text: hop}, buffer.Change{From: from, To: to})
	})
}
