package wire

import (
	"fmt"
	"testing"
	"time"

	"tted/internal/testkit"
)

func TestALinkThatMovesIsNeverTakenForDead(t *testing.T) {
	for _, transfer := range []struct{ size, rate int }{
		{3_000_000, 100_000},
		{5_000_000, 20_000}, // a window takes minutes to cross
		{400_000, 1_000},    // and here so does the smaller one of the host
	} {
		for _, buffer := range []int{0, 16 << 20} {
			for _, way := range []string{"down", "up", "both"} {
				for _, on := range []string{"link", "channel"} {
					t.Run(fmt.Sprintf("rate %d, buffer %d, %s, %s", transfer.rate, buffer, way, on), func(t *testing.T) {
						onPath(t, &path{rate: transfer.rate, buffer: buffer}, func(t *testing.T, guest, host Conn) {
							if on == "channel" {
								guest, host = channelOn(guest, host)
							}
							routes := map[string][][2]Conn{"down": {{host, guest}}, "up": {{guest, host}}, "both": {{host, guest}, {guest, host}}}
							transferAll(t, transfer.size, routes[way])
						})
					})
				}
			}
		}
	}
}

// transferAll sends a large message from the first of each pair to the second, all at once.
func transferAll(t *testing.T, size int, routes [][2]Conn) {
	start := time.Now()
	results := make(chan error)
	for _, route := range routes {
		go func() { results <- route[0].Send(Edits, Message{Chunk: make([]byte, size)}) }()
		go func() {
			m, err := route[1].Recv(Edits)
			if err == nil && len(m.Chunk) != size {
				err = fmt.Errorf("got %d of %d bytes", len(m.Chunk), size)
			}
			results <- err
		}()
	}
	for range 2 * len(routes) {
		if err := <-results; err != nil {
			t.Errorf("after %v: %v", time.Since(start), err)
		}
	}
}

func TestASilentLinkEndsWithinTenSeconds(t *testing.T) {
	for name, chunks := range map[string]int{"idle": 0, "in a download": 200} {
		t.Run(name, func(t *testing.T) {
			p := &path{rate: 100_000, buffer: 16 << 20}
			onPath(t, p, func(t *testing.T, guest, host Conn) {
				go download(guest, host, chunks)
				time.Sleep(20 * time.Second)
				p.silent.Store(true)
				start := time.Now()
				for _, end := range []Conn{guest, host} {
					_, err := end.Recv(Control)
					if took := time.Since(start); took < time.Second || took > 10*time.Second || err.Error() != "the link went silent" {
						t.Errorf("after %v: %v", took, err)
					}
				}
			})
		})
	}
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
	onPath(t, &path{rate: 1 << 30}, func(t *testing.T, guest, host Conn) {
		start := time.Now()
		near, far := channelOn(guest, host)
		download(near, far, (3<<20)/chunkSize)
		if took := time.Since(start); took > roundTrip*3/2 {
			t.Errorf("it took %v", took)
		}
	})
}

func TestAKeyPassesADownload(t *testing.T) {
	onPath(t, &path{rate: 1 << 20}, func(t *testing.T, guest, host Conn) {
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
	onPath(t, &path{rate: 1 << 30}, func(t *testing.T, guest, host Conn) {
		near, far := channelOn(guest, host)
		start := time.Now()
		if far.Send(Edits, Message{Chunk: make([]byte, 2*maxUnread)}) == nil {
			t.Error("more than a window was sent")
		}
		if took := time.Since(start); took < 30*time.Second || took > 40*time.Second {
			t.Errorf("it gave up after %v", took)
		}
		<-near.Done()
		testkit.Check(host.Send(Edits, Message{Check: true}))
		testkit.Must(guest.Recv(Edits))
	})
}
