// Package gate limits connections that have not been admitted yet: how many may wait, for how long,
// and how often they may fail.
package gate

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
)

const (
	// HandshakeTime is how long a visitor has, unless it is allowed more.
	HandshakeTime = 10 * time.Second

	// Past these limits, a new connection replaces one that is waiting.
	maxWaiting   = 1024 // This limits the handshakes from all addresses.
	maxPerSource = 300  // Every guest of a full session may come through one jump host.

	maxSources    = 4096
	maxUnadmitted = 256 << 10 // This limits the bytes read before admission, as yamux spends a goroutine on each ping.

	// A source that has used up its failures gets a few slow handshakes at a
	// time. It is not shut out, as honest guests may share its address.
	freeFailures = 10
	failureEvery = 5 * time.Second
	slowedSlots  = 4
	slowedDelay  = time.Second

	// Forwarded visitors cannot be told apart, so failures slow none of them, and they may
	// have all the places. Only the pace of their handshakes is limited. That bounds the work,
	// and leaves each at least 1.5 s before a crowd can take its place.
	forwardedPerSecond = 500
	forwardedBurst     = 256
)

// Visit is an incoming connection, with the limits that apply until it is admitted.
type Visit struct {
	net.Conn
	gate     *gate
	source   *source
	linger   atomic.Int64
	admitted atomic.Bool
	read     int
	dropped  context.Context // It ends when the gate closes the connection.
	onDrop   context.CancelFunc

	// gate.mu guards these.
	limit   *time.Timer // It is nil once the handshake is over.
	starts  time.Time   // The handshake may start at this time.
	allowed bool        // The handshake got far enough to be allowed more time.
}

// Allow gives a visitor who is still waiting d from now, in place of the time that
// it had left.
func (v *Visit) Allow(d time.Duration) {
	v.gate.mu.Lock()
	defer v.gate.mu.Unlock()
	if v.limit != nil {
		v.limit.Reset(d)
		v.allowed = true
	}
}

// Passed says that the handshake is over, and lifts its time limit.
func (v *Visit) Passed() {
	v.gate.mu.Lock()
	defer v.gate.mu.Unlock()
	v.gate.leave(v)
}

func (v *Visit) drop() {
	v.onDrop()
	_ = v.Close()
}

// Admitted is Passed, and also lifts the limit on how much the visitor may send.
func (v *Visit) Admitted() {
	v.admitted.Store(true)
	v.Passed()
}

func (v *Visit) Read(p []byte) (int, error) {
	if v.admitted.Load() {
		return v.Conn.Read(p)
	}
	if v.read > maxUnadmitted {
		return 0, errors.New("too much was sent before admission")
	}
	n, err := v.Conn.Read(p)
	v.read += n
	return n, err
}

// Linger keeps the connection open for a while after Serve's context ends, so
// that its handler can say goodbye.
func (v *Visit) Linger(d time.Duration) { v.linger.Store(int64(d)) }

// Strike counts a failed attempt or a knock against the visitor's address, and
// reports whether it was within the allowance. Forwarded visitors share one allowance,
// so it must not decide whether one of them gets in.
func (v *Visit) Strike() bool { return v.source.failures.Allow() }

type source struct {
	failures *rate.Limiter
	waiting  int
}

type gate struct {
	mu      sync.Mutex
	sources map[netip.Prefix]*source // Forwarded visitors are under the zero Prefix.
	waiting []*Visit                 // The oldest is first.
}

func newGate() *gate { return &gate{sources: map[netip.Prefix]*source{}} }

// accept passes on a listener's connections until it is closed, which it is when ctx ends.
func accept(ctx context.Context, l net.Listener, take func(net.Conn)) {
	defer context.AfterFunc(ctx, func() { _ = l.Close() })()
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) || err != nil && ctx.Err() != nil {
			return
		}
		if err != nil { // The cause may pass, as when no file descriptor is free.
			time.Sleep(100 * time.Millisecond)
			continue
		}
		take(conn)
	}
}

