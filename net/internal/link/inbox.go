package link

import (
	"sync"

	"tted/internal/wake"
	"tted/net/internal/wire"
)

// maxInbox bounds the messages that wait for a Poll, in bytes. Past it the connection
// is not read, and the host holds the rest.
const maxInbox = 32 << 20

// item is a message from the host, or work for the link's owner.
type item struct {
	wire.Message
	to Listener
	do func()
}

// Inbox carries items from any goroutine to the link's owner, in order.
type Inbox struct {
	Ready chan struct{}

	mu    sync.Mutex
	items []item
	spare []item // An empty list that the next drain puts in the place of items.
	bytes int
	room  chan struct{} // It is set while the inbox is full, and drain closes it.
}

func newInbox() *Inbox { return &Inbox{Ready: make(chan struct{}, 1)} }

// sibling returns another inbox for the same owner.
func (in *Inbox) sibling() *Inbox { return &Inbox{Ready: in.Ready} }

// Wake makes Ready deliver a value.
func (in *Inbox) Wake() { wake.Raise(in.Ready) }

func (in *Inbox) add(it item, size int) (room <-chan struct{}) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.items = append(in.items, it)
	in.bytes += size
	if in.bytes > maxInbox && in.room == nil {
		in.room = make(chan struct{})
	}
	in.Wake()
	return in.room
}

// Do has the owner run work. It never waits, as its callers queue only a few items at a time.
func (in *Inbox) Do(work func()) { in.add(item{do: work}, 0) }

// put adds a message, and then waits for room unless done comes first.
func (in *Inbox) put(to Listener, m wire.Message, done <-chan struct{}) bool {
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

func (in *Inbox) drain() (items []item) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.room != nil {
		close(in.room)
	}
	items, in.items, in.spare, in.bytes, in.room = in.items, in.spare, nil, 0, nil
	return items
}

// recycle takes back what drain returned, unless it is large.
func (in *Inbox) recycle(items []item) {
	if cap(items) > 16 {
		return
	}
	clear(items)
	in.mu.Lock()
	defer in.mu.Unlock()
	in.spare = items[:0]
}
