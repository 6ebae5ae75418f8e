package gate

import (
	"io"
	"net"
	"net/netip"
	"testing"
)

func TestFailuresSlowOnlyTheirSource(t *testing.T) {
	g := gate{sources: map[netip.Prefix]*source{}}
	from := func(addr string) net.Addr { return net.TCPAddrFromAddrPort(netip.MustParseAddrPort(addr)) }
	s, delay := g.enter(from("[2001:db8::1]:1"))
	strikes := 0
	for v := (&Visit{source: s}); v.Strike(); strikes++ {
		continue
	}
	if g.leave(s); strikes != freeFailures || delay != 0 {
		t.Errorf("%d strikes, after a wait of %v", strikes, delay)
	}
	for i := range slowedSlots + 1 {
		if s, delay := g.enter(from("[2001:db8::2]:1")); (s != nil && delay == slowedDelay) != (i < slowedSlots) {
			t.Errorf("visit %d from that network: %v, %v", i, s, delay)
		}
	}
	if s, delay := g.enter(from("[2001:db8:1::1]:1")); s == nil || delay != 0 {
		t.Error("another network is slowed")
	}
}

func TestStrangerMaySendLittle(t *testing.T) {
	for _, admitted := range []bool{false, true} {
		near, far := net.Pipe()
		go func() { _, _ = far.Write(make([]byte, 2*maxUnadmitted)); _ = far.Close() }()
		v := &Visit{Conn: near, passed: func() {}}
		if admitted {
			v.Admitted()
		}
		if _, err := io.ReadAll(v); (err == nil) != admitted {
			t.Errorf("admitted %t: got %v", admitted, err)
		}
		_ = near.Close()
	}
}
