package document

import (
	"context"
	"time"

	"tted/buffer"
	"tted/net/internal/wire"
)

const (
	syncDelay = 400 * time.Millisecond
	// Checksums read the whole text, so a larger one gets them less often.
	checkEvery          = time.Second
	checkBytesPerSecond = 20 << 20
)

// checker is the goroutine that runs after edits: it syncs and compacts the
// journal, and has the sites check their copies.
type checker struct {
	doc  *Document
	next time.Time // no checksum is taken before
}

func (c *checker) run(ctx context.Context) {
	for {
		select {
		case <-c.doc.journal.due:
		case <-ctx.Done():
			return
		}
		select {
		case <-time.After(syncDelay):
			c.round()
		case <-ctx.Done():
			return
		}
	}
}

func (c *checker) round() {
	d := c.doc
	d.mu.Lock()
	d.journal.compact()
	w := d.journal.w
	text, asked := c.ask()
	d.unlock()

	var err error
	if w != nil {
		err = w.Sync()
	}
	var sum uint64
	if text != nil {
		sum = text.Checksum()
		c.next = time.Now().Add(checkEvery + time.Duration(text.Size())*time.Second/checkBytesPerSecond)
	}

	d.mu.Lock()
	defer d.unlock()
	if d.journal.w == w {
		d.journal.fail(err)
	}
	for _, s := range asked {
		s.queue(wire.Message{Sum: &sum})
	}
}

// ask has the sites with unchecked entries note their text, if it is time to.
func (c *checker) ask() (text *buffer.Buffer, asked []*Seat) {
	d, due := c.doc, time.Now().After(c.next)
	for _, s := range d.seats {
		if s.checked == d.order.Seq() {
			continue
		}
		if !due {
			d.journal.due.raise()
			return nil, nil
		}
		s.checked, asked = d.order.Seq(), append(asked, s)
		s.queue(wire.Message{Check: true})
	}
	if asked != nil {
		text = d.text.Snapshot()
	}
	return text, asked
}
