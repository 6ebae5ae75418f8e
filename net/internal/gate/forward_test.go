package gate

import (
	"io"
	"net"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// forwardRig is a Splitter whose TLS visitors are read to their end, on a clock of the test's own.
type forwardRig struct {
	in         *branch
	splitter   *Splitter
	open, seen atomic.Int32 // These count the handlers that run, and that have run.
}

func withForward(t *testing.T, test func(t *testing.T, r *forwardRig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &forwardRig{in: newBranch(nil)}
		r.splitter = Split(r.in)
		go r.splitter.Run(t.Context())
		go Serve(t.Context(), r.splitter.TLS(), func(v *Visit) {
			r.seen.Add(1)
			r.open.Add(1)
			defer r.open.Add(-1)
			v.Strike()
			_, _ = io.Copy(io.Discard, v)
		})
		test(t, r)
		_ = r.in.Close()
		time.Sleep(2 * HandshakeTime)
	})
}

func (r *forwardRig) dial(first string) net.Conn {
	near, far := net.Pipe()
	r.in.conns <- far
	if first != "" {
		go func() { _, _ = io.WriteString(near, first) }()
	}
	synctest.Wait()
	return near
}

func isOpen(conn net.Conn) bool { return conn.SetDeadline(time.Time{}) == nil }

func TestSplitSortsByTheFirstByte(t *testing.T) {
	withForward(t, func(t *testing.T, r *forwardRig) {
		r.dial("SSH-2.0-x")
		conn, _ := r.splitter.SSH().Accept()
		defer conn.Close()
		got := make([]byte, 9)
		if _, err := io.ReadFull(conn, got); err != nil || string(got) != "SSH-2.0-x" || conn.RemoteAddr().String() != "through the forward" {
			t.Errorf("got %q from %v: %v", got, conn.RemoteAddr(), err)
		}
		_ = r.splitter.SSH().Close()
		if isOpen(r.dial("GET /")) || isOpen(r.dial("SSH-2.0-x")) {
			t.Error("a connection that nobody serves is kept")
		}
		if !isOpen(r.dial("\x16")) || r.seen.Load() != 1 {
			t.Error("TLS is not served")
		}
		silent := r.dial("")
		time.Sleep(HandshakeTime + time.Second)
		if isOpen(silent) {
			t.Error("a silent connection is kept")
		}
	})
}

func TestForwardedFailuresSlowNobody(t *testing.T) {
	withForward(t, func(t *testing.T, r *forwardRig) {
		for range 10 * freeFailures {
			r.dial("\x16")
		}
		if got := r.open.Load(); got != 10*freeFailures {
			t.Errorf("%d were served at once", got)
		}
	})
}

func TestSilentCrowdLeavesHandshakesAlone(t *testing.T) {
	withForward(t, func(t *testing.T, r *forwardRig) {
		guest := r.dial("\x16")
		var crowd []net.Conn
		for range 2 * maxWaiting {
			crowd = append(crowd, r.dial(""))
		}
		if !isOpen(guest) || !isOpen(r.dial("\x16")) || r.seen.Load() != 2 {
			t.Error("a guest is kept out")
		}
		if isOpen(crowd[maxWaiting-1]) {
			t.Error("the crowd is not bounded")
		}
	})
}

func TestFloodIsPacedAndLeavesAGuestTime(t *testing.T) {
	withForward(t, func(t *testing.T, r *forwardRig) {
		guest := r.dial("\x16")
		for range 3 * maxWaiting {
			r.dial("\x16")
		}
		time.Sleep(1500 * time.Millisecond)
		if seen := r.seen.Load(); !isOpen(guest) || seen > forwardedBurst+forwardedPerSecond*3/2+1 {
			t.Errorf("after %d handshakes the guest's is open: %t", seen, isOpen(guest))
		}
		late := r.dial("\x16")
		time.Sleep(time.Second)
		if open := r.open.Load(); !isOpen(late) || open > maxWaiting {
			t.Errorf("with %d handshakes a later guest's is open: %t", open, isOpen(late))
		}
	})
}

// addressed is a connection that has only its two addresses.
type addressed struct {
	caller
	to string
}

func (c *addressed) LocalAddr() net.Addr { return (&caller{from: c.to}).RemoteAddr() }

func TestTunnelledKnowsThisMachine(t *testing.T) {
	for _, c := range []struct {
		from, to string
		want     bool
	}{
		{"127.0.0.1", "127.0.0.1", true}, {"127.0.0.9", "192.0.2.1", true}, {"[::1]", "[::1]", true},
		{"[::ffff:127.0.0.1]", "192.0.2.1", true}, {"192.0.2.1", "192.0.2.1", true}, {"192.0.2.2", "192.0.2.1", false},
	} {
		l := newBranch(nil)
		go func() { l.conns <- &addressed{caller{from: c.from}, c.to} }()
		if conn, _ := Tunnelled(l).Accept(); isForwarded(conn) != c.want {
			t.Errorf("from %s to %s: got %v", c.from, c.to, conn.RemoteAddr())
		}
	}
}
