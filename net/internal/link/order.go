package link

import (
	"slices"
	"sync"
	"sync/atomic"

	"tted/net/internal/wire"
)

// channelOrder numbers the channels of one connection, and orders each after the
// channels of its kind that the guest has ended. Thus a file can be opened right after
// it is closed, and a search that replaces another does not count against the limit
// twice. Any goroutine may use it.
type channelOrder struct {
	opening sync.Mutex // It is held while a channel opens, so that both ends count alike.
	count   int

	mu sync.Mutex
	// unfinished has the channels that the host may still be serving, oldest first.
	unfinished []channelRecord
}

// channelRecord is one attempt of a Channel. It outlasts the channel, and so refers to
// nothing that holds a document's text.
type channelRecord struct {
	number  int
	kind    string
	stopped *atomic.Bool
	closed  <-chan struct{}
}

// orderedConn is a channel's connection, with the channels that it comes after.
type orderedConn struct {
	wire.Conn
	order    *channelOrder
	earlier  []channelRecord
	answered atomic.Bool
}

// kindOf returns the name of the service that an Ask calls, or "" for a document.
func kindOf(ask wire.Ask) string {
	if ask.Call == nil {
		return ""
	}
	return ask.Call.Service
}

// open opens a connection for a channel, unless that has been stopped. It first lets the
// ending channels close, since they count against the link's limit until then.
func (o *channelOrder) open(link wire.Multiplexer, kind string, stopped *atomic.Bool) (*orderedConn, error) {
	for _, r := range o.ending(kind) {
		<-r.closed
	}
	o.opening.Lock()
	defer o.opening.Unlock()
	if stopped.Load() { // A later channel may have opened already, without naming this one.
		return nil, ErrClosed
	}
	conn, err := link.OpenChannel()
	if err != nil {
		return nil, ErrLost
	}
	o.count++
	earlier := o.ending(kind)
	o.mu.Lock()
	defer o.mu.Unlock()
	o.unfinished = append(o.unfinished, channelRecord{o.count, kind, stopped, conn.Done()})
	return &orderedConn{Conn: conn, order: o, earlier: earlier}, nil
}

// ending returns the channels of a kind that the guest has ended, and the host may still be serving.
func (o *channelOrder) ending(kind string) (earlier []channelRecord) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, r := range o.unfinished {
		if r.kind == kind && (r.stopped.Load() || IsClosed(r.closed)) {
			earlier = append(earlier, r)
		}
	}
	// A host serves no more than MaxChannels at once, and so many fit in an Ask.
	excess := max(len(earlier)-wire.MaxChannels, 0)
	o.forget(earlier[:excess])
	return earlier[excess:]
}

// forget drops some channels from the list. The caller holds mu.
func (o *channelOrder) forget(finished []channelRecord) {
	o.unfinished = slices.DeleteFunc(o.unfinished, func(r channelRecord) bool { return slices.Contains(finished, r) })
}

// after returns the numbers for the Ask.
func (c *orderedConn) after() (numbers []int) {
	for _, r := range c.earlier {
		numbers = append(numbers, r.number)
	}
	return numbers
}

// Recv takes the host's first message as proof that it has finished with the channels
// that the Ask named.
func (c *orderedConn) Recv(s wire.Stream) (wire.Message, error) {
	m, err := c.Conn.Recv(s)
	if err == nil && !c.answered.Swap(true) {
		c.order.mu.Lock()
		defer c.order.mu.Unlock()
		c.order.forget(c.earlier)
	}
	return m, err
}
