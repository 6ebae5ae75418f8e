package crosscheck

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"tted/ttf"
)

// hub is the server or sequencer. People are sites 1 to maxSites.
const hub ttf.Site = 0

const maxSites = 10

// network joins every pair of nodes by a link that loses and reorders nothing.
// Its clock is virtual: it jumps from one event to the next.
type network struct {
	rng       *rand.Rand
	roundTrip time.Duration // the mean
	jitter    time.Duration // the most that one hop strays from half of that
	nodes     []node
	messages  int
	err       error // the first failure, which stops the clock

	now      time.Duration
	events   []event // the next is last
	lastDue  [maxSites + 1][maxSites + 1]time.Duration
	down     [maxSites + 1]bool
	held     [maxSites + 1][]func()
	ticks    int // the most that any timer has made
	lastTick int // where timers stop, once that is known
}

type event struct {
	due time.Duration
	do  func()
}

// after schedules do. Events that are due together run in the order given.
func (n *network) after(wait time.Duration, do func()) {
	due := n.now + wait
	i, _ := slices.BinarySearchFunc(n.events, due, func(e event, due time.Duration) int {
		return cmp.Compare(due, e.due)
	})
	n.events = slices.Insert(n.events, i, event{due, do})
}

// timer calls tick once a round trip. Unless steady, it keeps a pace of its own.
func (n *network) timer(steady bool, tick func()) {
	count := 0
	var next func()
	next = func() {
		period := n.roundTrip
		if !steady {
			period = n.hop() + n.hop()
		}
		n.after(period, func() {
			if n.lastTick == 0 || count < n.lastTick {
				count++
				n.ticks = max(n.ticks, count)
				tick()
				next()
			}
		})
	}
	next()
}

func (n *network) upTo(limit time.Duration) time.Duration {
	return time.Duration(n.rng.Int64N(int64(limit) + 1))
}

func (n *network) hop() time.Duration { return n.roundTrip/2 - n.jitter + n.upTo(2*n.jitter) }

// carry takes one message over one link, and calls arrive at the far end.
func (n *network) carry(from, to ttf.Site, arrive func()) {
	n.messages++
	n.whenUp(from, func() {
		due := max(n.now+n.hop(), n.lastDue[from][to])
		n.lastDue[from][to] = due
		n.after(due-n.now, func() { n.whenUp(to, arrive) })
	})
}

func (n *network) whenUp(id ttf.Site, do func()) {
	if n.down[id] {
		n.held[id] = append(n.held[id], do)
	} else {
		do()
	}
}

// stall holds what a site sends and what reaches it, until resume. Whatever it
// has already sent goes on its way.
func (n *network) stall(id ttf.Site) { n.down[id] = true }

func (n *network) resume(id ttf.Site) {
	// The site stays down meanwhile, so that replies queue behind older messages.
	for i := 0; i < len(n.held[id]) && n.err == nil; i++ {
		n.held[id][i]()
	}
	n.down[id], n.held[id] = false, nil
}

func (n *network) run(span time.Duration) {
	end := n.now + span
	n.runUntil(end)
	n.now = end
}

func (n *network) runUntil(end time.Duration) {
	for n.err == nil && len(n.events) > 0 && n.events[len(n.events)-1].due <= end {
		e := n.events[len(n.events)-1]
		n.events, n.now = n.events[:len(n.events)-1], e.due
		e.do()
	}
}

// drain runs until nothing is left to happen. Every timer goes one tick past
// the fastest, which closes each interval that could hold an edit.
func (n *network) drain() {
	n.lastTick = n.ticks + 1
	for id := range n.nodes {
		n.resume(ttf.Site(id))
	}
	n.runUntil(math.MaxInt64)
}

func (n *network) fail(err error) { n.err = cmp.Or(n.err, err) }
