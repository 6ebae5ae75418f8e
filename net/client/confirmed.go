package client

import (
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// An entry over either bound is heavy.
const (
	lightRuns = 1 << 8
	lightSize = 1 << 16
)

// confirmed is the host's text as of the last entry taken. It puts off a heavy
// entry, and all after that one: mostly the site's own copy soon has the same
// text, and sharing that saves both the work and the memory.
type confirmed struct {
	text *buffer.Buffer
	owed []ttf.Op
}

func (c *confirmed) apply(op ttf.Op) error {
	if len(c.owed) == 0 && op.NumRuns() <= lightRuns && op.Size() <= lightSize {
		return c.text.Apply(op)
	}
	c.owed = append(c.owed, op)
	return nil
}

// settle applies what is owed.
func (c *confirmed) settle() (err error) {
	for _, op := range c.owed {
		if err == nil {
			err = c.text.Apply(op)
		}
	}
	c.owed = nil
	return err
}

// Snapshot returns the text with every entry in it. One that does not fit is
// found out when it reaches the site's own copy.
func (c *confirmed) Snapshot() *buffer.Buffer {
	_ = c.settle()
	return c.text.Snapshot()
}

// fork returns a copy at once, which another goroutine may settle.
func (c *confirmed) fork() *confirmed { return &confirmed{c.text.Snapshot(), slices.Clone(c.owed)} }
