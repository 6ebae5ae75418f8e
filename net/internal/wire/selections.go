package wire

import (
	"encoding/binary"

	"tted/buffer"
	"tted/ttf"
)

// MaxSelections is how many one site may show.
const MaxSelections = 50_000

// Selections is all the selections of a site that has several, as they are after
// entry Seq. With none, the site has only its Caret. It is from version 2.
type Selections struct {
	Site ttf.Site `cbor:"1,keyasint"`
	Seq  uint64   `cbor:"2,keyasint"`
	// Steps has two varints for each: from the last caret to its anchor, and from
	// there to its caret.
	Steps []byte `cbor:"3,keyasint,omitempty"`
}

// NewSelections packs a list.
func NewSelections(seq uint64, sels []buffer.Selection) *Selections {
	s, at := &Selections{Seq: seq}, ttf.Pos(0)
	for _, sel := range sels[:min(len(sels), MaxSelections)] {
		s.Steps = binary.AppendVarint(s.Steps, int64(sel.Anchor-at))
		s.Steps = binary.AppendVarint(s.Steps, int64(sel.Caret-sel.Anchor))
		at = sel.Caret
	}
	return s
}

// List unpacks the selections, as far as they are whole, in order and within the limit.
func (s *Selections) List() (sels []buffer.Selection) {
	const maxPos = 1 << 48
	var at, floor ttf.Pos
	steps := s.Steps
	next := func() (ttf.Pos, bool) {
		step, size := binary.Varint(steps)
		steps, at = steps[max(size, 0):], at+ttf.Pos(step)
		return at, size > 0 && at >= floor && at <= maxPos
	}
	for len(sels) < MaxSelections {
		anchor, first := next()
		caret, second := next()
		if !first || !second {
			break
		}
		sels, floor = append(sels, buffer.Selection{Anchor: anchor, Caret: caret}), max(anchor, caret)
	}
	return sels
}
