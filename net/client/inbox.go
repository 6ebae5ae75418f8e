package client

import (
	"sync"

	"tted/internal/wake"
	"tted/net/internal/wire"
)

// maxInbox bounds the messages that wait for a Poll, in bytes. Past it the line
// is not read, and the host holds the rest.
const maxInbox = 32 << 20

// item is a message from the host, or work for the link's owner.
type item struct {
	wire.Message
	to listener
	do func()
}

// inbox carries items from any goroutine to the link's owner, in order.
type inbox struct {
	ready chan struct{}

	mu    sync.Mutex
	items []item
	spare []item // empty, for the next drain to leave
	bytes int
	room  chan struct{} // while it is full; closed by drain
}

func newInbox() *inbox { return &inbox{ready: make(chan struct{}, 1)} }

// sibling returns another inbox for the same owner.
func (in *inbox) sibling() *inbox { return &inbox{ready: in.ready} }

func (in *inbox) wake() { wake.Raise(in.ready) }

func (in *inbox) add(it item, size int) (room <-chan struct{}) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.items = append(in.items, it)
	in.bytes += size
	if in.bytes > maxInbox && in.room == nil {
		in.room = make(chan struct{})
	}
	in.wake()
	return in.room
}

// do never waits. Its callers have only a few items waiting at a time.
func (in *inbox) do(work func()) { in.add(item{do: work}, 0) }

// put adds a message, and then waits for room unless done comes first.
func (in *inbox) put(to listener, m wire.Message, done <-chan struct{}) bool {
	size := 256 + 32*len(m.Carets)
	switch {
	case m.Entry != nil && m.Entry.Op != nil:
		size += m.Entry.Op.Size()
	case m.Selections != nil:
		size += len(m.Selections.Steps)
	case m.State != nil:
		size += 128 * len(m.State.People)
	}
	room := in.add(item{Message: m, to: to}, max(size, m.Size))
	if room != nil {
		select {
		case <-room:
		case <-done:
			return false
		}
	}
	return true
}

func (in *inbox) drain() (items []item) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.room != nil {
		close(in.room)
	}
	items, in.items, in.spare, in.bytes, in.room = in.items, in.spare, nil, 0, nil
	return items
}

// recycle takes back what drain returned, unless it is large.
func (in *inbox) recycle(items []item) {
	if cap(items) > 16 {
		return
	}
	clear(items)
	in.mu.Lock()
	defer in.mu.Unlock()
	in.spare = items[:0]
}
