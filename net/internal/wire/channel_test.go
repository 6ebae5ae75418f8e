package wire

import (
	"crypto/tls"
	"net"
	"path/filepath"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/internal/identity"
)

func overTLS(t *testing.T) (guest, host Conn) {
	key := testkit.Must(identity.LoadKey(filepath.Join(t.TempDir(), "key")))
	config := testkit.Must(identity.TLS(key, func(identity.Digest) error { return nil }))
	near, far := net.Pipe()
	accepted := make(chan Conn)
	go func() { accepted <- testkit.Must(Accept(tls.Server(far, config))) }()
	return testkit.Must(Dial(tls.Client(near, config))), <-accepted
}

func TestChannelsEndAloneOrWithTheirTrunk(t *testing.T) {
	for _, link := range []func(*testing.T) (Conn, Conn){overTLS, func(*testing.T) (Conn, Conn) { return Pair() }} {
		guest, host := link(t)
		open := func() (near, far Conn) {
			accepted := make(chan Conn)
			go func() { accepted <- testkit.Must(host.(Trunk).AcceptChannel()) }()
			return testkit.Must(guest.(Trunk).OpenChannel()), <-accepted
		}
		for range 20 {
			near, far := open()
			near.Close()
			<-far.Done()
			far.Close()
		}
		stuck, stuckFar := open()
		go func() { _ = stuckFar.Send(Edits, Message{Chunk: make([]byte, 16<<20)}) }()
		near, far := open()
		text := buffer.New(strings.Repeat("line\n", 1<<16))
		go func() { _ = far.SendDoc(text) }()
		if got := testkit.Must(near.RecvDoc(func(int) {})); !got.SameText(text) {
			t.Error("the text changed on its way")
		}
		guest.Close()
		for _, end := range []Conn{near, far, stuck, stuckFar, host} {
			<-end.Done()
			end.Close()
		}
	}
}
