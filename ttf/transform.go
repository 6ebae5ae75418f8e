package ttf

import (
	"errors"
	"slices"
)

// Transform takes two operations that different sites made on the same model.
// It returns a as it applies after b, and b as it applies after a.
//
//  1. Only an insert moves anything. Of two inserts at one position, the lower
//     site's stays left.
//  2. When both set one character, the lower site's text wins and the loser
//     takes it over.
//
// These rules hold TP1 and TP2. The cost is one pass over both.
func Transform(a, b Op) (aAfterB, bAfterA Op) {
	if a.Empty() || b.Empty() {
		return a, b
	}
	if b.site < a.site {
		bAfterA, aAfterB = Transform(b, a)
		return aAfterB, bAfterA
	}
	low, high := read(a), read(b)
	lowOut := Builder{runs: make([]Run, 0, a.NumRuns())}
	highOut := Builder{runs: make([]Run, 0, b.NumRuns())}
	var lowGrew, highGrew Pos
	for low.more() || high.more() {
		l, h := low.start(), high.start()
		switch {
		case l < h || l == h && low.New:
			r := low.takeBefore(h)
			lowOut.Add(r.moved(highGrew))
			lowGrew += r.growth()
		case h < l || high.New:
			r := high.takeBefore(l)
			highOut.Add(r.moved(lowGrew))
			highGrew += r.growth()
		default:
			n := min(low.Len, high.Len)
			winner, loser := low.take(n), high.take(n)
			if winner.Text != "" && loser.Text != "" {
				loser.Text = winner.Text
			}
			lowOut.Add(winner.moved(highGrew))
			highOut.Add(loser.moved(lowGrew))
		}
	}
	return lowOut.Op(a.site), highOut.Op(b.site)
}

func (r *Run) growth() Pos {
	if r.New {
		return Pos(r.Len)
	}
	return 0
}

// ErrDependent is Exclude's answer when its precondition does not hold.
var ErrDependent = errors.New("the operation depends on the one to exclude")

// Exclude is the inverse of Transform: given a, which applies after b, it
// returns the operation that Transform would turn into a.
//
// The precondition is that a and b are concurrent, so that a came from such a
// transformation. If no operation transforms into a, as when it edits text
// that b inserted, the result is ErrDependent.
//
// Rule 2 has no inverse. Where a lost a character to b, its own text is gone,
// and the result keeps the text that a has.
func Exclude(a, b Op) (Op, error) {
	var out Builder
	var grew Pos
	later, rest := read(a), b.list()
	for later.more() {
		for len(rest) > 0 && (!rest[0].New || rest[0].At+grew+Pos(rest[0].Len) <= later.At) {
			grew += rest[0].growth()
			rest = rest[1:]
		}
		next := beyond
		if len(rest) > 0 {
			next = rest[0].At + grew
		}
		if later.At > next || later.At == next && !later.New {
			return Op{}, ErrDependent
		}
		out.Add(later.takeBefore(next).moved(-grew))
	}
	before := out.Op(a.site)
	if again, _ := Transform(before, b); !sameInserts(again, a) {
		return Op{}, ErrDependent
	}
	return before, nil
}

// sameInserts looks past the text of other runs, which rule 2 may have changed.
func sameInserts(a, b Op) bool {
	inserts := func(o Op) []Run {
		return slices.DeleteFunc(o.list(), func(r Run) bool { return !r.New })
	}
	return slices.Equal(inserts(a), inserts(b))
}
