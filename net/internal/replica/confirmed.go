package replica

import (
	"tted/buffer"
	"tted/net/soct4"
	"tted/ttf"
)

// An entry over either bound is heavy.
const (
	lightRuns = 1 << 8
	lightSize = 1 << 16
)

func isHeavy(op ttf.Op) bool { return op.NumRuns() > lightRuns || op.Size() > lightSize }

// confirmed is the host's text as of entry seq. Later entries are owed to it, and
// are applied only when it is needed: mostly the site's own copy soon has the same
// text, and sharing that saves both the work and the memory.
type confirmed struct {
	text  *buffer.Buffer
	seq   uint64
	heavy uint64 // This is the number of the last heavy entry.
}

func (c *confirmed) owesHeavy() bool { return c.heavy > c.seq }

// share takes the text as of a later entry from another copy.
func (c *confirmed) share(seq uint64, text *buffer.Buffer) {
	if seq > c.seq {
		c.text, c.seq = text.Snapshot(), seq
	}
}

// result is the host's text as it will be if a batch becomes the entry seq, which it does
// unless another site's comes first.
type result struct {
	text *buffer.Buffer
	seq  uint64
}

// draft is a text and the operations that it is owed. Any goroutine may finish it.
type draft struct {
	text *buffer.Buffer
	owed []ttf.Op
}

func draftOf(text *buffer.Buffer, owed []soct4.Entry) draft {
	d := draft{text.Snapshot(), make([]ttf.Op, len(owed))}
	for i, e := range owed {
		d.owed[i] = e.Op
	}
	return d
}

// finish applies the operations to the text.
func (d draft) finish() error {
	for _, op := range d.owed {
		if err := d.text.Apply(op); err != nil {
			return err
		}
	}
	return nil
}
