package buffer

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"tted/ttf"
)

// scattered returns small changes about gap apart, all through a text.
func scattered(rng *rand.Rand, b *Buffer, gap int) (changes []Change) {
	for at := Offset(rng.IntN(gap)); at < b.Len(); at += Offset(rng.IntN(2 * gap)) {
		to := min(at+Offset(rng.IntN(4)), b.Len())
		changes, at = append(changes, Change{at, to, randomText(rng, rng.IntN(4))}), to
	}
	return changes
}

func TestEditsOfManyPlacesAgainstPlainModels(t *testing.T) {
	inParts := 0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 4))
		var full uncompacted
		var short compacted
		record := func(op ttf.Op) { full.apply(op); short.apply(op, full) }
		start := randomText(rng, 12_000)
		b := New(start)
		b.TrackAuthors()
		record(ttf.Insert(1, 0, start))
		h := NewHistory(b)
		for range 8 {
			old, text := b.Snapshot(), b.String()
			op := b.Plan(1, scattered(rng, b, []int{30, 300, 1000}[seed%3])...)
			switch rng.IntN(4) {
			case 0:
				op, _ = h.Undo()
			case 1:
				op = b.PlanUpdate(1, Offset(rng.IntN(int(b.Len()))), "typed")
				fallthrough
			default:
				if err := h.Do(op, Selection{}, false); err != nil {
					t.Fatal(err)
				}
			}
			record(op)
			checkAgainst(t, rng, b, full, short)
			b.root.eachLeaf(func(leaf *node) { inParts += len(leaf.parts) })
			var stored bytes.Buffer
			_ = b.Encode(&stored)
			decoded, err := Decode(&stored, 1<<30)
			if err != nil || decoded.Checksum() != b.Checksum() || !b.WithoutTombstones().SameText(decoded) || int(b.authors.Len()) != b.Lines() {
				t.Fatalf("seed %d: the copies differ: %v", seed, err)
			}
			typed := b.Snapshot()
			typed.Insert(1, Offset(rng.IntN(int(b.Len()))), "é")
			if checkTree(t, typed.root); old.String() != text || !b.SameText(decoded) {
				t.Fatalf("seed %d: a snapshot changed", seed)
			}
		}
	}
	if inParts == 0 {
		t.Fatal("no leaf was in parts")
	}
}

func TestReplacingAllThroughATextBorrowsTheRest(t *testing.T) {
	line := strings.Repeat("é-", 200) + "old\n"
	text := strings.Repeat(line, 1000)
	b := New(text)
	b.TrackAuthors()
	var changes []Change
	for i := 0; i < 1000; i += 2 {
		changes = append(changes, Change{b.LineEnd(i) - 3, b.LineEnd(i), "new"})
	}
	if err := b.Apply(b.Plan(7, changes...)); err != nil {
		t.Fatal(err)
	}
	address := func(s string) uintptr { return uintptr(unsafe.Pointer(unsafe.StringData(s))) }
	copied := 0
	for piece := range b.Chunks() {
		if address(piece)-address(text) >= uintptr(len(text)) {
			copied += len(piece)
		}
	}
	if copied > len(text)/100 {
		t.Errorf("%d bytes of %d were copied", copied, len(text))
	}
	for i := range b.Lines() {
		if site, _ := b.Author(i); (site == 7) != (i%2 == 0 && i < 1000) {
			t.Fatalf("line %d is by site %d", i, site)
		}
	}
}

func TestManyPlacesCreditTheLinesThatEachAloneWould(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 8))
		b := New(randomText(rng, 6000))
		b.TrackAuthors()
		for site := range ttf.Site(3) {
			changes := slices.DeleteFunc(scattered(rng, b, 200), func(c Change) bool {
				return seed%2 == 0 && strings.Contains(c.Text+b.Slice(c.From, c.To), "\n")
			})
			op, each := b.Plan(site, changes...), b.Snapshot()
			b.apply(op)
			op = each.cursor().joinDeletes(op)
			extents := each.cursor().touchedLines(op, nil)
			each.root = b.root
			if each.credit(op, extents); !each.authors.SameText(b.authors) {
				t.Fatalf("seed %d: the authors differ", seed)
			}
		}
	}
}

func TestDeletingLinesFullOfTombstonesLeavesTheirNeighboursAuthors(t *testing.T) {
	b := New("first\n" + strings.Repeat("a-b\n", 2*fewRuns) + "last")
	for line := 1; line <= 2*fewRuns; line++ {
		b.Delete(1, b.LineStart(line)+1, b.LineStart(line)+2)
	}
	b.TrackAuthors()
	b.Delete(2, b.LineStart(1), b.LineStart(b.Lines()-1))
	if got := b.authors.String(); b.String() != "first\nlast" || got != noAuthor+noAuthor {
		t.Errorf("the authors of %q are %q", b, got)
	}
}

func TestInsertsCarryAsTheirOperationsDo(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 5))
		const size = 3000
		from, to := ttf.Pos(rng.IntN(size)), ttf.Pos(rng.IntN(size))
		sel, op := Selection{from, to}, ttf.Delete(1, from, 1+rng.IntN(500))
		wantSel, wantOp := sel, op
		var in inserts
		for range 12 {
			var runs ttf.Builder
			at := []ttf.Pos{ttf.Pos(rng.IntN(size)), wantSel.Anchor, wantSel.Caret}[rng.IntN(3)]
			for range []int{1, 3, shortLink + 1}[rng.IntN(3)] {
				runs.Add(room{at, ttf.Pos(1 + rng.IntN(3))}.run())
				at += ttf.Pos(1 + rng.IntN(2))
			}
			later := runs.Op(0)
			in, wantSel = in.add(linkOf(later)), wantSel.Shift(later)
			wantOp, _ = ttf.Transform(wantOp, later)
		}
		if got := in.shift(sel); got != wantSel || !in.carry(op).Equal(wantOp) {
			t.Fatalf("seed %d: got %v and %v, want %v and %v", seed, got, in.carry(op), wantSel, wantOp)
		}
	}
}

