package document

import (
	"cmp"
	"context"
	"slices"
	"time"

	"tted/buffer"
	"tted/net/internal/wire"
)

const (
	syncDelay = 400 * time.Millisecond
	// Checksums read the whole text, so a larger one gets them less often.
	checkEvery          = time.Second
	checkBytesPerSecond = 20 << 20
	// A crowd takes turns, as asking everyone at once would hold up their keys.
	maxAsked = 8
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
	d := c.doc
	for _, s := range d.seats {
		if s.checked != d.order.Seq() {
			asked = append(asked, s)
		}
	}
	early := time.Now().Before(c.next)
	if len(asked) > maxAsked || asked != nil && early {
		d.journal.due.raise()
	}
	if asked == nil || early {
		return nil, nil
	}
	slices.SortFunc(asked, func(a, b *Seat) int { return cmp.Compare(a.checked, b.checked) })
	asked = asked[:min(len(asked), maxAsked)]
	for _, s := range asked {
		s.checked = d.order.Seq()
		s.queue(wire.Message{Check: true})
	}
	return d.text.Snapshot(), asked
}
