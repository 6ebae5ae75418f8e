package link

import (
	"cmp"
	"sync"

	"tted/net/internal/wire"
)

// Listener takes what comes from the host. Only the link's owner calls it.
type Listener interface {
	OnEntries([]wire.Entry)
	OnMessage(wire.Message)
}

// Endpoint is the owner's view of a link, or of a channel on one: a connection that
// comes and goes, and what has arrived on it.
type Endpoint struct {
	Inbox   *Inbox
	Workers *sync.WaitGroup // Workers has every goroutine of the link and its channels.

	Conn  *Conn // Conn is nil while offline.
	Err   error // Err says why it is offline.
	Ended bool  // Ended reports that it will not come back online.
}

// Online reports whether there is a connection.
func (n *Endpoint) Online() bool { return n.Conn != nil }

// SetOnline starts using a connection.
func (n *Endpoint) SetOnline(c *Conn) { n.Conn, n.Err = c, nil }

func (n *Endpoint) setOffline(why error) {
	n.Conn, n.Err, n.Ended = nil, cmp.Or(why, n.Err), IsFinal(why)
}

// Disconnect ends the connection, so that another is made.
func (n *Endpoint) Disconnect(why error) {
	if c := n.Conn; c != nil {
		n.Conn, n.Err = nil, why
		n.Workers.Go(c.Wire.Close)
	}
}

// Command sends a command if there is a connection, and otherwise drops it.
func (n *Endpoint) Command(c wire.Command) {
	if n.Online() {
		n.Conn.Send(wire.Control, wire.Message{Command: &c})
	}
}

// takeInbox works through the inbox. A run of entries goes to its listener at once.
func (n *Endpoint) takeInbox() {
	items := n.Inbox.drain()
	defer n.Inbox.recycle(items)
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
		case !n.Online():
		case entries != nil:
			it.to.OnEntries(entries)
		default:
			it.to.OnMessage(it.Message)
		}
	}
}
