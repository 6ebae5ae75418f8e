package share

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"tted/net/client"
)

const loopback = "127.0.0.1"

// listener is a TCP listener that can withdraw to loopback, and return to every interface, on the
// same port. The connections that it has accepted go on.
type listener struct {
	// movable reports that the user did not say which interfaces to listen on.
	movable bool
	port    string

	mu      sync.Mutex
	current net.Listener
	closed  bool
}

// listen listens at an address, or else at the first free port from the default one on. If the
// listener is movable, it starts on loopback when local is set.
func listen(address, flag string, movable, local bool) (*listener, error) {
	const tries = 100
	var err error
	for i := range tries {
		at := cmp.Or(address, fmt.Sprint(":", client.DefaultPort+i))
		if movable && local {
			at = loopback + at
		}
		var l net.Listener
		l, err = net.Listen("tcp", at)
		if err == nil {
			return &listener{movable: movable, port: strconv.Itoa(l.Addr().(*net.TCPAddr).Port), current: l}, nil
		}
		if address != "" {
			break
		}
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return nil, fmt.Errorf("cannot listen at %s (%w); pick another address with %s", cmp.Or(address, "the default ports"), err, flag)
}

// Listen listens at a complete address, and also returns it as another machine would write it.
// An error names the flag.
func Listen(address, flag string) (net.Listener, string, error) {
	l, err := listen(address, flag, false, false)
	if err != nil {
		return nil, "", err
	}
	at := namedAddress{ip: l.ip()}
	if at.ip.IsUnspecified() {
		at = bestAddress(os.Getenv("SSH_CONNECTION"), interfaceAddresses())
	}
	return l, net.JoinHostPort(at.host(), l.port), nil
}

// namesOnlyPort reports whether a complete address leaves the interfaces open.
func namesOnlyPort(address string) bool { return strings.HasPrefix(address, ":") }

func (l *listener) socket() net.Listener {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.current
}

// Accept goes on with the new socket after a move.
func (l *listener) Accept() (net.Conn, error) {
	for {
		socket := l.socket()
		conn, err := socket.Accept()
		if err == nil || l.socket() == socket {
			return conn, err
		}
	}
}

func (l *listener) Addr() net.Addr { return l.socket().Addr() }

func (l *listener) Close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	return l.current.Close()
}

// ip returns the address that it listens at, which is unspecified for every interface.
func (l *listener) ip() netip.Addr { return l.Addr().(*net.TCPAddr).AddrPort().Addr().Unmap() }

// move listens on loopback alone, or on every interface. If it cannot, it stays where it was.
func (l *listener) move(local bool) error {
	if l == nil || !l.movable || (l.ip().String() == loopback) == local {
		return nil
	}
	to, back := ":"+l.port, net.JoinHostPort(loopback, l.port)
	if local {
		to, back = back, to
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return nil
	}
	_ = l.current.Close() // The two sockets cannot have the port at once.
	socket, err := net.Listen("tcp", to)
	if err == nil {
		l.current = socket
		return nil
	}
	if socket, failed := net.Listen("tcp", back); failed == nil {
		l.current = socket
	}
	return err
}

// watchedListener notes that it has accepted a connection.
type watchedListener struct {
	net.Listener
	accepted *atomic.Bool
}

func (l watchedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil {
		l.accepted.Store(true)
	}
	return conn, err
}
