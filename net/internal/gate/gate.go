// Package gate owns the limits on strangers: how many may be at the door, for
// how long, and how often they may fail.
package gate

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
)

const (
	handshakeTime = 10 * time.Second
	maxWaiting    = 1024 // handshakes in all
	maxPerSource  = 300  // a full house may come through one jump host
	maxSources    = 4096
	maxUnadmitted = 256 << 10 // bytes read from a stranger; yamux spends a goroutine on each ping

	// A source that has used up its failures gets a few slow handshakes at a
	// time. It is not shut out, as honest guests may share its address.
	freeFailures = 10
	failureEvery = 5 * time.Second
	slowedSlots  = 4
	slowedDelay  = time.Second
)

// Visit is one connection on its way in.
type Visit struct {
	net.Conn
	source   *source
	passed   func()
	linger   atomic.Int64
	admitted atomic.Bool
	read     int
}

// Passed says that the handshake is over, and lifts its time limit.
func (v *Visit) Passed() { v.passed() }

// Admitted is Passed, and also lifts the limit on how much the visitor may send.
func (v *Visit) Admitted() {
	v.admitted.Store(true)
	v.passed()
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
// reports whether it was within the allowance.
func (v *Visit) Strike() bool { return v.source.failures.Allow() }

type source struct {
	failures *rate.Limiter
	waiting  int
}

type gate struct {
	mu      sync.Mutex
	sources map[netip.Prefix]*source
	waiting int
}

// Serve accepts connections until ctx ends, then closes them and the listener
// and waits for their handlers. A connection is closed when its handler returns.
func Serve(ctx context.Context, l net.Listener, handle func(*Visit)) {
	g := gate{sources: map[netip.Prefix]*source{}}
	var handlers sync.WaitGroup
	defer handlers.Wait()
	defer context.AfterFunc(ctx, func() { _ = l.Close() })()
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) || err != nil && ctx.Err() != nil {
			return
		}
		if err != nil { // such as no free file descriptor
			time.Sleep(100 * time.Millisecond)
			continue
		}
		s, delay := g.enter(conn.RemoteAddr())
		if s == nil {
			_ = conn.Close()
			continue
		}
		handlers.Go(func() {
			drop := func() { _ = conn.Close() }
			defer drop()
			limit := time.AfterFunc(handshakeTime, drop)
			v := &Visit{Conn: conn, source: s, passed: sync.OnceFunc(func() { limit.Stop(); g.leave(s) })}
			defer context.AfterFunc(ctx, func() { time.AfterFunc(time.Duration(v.linger.Load()), drop) })()
			defer v.Passed()
			time.Sleep(delay)
			handle(v)
		})
	}
}

// prefixOf groups addresses as one owner has them: IPv6 comes by the /64.
func prefixOf(addr net.Addr) netip.Prefix {
	at, _ := netip.ParseAddrPort(addr.String())
	ip := at.Addr().Unmap()
	prefix, _ := ip.Prefix(min(ip.BitLen(), 64))
	return prefix
}

// enter returns the visitor's source and wait, or nil if there is no room.
func (g *gate) enter(addr net.Addr) (*source, time.Duration) {
	g.mu.Lock()
	defer g.mu.Unlock()
	key := prefixOf(addr)
	s := g.sources[key]
	if s == nil {
		for other, old := range g.sources {
			if len(g.sources) < maxSources {
				break
			}
			if old.waiting == 0 {
				delete(g.sources, other)
			}
		}
		s = &source{failures: rate.NewLimiter(rate.Every(failureEvery), freeFailures)}
		g.sources[key] = s
	}
	slots, delay := maxPerSource, time.Duration(0)
	if s.failures.Tokens() < 1 {
		slots, delay = slowedSlots, slowedDelay
	}
	if s.waiting >= slots || g.waiting >= maxWaiting {
		return nil, 0
	}
	s.waiting++
	g.waiting++
	return s, delay
}

func (g *gate) leave(s *source) {
	g.mu.Lock()
	defer g.mu.Unlock()
	s.waiting--
	g.waiting--
}
