package gate

import (
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// caller is a connection that has only an address and an end.
type caller struct {
	net.Conn
	from   string
	closed atomic.Bool
}

func (c *caller) RemoteAddr() net.Addr {
	return net.TCPAddrFromAddrPort(netip.MustParseAddrPort(c.from + ":1"))
}

func (c *caller) Close() error {
	c.closed.Store(true)
	return nil
}

func dropped(v *Visit) bool { return v.Conn.(*caller).closed.Load() }

// withGate runs a test on a clock of its own, which sleeping moves at once.
func withGate(t *testing.T, test func(t *testing.T, g *gate, visit func(from string) *Visit)) {
	synctest.Test(t, func(t *testing.T) {
		g := &gate{sources: map[netip.Prefix]*source{}}
		test(t, g, func(from string) *Visit { return g.enter(&caller{from: from}) })
	})
}

func TestFailuresSlowOnlyTheirSource(t *testing.T) {
	withGate(t, func(t *testing.T, _ *gate, visit func(string) *Visit) {
		v, strikes := visit("[2001:db8::1]"), 0
		for v.Strike() {
			strikes++
		}
		if v.Passed(); strikes != freeFailures || time.Until(v.starts) != 0 {
			t.Errorf("%d strikes, after a wait of %v", strikes, time.Until(v.starts))
		}
		for i := range slowedSlots + 1 {
			if v := visit("[2001:db8::2]"); (v != nil && time.Until(v.starts) == slowedDelay) != (i < slowedSlots) {
				t.Errorf("visit %d from that network: %v", i, v)
			}
		}
		if v := visit("[2001:db8:1::1]"); v == nil || time.Until(v.starts) != 0 {
			t.Error("another network is slowed")
		}
		if time.Sleep(slowedDelay); visit("[2001:db8::2]") == nil {
			t.Error("idle visitors keep a slowed network out")
		}
	})
}

func TestTimeAllowed(t *testing.T) {
	withGate(t, func(t *testing.T, _ *gate, visit func(string) *Visit) {
		silent, slow, in := visit("192.0.2.1"), visit("192.0.2.1"), visit("192.0.2.1")
		slow.Allow(time.Minute)
		in.Passed()
		in.Allow(time.Second)
		if time.Sleep(59 * time.Second); !dropped(silent) || dropped(slow) {
			t.Error("the wrong visitor was dropped")
		}
		if time.Sleep(2 * time.Second); !dropped(slow) || dropped(in) {
			t.Error("the wrong visitor was dropped")
		}
	})
}

func TestWaitersCannotKeepOthersOut(t *testing.T) {
	for _, c := range []struct {
		name, guest string
		sources     int
		allowed     bool
		most        int
	}{
		{"a silent crowd at the guest's address", "192.0.2.0", 1, false, maxPerSource},
		{"a patient crowd at another", "198.51.100.1", 1, true, maxPerSource + 1},
		{"a patient crowd at many", "198.51.100.1", 200, true, maxWaiting},
	} {
		withGate(t, func(t *testing.T, g *gate, visit func(string) *Visit) {
			guest := visit(c.guest)
			guest.Allow(time.Minute)
			crowd, open := make([]*Visit, 2*maxWaiting), 1
			for i := range crowd {
				if crowd[i] = visit(fmt.Sprint("192.0.2.", i%c.sources)); c.allowed {
					crowd[i].Allow(time.Minute)
				}
			}
			for _, v := range crowd {
				if !dropped(v) {
					open++
				}
			}
			if open != c.most || len(g.waiting) != open {
				t.Errorf("%s: %d are open, and %d counted", c.name, open, len(g.waiting))
			}
			if late := visit("192.0.2.0"); late == nil || visit("192.0.2.0") == nil || dropped(late) || dropped(guest) {
				t.Errorf("%s: a guest is kept out", c.name)
			}
		})
	}
}

func TestStrangerMaySendLittle(t *testing.T) {
	for _, admitted := range []bool{false, true} {
		near, far := net.Pipe()
		go func() { _, _ = far.Write(make([]byte, 2*maxUnadmitted)); _ = far.Close() }()
		v := &Visit{Conn: near, gate: &gate{}}
		if admitted {
			v.Admitted()
		}
		if _, err := io.ReadAll(v); (err == nil) != admitted {
			t.Errorf("admitted %t: got %v", admitted, err)
		}
		_ = near.Close()
	}
}
