package proxytest

import (
	"bytes"
	"io"
	"net"
	"testing"
	"time"

	"tted/internal/testkit"
)

func TestThrottleSlowsBytesAndKeepsThem(t *testing.T) {
	const rate = 100_000
	listener := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	proxy := New(t, listener.Addr().String())
	proxy.Throttle(ToHost, rate)
	guest := testkit.Must(net.Dial("tcp", proxy.Addr))
	host := testkit.Must(listener.Accept())
	defer host.Close()

	sent := bytes.Repeat([]byte("0123456"), rate/5/7+1)
	start := time.Now()
	testkit.Must(guest.Write(sent))
	testkit.Check(guest.Close())
	got := testkit.Must(io.ReadAll(host))
	if took := time.Since(start); took < time.Second/5 || !bytes.Equal(got, sent) {
		t.Errorf("%d of %d bytes came in %v, which must be at least a fifth of a second", len(got), len(sent), took)
	}
}
