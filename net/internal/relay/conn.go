package relay

import (
	"net"
	"net/netip"
	"sync"
	"time"

	"tted/net/internal/gate"
)

// conn is a peer's socket. It notes when the peer was last heard, and stops
// reading from a guest whose data is not being passed on.
//
// The SSH library grants each channel a window of 2 MiB and keeps each packet
// apart, so packets of one byte could make it hold 50 times as much. Counting
// the bytes on the socket bounds the memory whatever the size of the packets.
type conn struct {
	net.Conn
	visit  *gate.Visit
	from   netip.AddrPort
	limits limits

	mu       sync.Mutex
	changed  sync.Cond
	heard    time.Time
	writing  bool // A write to the socket is under way.
	queued   int  // This many bytes have come since that write began.
	guest    bool
	closed   bool
	backlogs map[*backlog]struct{}
}

// backlog is an upper bound on what the library holds for one of a guest's channels.
// Its conn's lock guards it.
type backlog struct {
	bytes   int
	passing bool // Data is being written to the host, so the channel is not being read.
}

func newConn(visit *gate.Visit, l limits) *conn {
	from, _ := netip.ParseAddrPort(visit.RemoteAddr().String())
	from = netip.AddrPortFrom(from.Addr().Unmap().WithZone(""), from.Port())
	c := &conn{Conn: visit, visit: visit, from: from, limits: l, heard: time.Now(), backlogs: map[*backlog]struct{}{}}
	c.changed.L = &c.mu
	limitUnsent(visit.Conn)
	return c
}

// source returns the network that counts as one address: an IPv4 address, or an IPv6 /64.
func (c *conn) source() netip.Prefix {
	prefix, _ := c.from.Addr().Prefix(min(c.from.Addr().BitLen(), 64))
	return prefix
}

func (c *conn) Read(data []byte) (int, error) {
	c.mu.Lock()
	for c.congested() && !c.closed {
		c.changed.Wait()
	}
	c.mu.Unlock()

	n, err := c.Conn.Read(data)

	c.mu.Lock()
	defer c.mu.Unlock()
	if n > 0 {
		c.heard = time.Now()
	}
	if c.writing {
		c.queued += n
	}
	for b := range c.backlogs {
		if c.growing(b) {
			b.bytes += n
		}
	}
	return n, err
}

// growing reports whether new data would stay in the library. A write to the socket
// counts, as the channel's reader may be waiting behind it to adjust the window.
func (c *conn) growing(b *backlog) bool { return b.passing || c.writing }

func (c *conn) congested() bool {
	if c.guest && c.queued > c.limits.backlog { // Its requests would queue behind the answers that it does not read.
		return true
	}
	for b := range c.backlogs {
		if c.growing(b) && b.bytes > c.limits.backlog {
			return true
		}
	}
	return false
}

func (c *conn) Write(data []byte) (int, error) {
	c.update(func() { c.writing = true })
	defer c.update(func() { c.writing, c.queued = false, 0 })
	_ = c.SetWriteDeadline(time.Now().Add(c.limits.stall))
	n, err := c.Conn.Write(data)
	if err != nil {
		c.drop()
	}
	return n, err
}

func (c *conn) Close() error {
	c.update(func() { c.closed = true })
	return c.Conn.Close()
}

func (c *conn) drop() { _ = c.Close() }

// update makes a change under the lock, and has a waiting Read look again.
func (c *conn) update(change func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	change()
	c.changed.Broadcast()
}

func (c *conn) lastHeard() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.heard
}

// meteredReader reads a guest's channel, and keeps its backlog up to date.
type meteredReader struct {
	conn    *conn
	read    func([]byte) (int, error)
	backlog backlog
}

// meter starts to count a channel's backlog. The caller stops the result.
func (c *conn) meter(read func([]byte) (int, error)) *meteredReader {
	r := &meteredReader{conn: c, read: read}
	c.update(func() { c.backlogs[&r.backlog] = struct{}{} })
	return r
}

func (r *meteredReader) Read(data []byte) (int, error) {
	r.conn.update(func() { r.backlog.passing = false })
	n, err := r.read(data)
	r.conn.update(func() {
		r.backlog.passing = n > 0
		r.backlog.bytes = max(r.backlog.bytes-n, 0)
		if n < len(data) { // The library had no more.
			r.backlog.bytes = 0
		}
	})
	return n, err
}

func (r *meteredReader) stop() {
	r.conn.update(func() { delete(r.conn.backlogs, &r.backlog) })
}
