package relay

import (
	"errors"
	"io"
	"strings"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"
)

// copySize is the most that one guest writes to a host before another has a turn.
// Each connection keeps three buffers of this size, two of them in the SSH library.
const copySize = 4 << 10

// channelRequest is the payload of direct-tcpip and forwarded-tcpip (RFC 4254, 7.2).
type channelRequest struct {
	Host       string
	Port       uint32
	Origin     string
	OriginPort uint32
}

func reject(request ssh.NewChannel, why error) {
	reason := ssh.ResourceShortage
	switch {
	case errors.Is(why, errNotAName), errors.Is(why, errNoShell):
		reason = ssh.Prohibited
	case errors.Is(why, errAway), errors.Is(why, errNoAnswer), errors.Is(why, errNotServing):
		reason = ssh.ConnectionFailed
	}
	_ = request.Reject(reason, "tted relay: "+why.Error())
}

// forward joins a guest's channel to the host that it names, until both have closed it.
func (p *peer) forward(request ssh.NewChannel) {
	var wanted channelRequest
	if ssh.Unmarshal(request.ExtraData(), &wanted) != nil {
		reject(request, errNotAName)
		return
	}
	registry := p.server.registry
	place, err := registry.takePlace(address{strings.ToLower(wanted.Host), wanted.Port}, p.conn.source(), p.conn.drop)
	if err == nil {
		defer registry.releasePlace(place)
		err = p.admitGuest()
	}
	if err != nil {
		p.server.logRefusal("refused a guest", "from", p.conn.from, "why", err)
		reject(request, err)
		return
	}
	hostEnd := p.openHost(place.host, request)
	if hostEnd == nil {
		return
	}
	channel, requests, err := request.Accept()
	if err != nil {
		hostEnd.abandon()
		return
	}
	guestEnd := newEnd(channel, requests)
	fromGuest := p.conn.meter(channel.Read)
	defer fromGuest.stop()

	var copying sync.WaitGroup
	defer copying.Wait()
	copying.Go(func() { p.pass(hostEnd, fromGuest, guestEnd.closed) })
	copying.Go(func() {
		// A forward has no extended data, which would otherwise pile up unread.
		if n, _ := channel.Stderr().Read(make([]byte, 1)); n > 0 {
			p.conn.drop()
		}
	})
	p.pass(guestEnd, hostEnd, hostEnd.closed)

	// A guest that does not confirm the close must keep neither its place nor its connection.
	registry.releasePlace(place)
	select {
	case <-guestEnd.closed:
	case <-time.After(p.server.limits.stall):
		p.conn.drop()
	}
}

// openHost opens the host's end of a forward. If it cannot, it rejects the guest's request and returns nil.
func (p *peer) openHost(h *host, request ssh.NewChannel) *end {
	late := time.AfterFunc(p.server.limits.open, func() { reject(request, errNoAnswer) })
	payload := channelRequest{h.bind, h.address.port, p.conn.from.Addr().String(), uint32(p.conn.from.Port())}
	channel, requests, err := h.peer.ssh.OpenChannel("forwarded-tcpip", ssh.Marshal(payload))
	inTime := late.Stop()
	_, refused := errors.AsType[*ssh.OpenChannelError](err)
	switch {
	case err == nil && inTime:
		return newEnd(channel, requests)
	case err == nil:
		newEnd(channel, requests).abandon()
	case inTime && refused:
		reject(request, errNotServing)
	case inTime:
		reject(request, errAway)
	}
	return nil
}

// end is one side of a forward.
type end struct {
	ssh.Channel
	closed chan struct{} // It is closed when that side has closed the channel, or has gone.
}

func newEnd(channel ssh.Channel, requests <-chan *ssh.Request) *end {
	e := &end{Channel: channel, closed: make(chan struct{})}
	go func() {
		ssh.DiscardRequests(requests)
		close(e.closed)
	}()
	return e
}

func (e *end) abandon() {
	_ = e.Close()
	<-e.closed
}

// pass copies one direction of a guest's forward, and then passes on its end of
// file and its close. Whichever side stops reading, it is the guest that is dropped.
func (p *peer) pass(to *end, from io.Reader, fromClosed <-chan struct{}) {
	patience := p.server.limits.stall
	stalled := time.AfterFunc(patience, func() {
		p.conn.drop()
		_ = to.Close() // This ends the write, once that side confirms it.
	})
	buffer := make([]byte, copySize)
	for {
		stalled.Stop()
		n, err := from.Read(buffer)
		if err != nil {
			break
		}
		stalled.Reset(patience)
		_, _ = to.Write(buffer[:n]) // Once that side has closed, the rest is read and discarded.
	}
	_ = to.CloseWrite()
	<-fromClosed
	_ = to.Close()
}
