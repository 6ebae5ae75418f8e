package link

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

// mockHost is a folder's host that does only what a test tells it to.
type mockHost struct {
	link *Link
	far  wire.Multiplexer
}

func newMockHost(t *testing.T, version int) mockHost {
	near, far := wire.Pair()
	go func() {
		_, _ = far.Recv(wire.Control)
		_ = far.Send(wire.Control, wire.Message{Welcome: &wire.Welcome{Version: version, State: wire.State{Folder: &wire.Folder{}}}})
	}()
	l := New(func(context.Context, bool) (Transport, error) { return Transport{Wire: near}, nil }, Options{}, true)
	testkit.Check(l.Open(t.Context(), nil, nil))
	t.Cleanup(l.Close)
	return mockHost{l, far.(wire.Multiplexer)}
}

// reader is a Handler that sends an Ask, and discards the answers.
type reader wire.Ask

func (r reader) Ask() wire.Ask    { return wire.Ask(r) }
func (reader) Disconnected(error) {}

func (reader) Serve(c *Conn, _ wire.Ask) (err error) {
	for err == nil {
		_, err = c.Wire.Recv(wire.Control)
	}
	return err
}

var (
	document = reader{Doc: &wire.AskDoc{Path: "a"}}
	search   = reader{Call: &wire.ServiceCall{Service: "search"}}
)

// openAfter opens a channel, and checks which channels its Ask names.
func (h mockHost) openAfter(t *testing.T, r reader, want ...int) (*Channel, wire.Conn) {
	t.Helper()
	ch := h.link.NewChannel(r)
	ch.Take()
	far := testkit.Must(h.far.AcceptChannel())
	if got := testkit.Must(far.Recv(wire.Control)).Ask.After; !slices.Equal(got, want) {
		t.Errorf("the Ask comes after %v, want %v", got, want)
	}
	return ch, far
}

func TestAnAskNamesTheEndedChannelsOfItsKindUntilOneIsAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := newMockHost(t, 3)
		closing, _ := h.openAfter(t, document)
		replaced, _ := h.openAfter(t, search)
		h.openAfter(t, document)
		closing.Stop(ErrClosed)
		replaced.Stop(ErrClosed)

		h.openAfter(t, search, 2)
		h.openAfter(t, document, 1)
		_, far := h.openAfter(t, document, 1)
		testkit.Check(far.Send(wire.Control, wire.Message{}))
		synctest.Wait()
		h.openAfter(t, document)
	})
}

func TestAnAskNamesNoMoreChannelsThanAHostServes(t *testing.T) {
	h := newMockHost(t, 3)
	var want []int
	for number := 1; number < wire.MaxChannels+5; number++ {
		ch, _ := h.openAfter(t, search, want...)
		ch.Stop(ErrClosed)
		want = append(want[max(len(want)+1-wire.MaxChannels, 0):], number)
	}
}

func TestAChannelOpensOnceTheEndingOnesAreClosed(t *testing.T) {
	for version, want := range map[int][]int{2: nil, 3: {1}} {
		synctest.Test(t, func(t *testing.T) {
			h := newMockHost(t, version)
			closing, _ := h.openAfter(t, document)
			lastWork := make(chan struct{})
			closing.StopAfter(ErrClosed, func() { <-lastWork })

			opened := make(chan struct{})
			go func() {
				defer close(opened)
				h.openAfter(t, document, want...)
			}()
			synctest.Wait()
			if IsClosed(opened) {
				t.Errorf("version %d: it opened while the earlier channel was open", version)
			}
			close(lastWork)
			<-opened
		})
	}
}
