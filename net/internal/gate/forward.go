package gate

import (
	"context"
	"io"
	"net"
	"net/netip"
	"sync"

	"tted/internal/session"
)

// forwardedAddr is no IP address, so that nothing can take it for one.
type forwardedAddr struct{}

func (forwardedAddr) Network() string { return "forward" }
func (forwardedAddr) String() string  { return session.ThroughForward }

// forwardedConn is a connection that another program has passed on.
type forwardedConn struct {
	net.Conn
	unread []byte // Split has taken these bytes from Conn.
}

func (*forwardedConn) RemoteAddr() net.Addr { return forwardedAddr{} }

func (c *forwardedConn) Read(p []byte) (int, error) {
	if len(c.unread) == 0 {
		return c.Conn.Read(p)
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

func isForwarded(conn net.Conn) bool { return conn.RemoteAddr() == forwardedAddr{} }

// Forwarded reports whether the visitor came through a forward, and so has no known address.
func (v *Visit) Forwarded() bool { return isForwarded(v.Conn) }

// Tunnelled returns a listener on which connections from this machine count as forwarded.
func Tunnelled(l net.Listener) net.Listener { return tunnelled{l} }

type tunnelled struct{ net.Listener }

func (l tunnelled) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	if from := ipOf(conn.RemoteAddr()); from.IsLoopback() || from == ipOf(conn.LocalAddr()) {
		return &forwardedConn{Conn: conn}, nil
	}
	return conn, nil
}

func ipOf(addr net.Addr) netip.Addr {
	at, _ := netip.ParseAddrPort(addr.String())
	return at.Addr().Unmap()
}

// These are the first bytes of a TLS handshake record and of an SSH version line.
const (
	firstOfTLS = 0x16
	firstOfSSH = 'S'
)

// Splitter sorts the connections of one listener by protocol. All of them count as forwarded.
type Splitter struct {
	listener net.Listener
	tls, ssh *branch
}

// Split returns a Splitter for a listener. Nothing is accepted until Run.
func Split(l net.Listener) *Splitter { return &Splitter{l, newBranch(l.Addr()), newBranch(l.Addr())} }

// TLS returns the listener for the connections that speak TLS. Closing it leaves the other open.
func (s *Splitter) TLS() net.Listener { return s.tls }

// SSH returns the listener for the connections that speak SSH. Closing it leaves the other open.
func (s *Splitter) SSH() net.Listener { return s.ssh }

// Run sorts connections until ctx ends or the listener is closed, and then closes all
// three listeners. Those who have sent nothing wait here, and so take no place from
// anyone who is in a handshake.
func (s *Splitter) Run(ctx context.Context) {
	g := newGate()
	var sorting sync.WaitGroup
	defer sorting.Wait()
	sorted, cancel := context.WithCancel(ctx)
	defer cancel()
	defer s.tls.Close()
	defer s.ssh.Close()
	accept(ctx, s.listener, func(conn net.Conn) {
		forwarded := &forwardedConn{Conn: conn}
		v := g.enter(forwarded)
		if v == nil {
			_ = conn.Close()
			return
		}
		sorting.Go(func() {
			defer v.Passed()
			defer context.AfterFunc(sorted, v.drop)()
			if !s.pass(v, forwarded) {
				v.drop()
			}
		})
	})
}

// pass reports whether one of the two listeners has taken the connection.
func (s *Splitter) pass(v *Visit, conn *forwardedConn) bool {
	first := make([]byte, 1)
	if _, err := io.ReadFull(conn, first); err != nil {
		return false
	}
	conn.unread = first
	var to *branch
	switch first[0] {
	case firstOfTLS:
		to = s.tls
	case firstOfSSH:
		to = s.ssh
	default:
		return false
	}
	v.Allow(HandshakeTime) // From now on a silent crowd does not push it out.
	select {
	case to.conns <- conn:
		return true
	case <-to.closed:
	case <-v.dropped.Done():
	}
	return false
}

// branch is a listener that is handed its connections.
type branch struct {
	addr   net.Addr
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

func newBranch(addr net.Addr) *branch {
	return &branch{addr: addr, conns: make(chan net.Conn), closed: make(chan struct{})}
}

func (b *branch) Addr() net.Addr { return b.addr }

func (b *branch) Accept() (net.Conn, error) {
	select {
	case conn := <-b.conns:
		return conn, nil
	case <-b.closed:
		return nil, net.ErrClosed
	}
}

func (b *branch) Close() error {
	b.once.Do(func() { close(b.closed) })
	return nil
}
