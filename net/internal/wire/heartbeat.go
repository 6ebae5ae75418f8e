package wire

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/yamux"
)

const (
	pingEvery  = 3 * time.Second
	maxSilence = 7 * time.Second // It is checked once a second.
)

// heartbeat pings the far end of a link, and ends the link once nothing arrives.
//
// Both ends ping, whether or not earlier pings have been answered. A ping or its
// answer may be queued behind minutes of data, so only silence counts as death: in
// one direction that data arrives, and in the other the receiver's pings do.
type heartbeat struct {
	silent atomic.Bool
	rtt    atomic.Int64

	mu       sync.Mutex
	answered time.Time // when the newest ping that has an answer was sent
}

// run returns once the session and all its pings have ended.
func (h *heartbeat) run(session *yamux.Session, link *transport, host bool) {
	var pings sync.WaitGroup
	defer pings.Wait()
	first := time.Second
	if host { // All its links tick on the clock's seconds, so that a crowd wakes it only once.
		first -= time.Duration(time.Now().Nanosecond())
	}
	tick := time.NewTicker(first)
	defer tick.Stop()
	for age := time.Duration(0); ; age += time.Second {
		if link.sinceRead.Add(1) > int32(maxSilence/time.Second) {
			h.silent.Store(true)
			_ = session.Close()
		}
		// The host pings at once, as it shows each guest's round-trip time.
		if age%pingEvery == 0 && (host || age > 0) {
			pings.Go(func() { h.ping(session) })
		}
		select {
		case <-tick.C:
		case <-session.CloseChan():
			return
		}
		if age == 0 {
			tick.Reset(time.Second)
		}
	}
}

func (h *heartbeat) ping(session *yamux.Session) {
	sent := time.Now()
	rtt, err := session.Ping()
	if err != nil {
		return
	}
	h.rtt.Store(int64(rtt))
	h.mu.Lock()
	defer h.mu.Unlock()
	if sent.After(h.answered) {
		h.answered = sent
	}
}

// drainedSince reports whether a ping that was sent after a time has been answered.
// If so, all that either end had sent by that time has arrived.
func (h *heartbeat) drainedSince(t time.Time) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.answered.After(t)
}