// Serve accepts connections until ctx ends, then closes them and the listener
// and waits for their handlers. A connection is closed when its handler returns.
func Serve(ctx context.Context, l net.Listener, handle func(*Visit)) {
	g, pace := newGate(), rate.NewLimiter(forwardedPerSecond, forwardedBurst)
	var handlers sync.WaitGroup
	defer handlers.Wait()
	accept(ctx, l, func(conn net.Conn) {
		if isForwarded(conn) {
			time.Sleep(pace.Reserve().Delay())
		}
		v := g.enter(conn)
		if v == nil {
			_ = conn.Close()
			return
		}
		handlers.Go(func() {
			defer v.drop()
			defer context.AfterFunc(ctx, func() { time.AfterFunc(time.Duration(v.linger.Load()), v.drop) })()
			defer v.Passed()
			time.Sleep(time.Until(v.starts))
			handle(v)
		})
	})
}

// prefixOf returns the network that counts as one source: an IPv4 address, or an IPv6 /64.
func prefixOf(addr net.Addr) netip.Prefix {
	ip := ipOf(addr)
	prefix, _ := ip.Prefix(min(ip.BitLen(), 64))
	return prefix
}

func (g *gate) sourceOf(addr net.Addr) *source {
	key := prefixOf(addr)
	if s := g.sources[key]; s != nil {
		return s
	}
	for other, old := range g.sources {
		if len(g.sources) < maxSources {
			break
		}
		if old.waiting == 0 {
			delete(g.sources, other)
		}
	}
	g.sources[key] = &source{failures: rate.NewLimiter(rate.Every(failureEvery), freeFailures)}
	return g.sources[key]
}

// enter starts a visit, or returns nil if no room can be made.
func (g *gate) enter(conn net.Conn) *Visit {
	g.mu.Lock()
	defer g.mu.Unlock()
	s := g.sourceOf(conn.RemoteAddr())
	slots, delay := maxPerSource, time.Duration(0)
	if isForwarded(conn) {
		slots = maxWaiting
	} else if s.failures.Tokens() < 1 {
		slots, delay = slowedSlots, slowedDelay
	}
	var crowded *source
	switch {
	case s.waiting >= slots:
		crowded = s
	case len(g.waiting) >= maxWaiting:
		crowded = slices.MaxFunc(g.waiting, func(a, b *Visit) int { return a.source.waiting - b.source.waiting }).source
	}
	if crowded != nil {
		old := g.weakest(crowded)
		if old == nil {
			return nil
		}
		g.leave(old)
		old.drop()
	}
	v := &Visit{Conn: conn, gate: g, source: s, starts: time.Now().Add(delay)}
	v.dropped, v.onDrop = context.WithCancel(context.Background())
	v.limit = time.AfterFunc(HandshakeTime, v.drop)
	g.waiting = append(g.waiting, v)
	s.waiting++
	return v
}

// weakest returns the visitor from a source who is to make room. Of those who were
// allowed more time and those who were not, it is the oldest of the larger group,
// so that a crowd of one kind does not push out the other. One whose turn has not
// come keeps its place, so that a slowed source stays slow.
func (g *gate) weakest(s *source) *Visit {
	var allowed, others []*Visit
	now := time.Now()
	for _, v := range g.waiting {
		switch {
		case v.source != s || v.starts.After(now):
		case v.allowed:
			allowed = append(allowed, v)
		default:
			others = append(others, v)
		}
	}
	switch {
	case len(allowed) > len(others):
		return allowed[0]
	case len(others) > 0:
		return others[0]
	}
	return nil
}

// leave ends a visitor's wait, if it has not ended. The caller holds g.mu.
func (g *gate) leave(v *Visit) {
	if v.limit == nil {
		return
	}
	v.limit.Stop()
	v.limit = nil
	v.source.waiting--
	g.waiting = slices.DeleteFunc(g.waiting, func(other *Visit) bool { return other == v })
}
