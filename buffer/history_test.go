package buffer

import (
	"math/rand/v2"
	"testing"

	"tted/ttf"
)

// pair is two sites that see each other's edits at once.
type pair struct {
	t    *testing.T
	site [2]*History
}

func newPair(t *testing.T, text string) pair {
	return pair{t, [2]*History{NewHistory(New(text)), NewHistory(New(text))}}
}

func (p pair) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p pair) do(who int, op ttf.Op, join bool) {
	p.t.Helper()
	p.must(p.site[who].Do(op, Selection{}, join))
	p.must(p.site[1-who].Apply(op))
}

func (p pair) edit(who int, from, to Offset, text string) {
	p.t.Helper()
	p.do(who, p.site[who].buf.Plan(ttf.Site(who), Change{from, to, text}), false)
}

func (p pair) overwrite(who int, at Offset, text string) {
	p.t.Helper()
	p.do(who, p.site[who].buf.PlanUpdate(ttf.Site(who), at, text), false)
}

func (p pair) step(who int, move func(*History) (ttf.Op, Selection), want string) {
	p.t.Helper()
	op, _ := move(p.site[who])
	p.must(p.site[1-who].Apply(op))
	if a, b := p.site[0].buf.String(), p.site[1].buf.String(); a != want || b != want {
		p.t.Fatalf("got %q and %q, want %q", a, b, want)
	}
}

var undo, redo = (*History).Undo, (*History).Redo

func TestUndoKeepsOthersEditsInside(t *testing.T) {
	p := newPair(t, "<>")
	p.edit(0, 1, 1, "hello")
	p.edit(1, 3, 4, "XY")
	p.overwrite(1, 1, "J")
	p.step(0, undo, "<XY>")
	p.step(0, redo, "<JeXYlo>")
	p.step(1, undo, "<heXYlo>")
	p.step(0, undo, "<XY>")
	p.step(1, undo, "<>")
	p.step(0, redo, "<hello>")
}

func TestUndoOfAnOverwriteKeepsALaterOne(t *testing.T) {
	p := newPair(t, "abc")
	p.overwrite(0, 0, "XYZ")
	p.overwrite(1, 1, "q")
	p.step(0, undo, "aqc")
	p.step(0, redo, "XqZ")
}

func TestBothDeleteAndBothUndo(t *testing.T) {
	p := newPair(t, "a word b")
	for who, h := range p.site {
		p.must(h.Do(ttf.Delete(ttf.Site(who), 2, 4), Selection{}, false))
		p.must(h.Apply(ttf.Delete(ttf.Site(1-who), 2, 4)))
	}
	p.step(0, undo, "a  b")
	p.step(1, undo, "a word b")
}

func TestUndoReturnsTheSelection(t *testing.T) {
	p := newPair(t, "one two")
	h := p.site[0]
	p.must(h.Do(h.buf.Plan(0, Change{4, 7, "2"}), Selection{4, 7}, false))
	p.must(h.Apply(ttf.Insert(1, 0, ">>")))
	if _, sel := h.Undo(); sel != (Selection{6, 9}) {
		t.Fatalf("got %v", sel)
	}
}

func TestUndoingEverythingGivesTheStart(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p := newPair(t, "the start")
		for range 60 {
			who := rng.IntN(2)
			h := p.site[who]
			at := Offset(rng.IntN(int(h.buf.Len()) + 1))
			if rng.IntN(3) > 0 {
				p.do(who, h.buf.Plan(ttf.Site(who), Change{at, at + Offset(rng.IntN(4)), randomText(rng, rng.IntN(5))}), rng.IntN(3) == 0)
				continue
			}
			op, _ := []func() (ttf.Op, Selection){h.Undo, h.Redo}[rng.IntN(2)]()
			p.must(p.site[1-who].Apply(op))
		}
		for range 60 {
			for who, h := range p.site {
				op, _ := h.Undo()
				p.must(p.site[1-who].Apply(op))
			}
		}
		if got := p.site[0].buf.String(); got != "the start" {
			t.Fatalf("seed %d: %q", seed, got)
		}
	}
}
