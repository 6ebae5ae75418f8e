package host

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net"

	"tted/net/internal/gate"
)

// ShareForwarded adds a listener at the near end of a forward, to a Host that is shared.
// Its guests have no known address, so none of them is slowed for what another does.
//
// Those who speak SSH come out of the listener that it returns, which is for an
// sshd.Server to serve. Close that listener to refuse them. Both end when l or the Host is closed.
func (h *Host) ShareForwarded(l net.Listener) (ssh net.Listener, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.access == nil || h.closing {
		return nil, errors.New("the host is closed, or is not shared")
	}
	splitter, serverTLS := gate.Split(l), h.access.serverTLS
	h.workers.Go(func() { splitter.Run(h.ctx) })
	h.workers.Go(func() { h.acceptGuests(splitter.TLS(), serverTLS) })
	return splitter.SSH(), nil
}

// Tunnelled wraps a listener that a tunnel leads to, for Share or for an sshd.Server.
// Connections from this machine then count as forwarded, as with ShareForwarded.
func Tunnelled(l net.Listener) net.Listener { return gate.Tunnelled(l) }

// ID names the host's key together with what it shares. It is no secret, and stays the
// same after a restart and after the invites are renewed. It is empty before Share.
func (h *Host) ID() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.access == nil {
		return ""
	}
	sum := sha256.Sum256([]byte("tted id 1\n" + h.access.own.String() + "\n" + h.access.Doc))
	return hex.EncodeToString(sum[:16])
}
