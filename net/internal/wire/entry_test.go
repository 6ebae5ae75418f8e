package wire

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"tted/internal/testkit"
	"tted/net/soct4"
	"tted/ttf"
)

// someOp has up to three runs among the first 30 positions.
func someOp(r *rand.Rand, longest int) ttf.Op {
	var out ttf.Builder
	var at ttf.Pos
	for range r.IntN(4) {
		run := ttf.Run{At: at + ttf.Pos(r.IntN(8)), Len: 1 + r.IntN(3), Depth: 1}
		if r.IntN(2) == 0 {
			run.Len = 1 + r.IntN(longest)
			run.New, run.Depth, run.Text = true, 0, strings.Repeat("é", run.Len)
		}
		out.Add(run)
		at = run.End()
	}
	return out.Op(ttf.Site(r.IntN(4)))
}

func TestEntriesAreAsTheLibraryHasThem(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		m := Message{Entry: &Entry{Seq: r.Uint64() >> r.IntN(64), Op: new(someOp(r, 1<<r.IntN(17)))}}
		body := testkit.Must(cbor.Marshal(m))
		if got := testkit.Must(appendFrame(nil, m)); !bytes.Equal(got, framed(string(body))) {
			t.Fatalf("entry %d is framed as %x, want the body %x", m.Entry.Seq, got, body)
		}
		once := Message{Entry: EncodedEntry(m.Entry.Seq, *m.Entry.Op)}
		if got := testkit.Must(appendFrame(nil, once)); !bytes.Equal(got, framed(string(body))) {
			t.Fatalf("entry %d is encoded ahead as %x, want the body %x", m.Entry.Seq, got, body)
		}
		if parseEntry(body) == nil {
			t.Fatalf("%x was left to the library", body)
		}
		for range 4 { // whole, and then more and more damaged
			got := parseEntry(body)
			want, err := parseMessage(body)
			if got != nil && (err != nil || got.Seq != want.Entry.Seq || !got.Op.Equal(*want.Entry.Op)) {
				t.Fatalf("%x is read as %v, but by the library as %v, %v", body, got, want.Entry, err)
			}
			body[r.IntN(min(len(body), 20))] = byte(r.Uint32())
			body = body[:max(len(body)-r.IntN(8)/6, 1)]
		}
	}
}

func TestCarryIsAfterForEach(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 20_000 {
		e := soct4.Entry{Seq: 2, Op: someOp(r, 3)}
		c := Caret{ttf.Site(r.IntN(4)), r.Uint64N(4), ttf.Pos(r.IntN(30)), ttf.Pos(r.IntN(30))}
		got := []Caret{c}
		Carry(got, e)
		if got[0] != c.After(e) {
			t.Fatalf("%v over %v is %v, want %v", c, e.Op, got[0], c.After(e))
		}
	}
}
