package soct4

import (
	"errors"
	"fmt"
	"slices"

	"tted/ttf"
)

var (
	// ErrDuplicate means that the batch already has a number. Its site will
	// find it among the entries.
	ErrDuplicate = errors.New("the batch was already taken")
	// ErrTrimmed means that the log no longer reaches back that far.
	ErrTrimmed = errors.New("the history needed has been trimmed")
)

// Sequencer numbers batches and keeps the log of recent entries.
type Sequencer struct {
	first    uint64 // the entry before the log
	log      []Entry
	bytes    int
	dropped  int // bytes trimmed from the log, but still held by its array
	counters map[ttf.Site]uint64
}

// NewSequencer returns a sequencer whose first entry will be seq+1.
func NewSequencer(seq uint64) *Sequencer {
	return &Sequencer{first: seq, counters: map[ttf.Site]uint64{}}
}

// Seq returns the number of the last entry.
func (q *Sequencer) Seq() uint64 { return q.first + uint64(len(q.log)) }

// Oldest returns the lowest Seq from which a site can still catch up.
func (q *Sequencer) Oldest() uint64 { return q.first }

// Counter returns the last batch taken from a site.
func (q *Sequencer) Counter(site ttf.Site) uint64 { return q.counters[site] }

// SetCounter restores what Counter returns. Zero forgets the site.
func (q *Sequencer) SetCounter(site ttf.Site, counter uint64) {
	q.counters[site] = counter
	if counter == 0 {
		delete(q.counters, site)
	}
}

// Since returns the entries after seq. They stay valid, and must not be changed.
func (q *Sequencer) Since(seq uint64) ([]Entry, error) {
	switch {
	case seq < q.first:
		return nil, ErrTrimmed
	case seq > q.Seq():
		return nil, fmt.Errorf("entry %d does not exist", seq)
	}
	return slices.Clip(q.log[seq-q.first:]), nil
}

// Prepare returns the entry that a batch would become, and changes nothing.
// The caller checks it against the document, stores it, and calls Append.
func (q *Sequencer) Prepare(b Batch) (Entry, error) {
	site := b.Op.Site()
	switch last := q.counters[site]; {
	case b.Op.Empty() || b.Counter == 0:
		return Entry{}, errors.New("the batch is empty")
	case b.Counter <= last:
		return Entry{}, ErrDuplicate
	case b.Counter != last+1:
		return Entry{}, fmt.Errorf("batch %d came after batch %d", b.Counter, last)
	}
	missed, err := q.Since(b.Base)
	if err != nil {
		return Entry{}, err
	}
	ops := make([]ttf.Op, len(missed))
	for i, e := range missed {
		ops[i] = e.Op
		if e.Op.Site() == site {
			return Entry{}, errors.New("the batch was made before the last one was confirmed")
		}
	}
	op, _ := ttf.TransformAll(b.Op, ops)
	return Entry{q.Seq() + 1, b.Counter, op}, nil
}

// Append adds the next entry to the log. It panics on any other.
func (q *Sequencer) Append(e Entry) {
	if e.Seq != q.Seq()+1 {
		panic("soct4: entry appended out of order")
	}
	q.log = append(q.log, e)
	q.bytes += e.size()
	q.counters[e.Op.Site()] = e.Counter
}

// size is about the memory that an entry takes in the log.
func (e Entry) size() int { return 80 + e.Op.Size() }

// Trim forgets the entries up to seq, and more until the log takes about
// limit bytes at most.
func (q *Sequencer) Trim(seq uint64, limit int) {
	for len(q.log) > 0 && (q.first < seq || q.bytes > limit) {
		size := q.log[0].size()
		q.first, q.log, q.bytes, q.dropped = q.first+1, q.log[1:], q.bytes-size, q.dropped+size
	}
	if q.dropped > q.bytes/2 {
		q.log, q.dropped = append([]Entry(nil), q.log...), 0
	}
}
