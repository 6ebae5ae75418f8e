package relay

import (
	"errors"
	"math"

	"golang.org/x/crypto/ssh"

	"tted/internal/text/safe"
)

var (
	errGuestHosts = errors.New("guest cannot host")
	errBadPort    = errors.New("it needs a port from 1 to 65535")
	errMayNotBind = errors.New("permitlisten= does not allow that port")
)

// forwardRequest is the payload of tcpip-forward and cancel-tcpip-forward (RFC 4254, 7.1).
type forwardRequest struct {
	Bind string
	Port uint32
}

// serveRequests answers a peer's global requests, and unregisters its hosts when it leaves.
func (p *peer) serveRequests(requests <-chan *ssh.Request) {
	hosts := map[forwardRequest]*host{}
	for request := range requests {
		var forward forwardRequest
		valid := ssh.Unmarshal(request.Payload, &forward) == nil
		granted := false
		switch {
		case valid && request.Type == "tcpip-forward":
			h, err := p.register(forward)
			if err != nil {
				p.refuseForward(err)
				break
			}
			hosts[forward], granted = h, true
		case valid && request.Type == "cancel-tcpip-forward" && hosts[forward] != nil:
			p.unregister(hosts[forward])
			delete(hosts, forward)
			granted = true
		}
		_ = request.Reply(granted, nil)
	}
	for _, h := range hosts {
		p.unregister(h)
	}
}

func (p *peer) register(forward forwardRequest) (*host, error) {
	if p.key == nil {
		return nil, errGuestHosts
	}
	// A connection that ssh shares may be older than the key's removal.
	grant, err := p.server.config.Authorize(p.key, p.conn.from.Addr())
	switch {
	case err != nil:
		return nil, err
	case forward.Port == 0 || forward.Port > math.MaxUint16:
		return nil, errBadPort
	case !grant.MayListen(forward.Bind, forward.Port):
		return nil, errMayNotBind
	}
	h := &host{address: address{nameOf(p.key), forward.Port}, bind: forward.Bind, peer: p}
	registry := p.server.registry
	holder, err := registry.addHost(h)
	if holder != nil && holder.peer != p && !holder.peer.alive() {
		holder.peer.conn.drop()
		registry.removeHost(holder)
		_, err = registry.addHost(h)
	}
	if err != nil {
		return nil, err
	}
	p.count(&p.hosts, 1)
	p.conn.visit.Admitted()
	p.logHost("a host arrived", h)
	return h, nil
}

func (p *peer) unregister(h *host) {
	p.server.registry.removeHost(h)
	p.count(&p.hosts, -1)
	p.logHost("a host left", h)
}

func (p *peer) logHost(message string, h *host) {
	p.server.config.Log.Info(message, "key", ssh.FingerprintSHA256(p.key), "port", h.address.port, "from", p.conn.from)
}

// refuseForward logs why a forward is refused, and tells someone who tried to host as guest.
func (p *peer) refuseForward(why error) {
	p.server.logRefusal("refused a forward", "from", p.conn.from, "why", safe.Line(why.Error(), 200))
	if p.key != nil {
		return
	}
	// The refusal has no room for a reason, and the library can send no other message. OpenSSH
	// rejects this channel, and prints the first 100 bytes of its path as it does so.
	notice := struct{ Path, Reserved string }{Path: "(tted relay: guest cannot host; log in under any other name, with a listed key)"}
	if _, _, err := p.ssh.OpenChannel("forwarded-streamlocal@openssh.com", ssh.Marshal(notice)); err == nil {
		p.conn.drop() // Nothing would read that channel.
	}
}
