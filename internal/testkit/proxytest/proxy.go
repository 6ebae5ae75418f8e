// Package proxytest owns a loopback proxy for tests, which delays, throttles,
// stalls, cuts and counts what passes through it.
package proxytest

import (
	"context"
	"net"
	"sync"
	"testing"
	"time"
)

// Way is a direction of travel.
type Way int

// The ways.
const (
	ToHost Way = iota
	ToGuest
)

// Proxy forwards connections to one address.
type Proxy struct {
	Addr string

	mu     sync.Mutex
	wake   *sync.Cond
	conns  map[net.Conn]bool
	down   bool
	delay  time.Duration
	rates  [2]int // in bytes a second; 0 for no limit
	stalls [2]bool
	cutAt  [2]int // in passed; 0 for never
	passed [2]int
	dialed int
}

// New starts a proxy that ends with the test.
func New(tb testing.TB, target string) *Proxy {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	p := &Proxy{Addr: l.Addr().String(), conns: map[net.Conn]bool{}}
	p.wake = sync.NewCond(&p.mu)
	ctx, stop := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	tb.Cleanup(func() { stop(); _ = l.Close(); p.Down(true); workers.Wait() })
	workers.Go(func() {
		for guest, err := l.Accept(); err == nil; guest, err = l.Accept() {
			host, err := new(net.Dialer).DialContext(ctx, "tcp", target)
			if err != nil {
				_ = guest.Close()
				continue
			}
			p.set(func() {
				p.dialed++
				p.conns[guest], p.conns[host] = true, true
				if p.down {
					p.closeAll()
				}
			})
			workers.Go(func() { p.carry(ToHost, guest, host) })
			workers.Go(func() { p.carry(ToGuest, host, guest) })
		}
	})
	return p
}

func (p *Proxy) set(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
	p.wake.Broadcast()
}

func (p *Proxy) closeAll() {
	for conn := range p.conns {
		_ = conn.Close()
	}
	clear(p.conns)
}

// Down cuts every connection and refuses new ones, or lets them in again.
func (p *Proxy) Down(down bool) {
	p.set(func() {
		p.down = down
		if down {
			p.closeAll()
		}
	})
}

// Delay holds data for a time each way.
func (p *Proxy) Delay(d time.Duration) { p.set(func() { p.delay = d }) }

// Throttle limits each connection to so many bytes a second in one direction, or
// lifts the limit if that is 0. The proxy still takes in megabytes at once and
// holds them, as large socket buffers do, so the sender does not notice the limit.
func (p *Proxy) Throttle(way Way, bytesPerSecond int) {
	p.set(func() { p.rates[way] = bytesPerSecond })
}

// Stall stops one way without a word, or lets it go on.
func (p *Proxy) Stall(way Way, on bool) { p.set(func() { p.stalls[way] = on }) }

// CutAfter cuts the connection that carries the n'th byte from now, before that byte.
func (p *Proxy) CutAfter(way Way, n int) {
	p.set(func() { p.cutAt[way] = p.passed[way] + n })
}

// Passed counts the bytes that have gone one way, and reports whether a cut is still to come.
func (p *Proxy) Passed(way Way) (n int, armed bool) {
	p.set(func() { n, armed = p.passed[way], p.cutAt[way] > 0 })
	return n, armed
}

// Connections counts the connections that have reached the target.
func (p *Proxy) Connections() (n int) {
	p.set(func() { n = p.dialed })
	return n
}

type packet struct {
	data []byte
	at   time.Time
}

func (p *Proxy) carry(way Way, from, to net.Conn) {
	packets := make(chan packet, 64)
	go func() { // the last loop waits for it
		defer close(packets)
		space := make([]byte, 1<<15)
		for n, err := from.Read(space); err == nil; n, err = from.Read(space) {
			packets <- packet{append([]byte(nil), space[:n]...), time.Now()}
		}
	}()
	for pk := range packets {
		if !p.deliver(way, from, to, pk) {
			break
		}
	}
	_, _ = from.Close(), to.Close()
	p.set(func() { delete(p.conns, from); delete(p.conns, to) })
	for range packets {
		continue
	}
}

// deliver passes a packet on, and reports whether the connection is still up.
// Under a limit it goes in small parts, so that bytes keep arriving.
func (p *Proxy) deliver(way Way, from, to net.Conn, pk packet) bool {
	const partsPerSecond = 20
	for len(pk.data) > 0 {
		var rate int
		p.set(func() { rate = p.rates[way] })
		size := len(pk.data)
		if rate > 0 {
			size = min(size, max(rate/partsPerSecond, 1))
			time.Sleep(time.Duration(size) * time.Second / time.Duration(rate))
		}
		n, delay := p.allow(way, from, size)
		time.Sleep(time.Until(pk.at.Add(delay)))
		if _, err := to.Write(pk.data[:n]); err != nil || n < size {
			return false
		}
		pk.data = pk.data[size:]
	}
	return true
}

func (p *Proxy) allow(way Way, from net.Conn, n int) (int, time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.stalls[way] && p.conns[from] {
		p.wake.Wait()
	}
	if cut := p.cutAt[way]; cut > 0 && p.passed[way]+n >= cut {
		n, p.cutAt[way] = cut-p.passed[way]-1, 0
	}
	p.passed[way] += n
	return n, p.delay
}
