package replica

import (
	"slices"

	"tted/net/soct4"
	"tted/ttf"
)

// recent is the last entries that a site has taken, with no gap. They are kept in
// blocks that are never copied or overwritten, so a list of them stays good.
type recent struct {
	blocks [][]soct4.Entry
	bytes  int // This is the sum of their weights.
}

const blockEntries = 64

// weight is about the memory that an entry takes.
func weight(op ttf.Op) int { return 128 + op.Size() }

func (r *recent) add(e soct4.Entry) {
	if n := len(r.blocks); n == 0 || len(r.blocks[n-1]) == cap(r.blocks[n-1]) {
		r.blocks = append(r.blocks, make([]soct4.Entry, 0, blockEntries))
	}
	last := &r.blocks[len(r.blocks)-1]
	*last = append(*last, e)
	r.bytes += weight(e.Op)
}

// after returns those that come after entry seq.
func (r *recent) after(seq uint64) []soct4.Entry {
	first := len(r.blocks) - 1
	for first > 0 && r.blocks[first-1][len(r.blocks[first-1])-1].Seq > seq {
		first--
	}
	if first < 0 {
		return nil
	}
	entries := slices.Clip(r.blocks[first])
	if first < len(r.blocks)-1 {
		entries = slices.Concat(r.blocks[first:]...)
	}
	if oldest := entries[0].Seq; oldest <= seq {
		return entries[min(seq-oldest+1, uint64(len(entries))):]
	}
	return entries
}

// forget drops the entries up to seq, and reports whether there were any.
func (r *recent) forget(seq uint64) bool {
	if len(r.blocks) == 0 || r.blocks[0][0].Seq > seq {
		return false
	}
	kept := r.after(seq)
	*r = recent{}
	for _, e := range kept {
		r.add(e)
	}
	return true
}

// trim drops the oldest blocks until the entries weigh no more than limit.
func (r *recent) trim(limit int) {
	for r.bytes > limit {
		for _, e := range r.blocks[0] {
			r.bytes -= weight(e.Op)
		}
		r.blocks = slices.Delete(r.blocks, 0, 1)
	}
}
