package wire

import (
	"crypto/tls"
	"errors"
	"io"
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

func channelOn(guest, host Conn) (near, far Conn) {
	accepted := make(chan Conn)
	go func() { accepted <- testkit.Must(host.(Multiplexer).AcceptChannel()) }()
	return testkit.Must(guest.(Multiplexer).OpenChannel()), <-accepted
}

func TestChannelsEndAloneOrWithTheirLink(t *testing.T) {
	for _, link := range []func(*testing.T) (Conn, Conn){overTLS, func(*testing.T) (Conn, Conn) { return Pair() }} {
		guest, host := link(t)
		open := func() (near, far Conn) { return channelOn(guest, host) }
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

func TestWhatHasArrivedIsReadAfterTheEnd(t *testing.T) {
	for name, onChannel := range map[string]bool{"link": false, "channel": true} {
		t.Run(name, func(t *testing.T) {
			guest, host := overTLS(t)
			defer host.Close()
			defer guest.Close()
			near, far := guest, host
			if onChannel {
				near, far = channelOn(guest, host)
			}
			const chunks = 7 // most of a window
			for range chunks {
				testkit.Check(far.Send(Edits, Message{Chunk: make([]byte, chunkSize)}))
			}
			testkit.Check(far.Send(Edits, Message{Bye: &Bye{Text: "why"}}))
			testkit.Check(far.Send(Control, Message{Knocking: true}))
			testkit.Must(near.Recv(Control)) // so all of it has arrived
			far.Close()
			<-near.Done()
			near.Close()
			for range chunks {
				testkit.Must(near.Recv(Edits))
			}
			if last := testkit.Must(near.Recv(Edits)); last.Bye == nil || last.Bye.Text != "why" {
				t.Errorf("the last message is %+v", last)
			}
			if _, err := near.Recv(Edits); !errors.Is(err, io.EOF) {
				t.Errorf("after it came %v", err)
			}
		})
	}
}

func TestABurstOfChannelsWaitsForTheHost(t *testing.T) {
	guest, host := overTLS(t)
	defer host.Close()
	defer guest.Close()
	const burst = 10 * maxOpening
	opened := make(chan struct{}, burst)
	go func() {
		for range burst {
			if near, err := guest.(Multiplexer).OpenChannel(); err == nil {
				near.Close()
			}
			opened <- struct{}{}
		}
	}()
	for range maxOpening {
		<-opened
	}
	for i := range burst {
		testkit.Check(guest.Send(Control, Message{Knocking: true})) // a round behind the guest
		testkit.Must(host.Recv(Control))
		far, err := host.(Multiplexer).AcceptChannel()
		if err != nil {
			t.Fatalf("channel %d: %v", i, err)
		}
		<-far.Done()
	}
}

func TestAGuestThatNeverClosesItsStreamsLosesItsLink(t *testing.T) {
	guest, host := overTLS(t)
	defer host.Close()
	defer guest.Close()
	go func() {
		link := guest.(*muxConn)
		for number := 1; number <= 3*MaxChannels; number++ {
			_, _ = link.openStream(Open{lifeline, number})
			_ = (&mux{link: link}).dial(number) // with nothing that watches the lifeline
		}
		guest.Close()
	}()
	accepted := 0
	for far, err := host.(Multiplexer).AcceptChannel(); err == nil; far, err = host.(Multiplexer).AcceptChannel() {
		far.Close()
		accepted++
	}
	if accepted < MaxChannels || accepted > 2*MaxChannels {
		t.Errorf("the host accepted %d channels", accepted)
	}
}
