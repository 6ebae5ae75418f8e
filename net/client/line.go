package client

import (
	"cmp"
	"sync"

	"tted/net/internal/wire"
)

// listener takes what comes from the host. Only the link's owner calls it.
type listener interface {
	onEntries([]wire.Entry)
	onMessage(wire.Message)
}

// line is the owner's view of a link, or of a channel on one: a connection that
// comes and goes, and what has arrived on it.
type line struct {
	inbox   *inbox
	workers *sync.WaitGroup // the link's

	conn    *connection // nil while offline
	trouble error       // why it is
	ended   bool        // and will stay so
}

func (n *line) online() bool { return n.conn != nil }

func (n *line) up(c *connection) { n.conn, n.trouble = c, nil }

func (n *line) down(why error) {
	n.conn, n.trouble, n.ended = nil, cmp.Or(why, n.trouble), isFinal(why)
}

// hangUp ends the connection, so that another is made.
func (n *line) hangUp(why error) {
	if c := n.conn; c != nil {
		n.conn, n.trouble = nil, why
		n.workers.Go(c.conn.Close)
	}
}

// command sends one at once, or never.
func (n *line) command(c wire.Command) {
	if n.online() {
		n.conn.send(wire.Control, wire.Message{Command: &c})
	}
}

// take works through the inbox. A run of entries goes to its listener at once.
func (n *line) take() {
	items := n.inbox.drain()
	defer n.inbox.recycle(items)
	for len(items) > 0 {
		it := items[0]
		var entries []wire.Entry
		for _, next := range items {
			if next.Entry == nil {
				break
			}
			entries = append(entries, *next.Entry)
		}
		items = items[max(len(entries), 1):]
		switch {
		case it.do != nil:
			it.do()
		case !n.online():
		case entries != nil:
			it.to.onEntries(entries)
		default:
			it.to.onMessage(it.Message)
		}
	}
}
