package replica

import (
	"math"
	"testing"

	"tted/net/soct4"
	"tted/ttf"
)

func TestRecentEntriesAcrossBlocks(t *testing.T) {
	const first, last = 10, 10 + 3*blockEntries
	var r recent
	if r.after(0) != nil || r.forget(last) {
		t.Error("an empty one has entries")
	}
	for seq := uint64(first); seq <= last; seq++ {
		r.add(soct4.Entry{Seq: seq})
	}
	want := func(entries []soct4.Entry, from uint64) {
		t.Helper()
		for _, e := range entries {
			if e.Seq != from {
				t.Fatalf("entry %d is in place of %d", e.Seq, from)
			}
			from++
		}
		if from <= last {
			t.Fatalf("entry %d is missing", from)
		}
	}
	for seq := range uint64(last + 3) {
		want(r.after(seq), max(seq+1, first))
	}
	want(r.after(math.MaxUint64), last+1)
	all := r.after(0)
	if r.forget(first-1) || !r.forget(last-5) || r.bytes != 5*weight(ttf.Op{}) {
		t.Errorf("five entries weigh %d", r.bytes)
	}
	want(r.after(0), last-4)
	want(all, first)
}
