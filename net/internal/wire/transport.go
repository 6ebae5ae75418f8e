package wire

import (
	"crypto/tls"
	"encoding/binary"
	"math"
	"slices"
	"sync/atomic"
)

const (
	// recordSize bounds a TLS record. The far end notices only whole records, so
	// the slowest link that counts as alive carries one in maxSilence.
	recordSize = 4 << 10

	// A ping follows each probeEvery bytes that are sent. Their answers show that a
	// long transfer is moving, even if the far end sends no pings of its own meanwhile,
	// as is the case with one released version.
	probeEvery = 16 << 10
	// probeID is an id that yamux's own pings never reach, so it ignores the answers.
	probeID = math.MaxUint32

	// maxUnanswered bounds the pings that wait for our answer, as yamux spends a
	// goroutine on each. Further ones are dropped.
	maxUnanswered = 256

	// maxReadAhead is the largest frame body that any version sends.
	maxReadAhead = 64 << 10
)

// header is the start of a yamux frame: version, type, flags, stream and length.
type header [12]byte

// The values in a header that the transport needs, from yamux's specification.
const (
	typeData, typePing = 0, 2
	flagSYN, flagACK   = 1, 2
)

func (h *header) isPing(flag byte) bool { return h[1] == typePing && h[3]&flag != 0 }

func (h *header) bodySize() int64 {
	if h[1] != typeData {
		return 0
	}
	return int64(binary.BigEndian.Uint32(h[8:]))
}

// transport is the connection that yamux runs on. It notes when bytes arrive, and
// shapes what is sent so that both ends can tell a slow link from a dead one.
// yamux reads on one goroutine and writes on another.
type transport struct {
	conn       *tls.Conn
	sinceRead  atomic.Int32 // This counts the seconds since data last arrived.
	unanswered atomic.Int32 // pings that yamux has read and has yet to answer

	incoming header
	space    []byte // reused for each body
	unread   []byte // received, and not yet given to yamux
	bodyLeft int64  // bytes of the current frame that are still to be received

	outgoing   []byte // a header that waits for its body
	sinceProbe int    // This counts the bytes sent since the last probe.
}

// Read gives yamux a frame only once all of it has arrived. yamux locks a stream
// while it reads a body, which would keep the stream's reader from earlier data.
func (t *transport) Read(data []byte) (int, error) {
	for len(t.unread) == 0 {
		if err := t.receive(); err != nil {
			return 0, err
		}
	}
	n := copy(data, t.unread)
	t.unread = t.unread[n:]
	return n, nil
}

// receive puts the next frame in unread, or the next part of one that is oversized.
func (t *transport) receive() error {
	frame := t.space[:0]
	if t.bodyLeft == 0 {
		if err := t.readFull(t.incoming[:]); err != nil {
			return err
		}
		if t.incoming.isPing(flagSYN) {
			if t.unanswered.Load() >= maxUnanswered {
				return nil
			}
			t.unanswered.Add(1)
		}
		frame = append(frame, t.incoming[:]...)
		t.bodyLeft = t.incoming.bodySize()
	}
	start, size := len(frame), int(min(t.bodyLeft, maxReadAhead))
	t.space = slices.Grow(frame, size)[:start+size]
	if err := t.readFull(t.space[start:]); err != nil {
		return err
	}
	t.bodyLeft -= int64(size)
	t.unread = t.space
	return nil
}

func (t *transport) readFull(data []byte) error {
	for len(data) > 0 {
		n, err := t.conn.Read(data)
		t.sinceRead.Store(0)
		data = data[n:]
		if err != nil && len(data) > 0 {
			return err
		}
	}
	return nil
}

// Write is given a header and then, if the frame has one, its body. It sends the two
// together, as they would otherwise be two TLS records and two packets.
func (t *transport) Write(data []byte) (int, error) {
	isHeader := len(t.outgoing) == 0
	t.outgoing = append(t.outgoing, data...)
	if isHeader {
		h := (*header)(t.outgoing)
		if h.bodySize() > 0 {
			return len(data), nil
		}
		if h.isPing(flagACK) {
			t.unanswered.Add(-1)
		}
	} else {
		t.sinceProbe += len(data)
	}
	if t.sinceProbe >= probeEvery {
		t.sinceProbe = 0
		probe := header{1: typePing, 3: flagSYN}
		binary.BigEndian.PutUint32(probe[8:], probeID)
		t.outgoing = append(t.outgoing, probe[:]...)
	}
	frame := t.outgoing
	t.outgoing = t.outgoing[:0]
	for record := range slices.Chunk(frame, recordSize+len(header{})) {
		if _, err := t.conn.Write(record); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// Close skips TLS's closing alert, which could wait for a dead peer.
func (t *transport) Close() error { return t.conn.NetConn().Close() }
