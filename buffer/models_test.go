package buffer

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/ttf"
)

// uncompacted keeps every character, hidden or not, with its depth.
type uncompacted []struct {
	char  rune
	depth int32
}

func (m *uncompacted) apply(op ttf.Op) {
	for i := op.NumRuns() - 1; i >= 0; i-- {
		r := op.Run(i)
		if r.New {
			*m = slices.Insert(*m, int(r.At), make(uncompacted, r.Len)...)
		}
		text := []rune(r.Text)
		for k := range r.Len {
			c := &(*m)[int(r.At)+k]
			c.depth += r.Depth
			if len(text) > 0 {
				c.char = text[k]
			}
		}
	}
}

// compacted keeps only the visible characters, each with its absolute position.
type compacted []placed

type placed struct {
	char rune
	at   ttf.Pos
}

// apply needs to be told the depths, which this model has no place for.
func (m *compacted) apply(op ttf.Op, depths uncompacted) {
	var grew ttf.Pos
	for r := range op.Runs() {
		from := r.At + grew
		index := func(p ttf.Pos) int {
			i, _ := slices.BinarySearchFunc(*m, p, func(c placed, p ttf.Pos) int { return int(c.at - p) })
			return i
		}
		if r.New {
			for i := index(from); i < len(*m); i++ {
				(*m)[i].at += ttf.Pos(r.Len)
			}
			grew += ttf.Pos(r.Len)
		}
		var shown []placed
		for k, char := range []rune(r.Text) {
			if depths[int(from)+k].depth == 0 {
				shown = append(shown, placed{char, from + ttf.Pos(k)})
			}
		}
		*m = slices.Replace(*m, index(from), index(from+ttf.Pos(r.Len)), shown...)
	}
}

func randomText(rng *rand.Rand, n int) string {
	letters := []rune("abcdefg \n")
	if rng.IntN(4) == 0 {
		letters = []rune("aé世🙂\n")
	}
	text := make([]rune, n)
	for i := range text {
		text[i] = letters[rng.IntN(len(letters))]
	}
	return string(text)
}

func checkTree(t *testing.T, n *node) (height int) {
	t.Helper()
	var want sum
	for i, kid := range n.kids {
		want.add(kid.sum)
		if h := checkTree(t, kid) + 1; i > 0 && h != height {
			t.Fatal("the tree is not balanced")
		} else {
			height = h
		}
	}
	for _, s := range n.spans {
		want.model += s.n
		if s.depth == 0 {
			want.chars += s.n
		}
	}
	text := string(n.text) + strings.Join(n.parts, "")
	want.add(sum{bytes: len(text), breaks: strings.Count(text, "\n")})
	if n.sum != want || n.leaf() && ttf.Count(text) != n.chars || len(n.kids) > maxKids || len(text) > maxText || len(n.spans) > maxSpans {
		t.Fatalf("node with sum %+v holds %+v in %d kids and %d spans", n.sum, want, len(n.kids), len(n.spans))
	}
	return height
}

func checkAgainst(t *testing.T, rng *rand.Rand, b *Buffer, full uncompacted, short compacted) {
	t.Helper()
	checkTree(t, b.root)
	var text, shortText []rune
	for _, c := range full {
		if c.depth == 0 {
			text = append(text, c.char)
		}
	}
	for _, c := range short {
		shortText = append(shortText, c.char)
	}
	if got := b.String(); got != string(text) || got != string(shortText) || int(b.ModelLen()) != len(full) {
		t.Fatal("the buffer and the models differ")
	}
	for range min(len(text), 20) {
		i := rng.IntN(len(text))
		at, line := Offset(i), strings.Count(string(text[:i]), "\n")
		start, end := i, i
		for start > 0 && text[start-1] != '\n' {
			start--
		}
		for end < len(text) && text[end] != '\n' {
			end++
		}
		got := []int{int(b.ToView(short[i].at)), int(b.ToModel(at + 1)), b.LineOf(at), int(b.LineStart(line)), int(b.LineEnd(line))}
		if want := []int{i, int(short[i].at) + 1, line, start, end}; !slices.Equal(got, want) {
			t.Fatalf("at %d: got %v, want %v", i, got, want)
		}
	}
}

