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
// journal, tells the guests whether their edits are on disk, and has the sites
// check their copies.
type checker struct {
	doc  *Document
	next time.Time // No checksum is taken before this time.
	told map[*Subscription]receipt
}

// receipt says whether a guest's batches, up to a counter, are on the host's disk.
type receipt struct {
	counter uint64
	stored  bool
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
	w, seq, saved, counters := d.journal.w, d.order.Seq(), !d.modified(), c.guestCounters()
	var text *buffer.Buffer
	var asked []*Subscription
	if w != nil || saved { // a Sum lets a guest forget its edits, so none is sent without a disk behind it
		text, asked = c.ask()
	}
	d.unlock()

	var err error
	if w != nil {
		err = w.Sync()
	}
	stored := saved || w != nil && err == nil

	d.mu.Lock()
	if d.journal.w == w {
		d.journal.fail(err)
	}
	if stored || d.journal.failure != nil {
		c.sendReceipts(counters, seq, stored)
	}
	if !stored {
		c.askAgain(asked)
	}
	d.unlock()

	if stored && text != nil {
		c.sendSum(text, asked)
	}
}

// guestCounters returns the last batch of each guest that has made one. A site in
// this process would not outlast it, so it has no use for a receipt.
func (c *checker) guestCounters() map[*Subscription]uint64 {
	counters := map[*Subscription]uint64{}
	for id, s := range c.doc.subs {
		if counter := c.doc.order.Counter(id); counter > 0 && !s.site.Local {
			counters[s] = counter
		}
	}
	return counters
}

// sendReceipts tells each guest whether the entries up to seq are on disk, unless
// that is no news about its own edits.
func (c *checker) sendReceipts(counters map[*Subscription]uint64, seq uint64, stored bool) {
	told := make(map[*Subscription]receipt, len(counters))
	for s, counter := range counters {
		was, now := c.told[s], receipt{counter, stored}
		switch {
		case was.counter == counter && (was.stored || !stored):
			now = was
		case stored:
			s.queue(wire.Message{Stored: seq})
		default:
			s.queue(wire.Message{Unstored: true})
		}
		told[s] = now
	}
	c.told = told
}

// askAgain has a later round check the sites that get no Sum in this one.
func (c *checker) askAgain(asked []*Subscription) {
	for _, s := range asked {
		s.checked = 0
		c.doc.journal.due.raise()
	}
}

func (c *checker) sendSum(text *buffer.Buffer, asked []*Subscription) {
	sum := text.Checksum()
	c.next = time.Now().Add(checkEvery + time.Duration(text.Size())*time.Second/checkBytesPerSecond)
	c.doc.mu.Lock()
	defer c.doc.unlock()
	for _, s := range asked {
		s.queue(wire.Message{Sum: &sum})
	}
}

// ask has the sites with unchecked entries note their text, if it is time to.
func (c *checker) ask() (text *buffer.Buffer, asked []*Subscription) {
	d := c.doc
	for _, s := range d.subs {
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
	slices.SortFunc(asked, func(a, b *Subscription) int { return cmp.Compare(a.checked, b.checked) })
	asked = asked[:min(len(asked), maxAsked)]
	for _, s := range asked {
		s.checked = d.order.Seq()
		s.queue(wire.Message{Check: true})
	}
	return d.text.Snapshot(), asked
}
