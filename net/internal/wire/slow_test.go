package wire

import (
	"crypto/tls"
	"net"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"tted/internal/testkit"
	"tted/net/internal/identity"
)

// carry passes on so many bytes a second, each after a delay.
func carry(from, to net.Conn, rate int, delay time.Duration) {
	type packet struct {
		due  time.Time
		data []byte
	}
	flying := make(chan packet, 1<<12)
	go func() {
		defer to.Close()
		for p := range flying {
			time.Sleep(time.Until(p.due))
			_, _ = to.Write(p.data)
		}
	}()
	defer close(flying)
	for {
		data := make([]byte, 8<<10)
		n, err := from.Read(data)
		if err != nil {
			return
		}
		time.Sleep(time.Duration(n) * time.Second / time.Duration(rate))
		flying <- packet{time.Now().Add(delay), data[:n]}
	}
}

const roundTrip = 100 * time.Millisecond

// onSlowLink runs a test on a clock of its own, so the times in it are not the machine's.
func onSlowLink(t *testing.T, rate int, test func(t *testing.T, guest, host Conn)) {
	key := testkit.Must(identity.LoadKey(filepath.Join(t.TempDir(), "key")))
	config := testkit.Must(identity.TLS(key, func(identity.Digest) error { return nil }))
	synctest.Test(t, func(t *testing.T) {
		near, a := net.Pipe()
		far, b := net.Pipe()
		go carry(a, b, rate, roundTrip/2)
		go carry(b, a, rate, roundTrip/2)
		client, server, accepted := tls.Client(near, config), tls.Server(far, config), make(chan Conn)
		go func() {
			testkit.Check(server.Handshake())
			accepted <- testkit.Must(Accept(server))
		}()
		testkit.Check(client.Handshake())
		guest, host := testkit.Must(Dial(client)), <-accepted
		test(t, guest, host)
		guest.Close()
		host.Close()
		time.Sleep(time.Minute) // for what is in flight
	})
}

func TestAMessageMayTakeLongerThanAWriteMayWait(t *testing.T) {
	const rate = 50 << 10
	onSlowLink(t, rate, func(t *testing.T, guest, host Conn) {
		size := 2 * rate * int(writeTimeout/time.Second)
		go func() { _ = guest.Send(Edits, Message{Chunk: make([]byte, size)}) }()
		if m, err := host.Recv(Edits); len(m.Chunk) != size {
			t.Errorf("got %d of %d bytes: %v", len(m.Chunk), size, err)
		}
	})
}

func download(near, far Conn, chunks int) {
	go func() {
		for range chunks {
			_ = far.Send(bulk, Message{Chunk: make([]byte, chunkSize)})
		}
	}()
	for range chunks {
		if _, err := near.Recv(bulk); err != nil {
			return
		}
	}
}

func TestAFileOfMegabytesOpensInOneRoundTrip(t *testing.T) {
	onSlowLink(t, 1<<30, func(t *testing.T, guest, host Conn) {
		start := time.Now()
		near, far := channelOn(guest, host)
		download(near, far, (3<<20)/chunkSize)
		if took := time.Since(start); took > roundTrip*3/2 {
			t.Errorf("it took %v", took)
		}
	})
}

func TestAKeyPassesADownload(t *testing.T) {
	onSlowLink(t, 1<<20, func(t *testing.T, guest, host Conn) {
		near, far := channelOn(guest, host)
		go download(near, far, (8<<20)/chunkSize)
		for range 20 {
			start := time.Now()
			testkit.Check(host.Send(Edits, Message{Check: true}))
			testkit.Must(guest.Recv(Edits))
			if took := time.Since(start); took > 2*roundTrip {
				t.Fatalf("it took %v", took)
			}
		}
	})
}

func TestAWriteThatNobodyReadsEndsItsChannelAlone(t *testing.T) {
	onSlowLink(t, 1<<30, func(t *testing.T, guest, host Conn) {
		near, far := channelOn(guest, host)
		if far.Send(Edits, Message{Chunk: make([]byte, 2*maxUnread)}) == nil {
			t.Error("more than a window was sent")
		}
		<-near.Done()
		testkit.Check(host.Send(Edits, Message{Check: true}))
		testkit.Must(guest.Recv(Edits))
	})
}