func TestBufferAgainstPlainModels(t *testing.T) {
	for seed := range uint64(16) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 2))
			var full uncompacted
			var short compacted
			record := func(op ttf.Op) { full.apply(op); short.apply(op, full) }
			start := randomText(rng, []int{0, 50, 9000, 90_000}[seed%4])
			b, follower := New(start), New(start)
			record(ttf.Insert(1, 0, start))
			if seed >= 8 {
				b.TrackAuthors()
			}
			snapshots := map[*Buffer]string{}
			var at Offset
			var undone []ttf.Op
			for step := range 600 {
				if rng.IntN(4) == 0 {
					at = Offset(rng.IntN(int(b.Len()) + 1))
				}
				n := 1 + rng.IntN(3)
				if rng.IntN(40) == 0 {
					n = rng.IntN(9000)
				}
				var op ttf.Op
				switch kind := rng.IntN(10); {
				case kind < 4:
					op = b.Insert(1, at, randomText(rng, n))
					at += Offset(n)
				case kind < 7:
					op = b.Delete(1, at-Offset(n), at)
					for r := range op.Runs() {
						undone = append(undone, ttf.Restore(1, r.At, randomText(rng, r.Len)))
					}
				default:
					from := ttf.Pos(rng.IntN(len(full) + 1))
					n = min(n, len(full)-int(from))
					op = []ttf.Op{ttf.Delete(1, from, n), ttf.Update(1, from, randomText(rng, n)), ttf.Insert(1, from, "z")}[kind-7]
					if last := len(undone) - 1; last >= 0 && rng.IntN(2) == 0 {
						op, undone = undone[last], undone[:last]
					}
					if err := b.Apply(op); err != nil {
						t.Fatal(err)
					}
				}
				for i := range undone {
					undone[i], _ = ttf.Transform(undone[i], op)
				}
				record(op)
				if err := follower.Apply(op); err != nil {
					t.Fatal(err)
				}
				if b.authors != nil && int(b.authors.Len()) != b.Lines() {
					t.Fatalf("after %v: %d authors for %d lines", op, b.authors.Len(), b.Lines())
				}
				if step%100 == 99 {
					checkAgainst(t, rng, b, full, short)
					snapshots[b.Snapshot()] = b.String()
				}
			}
			for snapshot, text := range snapshots {
				if snapshot.String() != text || snapshot.SameText(b) != (text == b.String()) {
					t.Fatal("a snapshot changed")
				}
			}
			var stored bytes.Buffer
			if err := b.Encode(&stored); err != nil {
				t.Fatal(err)
			}
			decoded, err := Decode(&stored, 1<<30)
			if err != nil {
				t.Fatal(err)
			}
			checkAgainst(t, rng, decoded, full, short)
			if decoded.Checksum() != b.Checksum() || follower.Checksum() != b.Checksum() {
				t.Fatal("equal copies have different checksums")
			}
			bare := b.WithoutTombstones()
			checkTree(t, bare.root)
			if !bare.SameText(b) || int(bare.ModelLen()) != int(b.Len()) || bare.Checksum() == b.Checksum() {
				t.Fatal("dropping the tombstones went wrong")
			}
		})
	}
}

func TestBadOperationsChangeNothing(t *testing.T) {
	b := New("abc")
	for _, op := range []ttf.Op{
		ttf.Insert(1, 4, "x"), ttf.Insert(1, -1, "x"), ttf.Insert(1, 0, "a\x80"), ttf.Delete(1, 2, 2), ttf.Restore(1, 0, "a"),
		ttf.Compose(ttf.Insert(1, 0, "x"), ttf.Update(1, 3, "yz")),
	} {
		if b.Apply(op) == nil || b.String() != "abc" {
			t.Errorf("%v was taken: %q", op, b)
		}
	}
}

func TestRawBytesDoNotFuse(t *testing.T) {
	b := New(ttf.RawByte(0xC3) + "x" + ttf.RawByte(0xA9))
	b.Delete(1, 1, 2)
	if b.Len() != 2 || ttf.Count(b.String()) != 2 {
		t.Fatalf("got %q", b)
	}
}

func TestAuthors(t *testing.T) {
	b := New("one\ntwo\nthree")
	b.TrackAuthors()
	check := func(want string) {
		t.Helper()
		got := ""
		for line := range b.Lines() {
			site, _ := b.Author(line)
			got += fmt.Sprint(site)
		}
		if got != want {
			t.Fatalf("authors of %q are %s, want %s", b, got, want)
		}
	}
	b.Insert(1, 5, "w")
	check("010")
	b.Insert(2, 8, "\n")
	check("0120")
	b.Insert(3, 0, "zero\n")
	check("30120")
	b.Delete(4, 5, 9)
	check("3120")
	b.Delete(5, 4, 5)
	check("520")
	for _, site := range []ttf.Site{6, 7, 6} { // in turns on one line
		b.Insert(site, 0, "x")
		check(fmt.Sprint(site, "20"))
	}
	b.Delete(8, 0, 1)
	b.Insert(6, 0, "x")
	check("620")
	b.Insert(9, 0, "\n")
	b.Insert(6, 0, "x") // the same number is now another line's
	check("6620")
}

// FuzzCheck feeds encoded operations to a buffer: each must be refused whole or leave it sound.
func FuzzCheck(f *testing.F) {
	for _, op := range []ttf.Op{ttf.Insert(1, 2, "é\n"), ttf.Delete(1, 0, 5), ttf.Restore(1, 1, "x"), ttf.Update(1, 3, "世")} {
		data, _ := op.MarshalBinary()
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var op ttf.Op
		if op.UnmarshalBinary(data) != nil {
			return
		}
		b := New("ab\ncé世\n\nxyz")
		b.TrackAuthors()
		b.Delete(1, 1, 4)
		for range 2 {
			before := b.Checksum()
			if b.Apply(op) != nil && b.Checksum() != before {
				t.Fatalf("%v was refused but changed the buffer", op)
			}
			checkTree(t, b.root)
			if !ttf.Valid(b.String()) || int(b.authors.Len()) != b.Lines() {
				t.Fatalf("%v left %q", op, b)
			}
		}
	})
}