func TestResumeGoesOnUnderTheSitesOwnEdits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	start := randomText(rng, 60_000)
	for _, redoing := range []bool{false, true} {
		p := newPair(t, start)
		h, want := p.site[0], start
		p.do(0, h.buf.Plan(0, scattered(rng, h.buf, 5)...), false)
		move := h.UndoPart
		if redoing {
			want, move = h.buf.String(), h.RedoPart
			p.step(0, undo, start)
		}
		typed := 0
		for more := true; more; move, typed = h.Resume, typed+2 {
			var op ttf.Op
			op, _, more = move()
			p.must(p.site[1].Apply(op))
			for who := range p.site {
				at := Offset(rng.IntN(int(h.buf.Len())))
				p.edit(who, at, at, "#")
			}
		}
		if got := h.buf.String(); typed < 6 || strings.Count(got, "#") != typed || strings.ReplaceAll(got, "#", "") != want {
			t.Fatalf("redoing %v: wrong after %d keys", redoing, typed)
		}
		for op, _ := h.Undo(); !op.Empty(); op, _ = h.Undo() {
			continue
		}
		if got := h.buf.String(); strings.Count(got, "#") != typed/2 || strings.ReplaceAll(got, "#", "") != start {
			t.Fatalf("redoing %v: undoing everything did not give the start", redoing)
		}
	}
}

func TestAHeavyEditIsTakenBackInParts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 6))
	small, large := randomText(rng, 60_000), strings.Repeat("twelve é 世\n", portionWeight/4)
	for name, c := range map[string]struct {
		start   string
		changes func(*Buffer) []Change
	}{
		"many places": {small, func(b *Buffer) []Change { return scattered(rng, b, 5) }},
		"a delete":    {large, func(b *Buffer) []Change { return []Change{{1, b.Len() - 1, "x"}} }},
		"a paste":     {"ab", func(*Buffer) []Change { return []Change{{1, 2, large}} }},
	} {
		p := newPair(t, "<"+c.start+">")
		h := p.site[0]
		p.do(0, h.buf.Plan(0, c.changes(h.buf)...), false)
		edited := h.buf.String()
		for _, turn := range []struct {
			move func() (ttf.Op, Selection, bool)
			want string
		}{{h.UndoPart, "<" + c.start + ">"}, {h.RedoPart, edited}} {
			parts := 0
			for more := true; more; parts++ {
				at := Offset(rng.IntN(int(h.buf.Len())))
				p.edit(1, at, at, "#")
				var op ttf.Op
				op, _, more = turn.move()
				p.must(p.site[1].Apply(op))
			}
			got := h.buf.String()
			if parts < 3 || strings.ReplaceAll(got, "#", "") != turn.want || h.buf.Checksum() != p.site[1].buf.Checksum() {
				t.Errorf("%s: %d parts left %d bytes, want %d", name, parts, len(got), len(turn.want))
			}
		}
	}
}

func TestUndoKeepsAnEditOfManyPlacesEncoded(t *testing.T) {
	before := strings.Repeat("öld\n", minEncodedRuns)
	b := New(before)
	h := NewHistory(b)
	var changes []Change
	for at := Offset(0); at < b.Len(); at += 4 {
		changes = append(changes, Change{at, at + 3, "néw"})
	}
	if err := h.Do(b.Plan(1, changes...), Selection{}, false); err != nil {
		t.Fatal(err)
	}
	if kept := h.undo.steps[0].long.whole; kept.encoded == nil || !kept.op.Empty() {
		t.Error("the operation itself is kept")
	}
	if op, _ := h.Undo(); b.String() != before || op.Site() != 1 {
		t.Errorf("undo by site %d leaves %q", op.Site(), b.Slice(0, 12))
	}
	if h.Redo(); b.String() != strings.Repeat("néw\n", minEncodedRuns) {
		t.Errorf("redo leaves %q", b.Slice(0, 12))
	}
}

func TestTheWideLeavesOfALongTextTakeEdits(t *testing.T) {
	want := []rune(strings.Repeat("aé日\n", 1<<23/7+1))
	b := New(string(want))
	if first := b.cursor(); first.seek(1, byChars) != 1 || first.leaf.bytes <= maxText {
		t.Fatal("its leaves are not wide")
	}
	rng := rand.New(rand.NewPCG(1, 0))
	for range 60 {
		at := rng.IntN(len(want) - wideText)
		switch n := rng.IntN(wideText); n % 3 {
		case 0:
			b.Insert(1, Offset(at), "x\n")
			want = slices.Insert(want, at, 'x', '\n')
		case 1:
			n = 1
			fallthrough
		default:
			b.Delete(1, Offset(at), Offset(at+n))
			want = slices.Delete(want, at, at+n)
		}
	}
	if b.String() != string(want) || b.Lines() != strings.Count(string(want), "\n")+1 {
		t.Errorf("the text has %d characters in %d lines, and differs", b.Len(), b.Lines())
	}
}
