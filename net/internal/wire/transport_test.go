package wire

import (
	"crypto/tls"
	"encoding/binary"
	"io"
	"net"
	"path/filepath"
	"slices"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/identity"
)

// bareTransport returns a transport with no yamux on it, and the far end of its connection.
func bareTransport(t *testing.T) (*transport, *tls.Conn) {
	key := testkit.Must(identity.LoadKey(filepath.Join(t.TempDir(), "key")))
	config := testkit.Must(identity.TLS(key, func(identity.Digest) error { return nil }))
	near, far := net.Pipe()
	t.Cleanup(func() { _, _ = near.Close(), far.Close() })
	return &transport{conn: tls.Client(near, config)}, tls.Server(far, config)
}

func dataHeader(size int) []byte {
	return binary.BigEndian.AppendUint32(make([]byte, 8), uint32(size))
}

func TestPingsThatWaitForAnAnswerAreBounded(t *testing.T) {
	link, far := bareTransport(t)
	ping, answer := header{1: typePing, 3: flagSYN}, header{1: typePing, 3: flagACK}
	flood := func() (passed int) {
		go func() { _, _ = far.Write(append(slices.Repeat(ping[:], 3*maxUnanswered), dataHeader(0)...)) }()
		for ; ; passed++ {
			var got header
			testkit.Must(io.ReadFull(link, got[:]))
			if got != ping {
				return passed
			}
		}
	}
	if passed := flood(); passed != maxUnanswered {
		t.Errorf("%d pings passed, want %d", passed, maxUnanswered)
	}
	go func() { _, _ = io.Copy(io.Discard, far) }()
	testkit.Must(link.Write(answer[:]))
	if passed := flood(); passed != 1 {
		t.Errorf("%d pings passed after one answer", passed)
	}
}

func TestAnOversizedFrameIsPassedOnInParts(t *testing.T) {
	link, far := bareTransport(t)
	body := slices.Repeat([]byte("abc"), 3*maxReadAhead)
	sent := slices.Concat(dataHeader(len(body)), body, dataHeader(1), []byte("z"))
	go func() { _, _ = far.Write(sent) }()
	got := make([]byte, len(sent))
	testkit.Must(io.ReadFull(link, got))
	if !slices.Equal(got, sent) || cap(link.space) > 2*maxReadAhead {
		t.Errorf("the bytes changed, or took a buffer of %d", cap(link.space))
	}
}

func TestAPingFollowsEachStretchOfData(t *testing.T) {
	link, far := bareTransport(t)
	const frames, size = 8, probeEvery / 2
	go func() {
		defer link.Close()
		for range frames {
			testkit.Must(link.Write(dataHeader(size)))
			testkit.Must(link.Write(make([]byte, size)))
		}
	}()
	var order string
	var h header
	for _, err := io.ReadFull(far, h[:]); err == nil; _, err = io.ReadFull(far, h[:]) {
		testkit.Must(io.CopyN(io.Discard, far, h.bodySize()))
		order += map[bool]string{false: "d", true: "P"}[h.isPing(flagSYN)]
	}
	if order != "ddPddPddPddP" {
		t.Errorf("data and pings came as %s", order)
	}
}
