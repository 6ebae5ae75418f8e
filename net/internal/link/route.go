package link

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"tted/internal/forward"
	"tted/internal/openssh"
)

// staleTime is how long a port may stay silent after the login, if there are others to try.
const staleTime = 4 * time.Second

var errSilent = errors.New("no answer")

// sshRoute is the way to a host through ssh. A host that forwards through an sshd moves
// to a spare port while a dead forward holds its own, and a guest follows it there.
type sshRoute struct {
	target target
	pinned bool                   // An invite says what the host's key is, so it is safe to look for it.
	last   atomic.Pointer[target] // The host was last found here.
}

// candidates returns where the host may be, the likeliest first.
func (r *sshRoute) candidates() []target {
	first := r.target
	if last := r.last.Load(); last != nil {
		first = *last
	}
	host, portText, _ := net.SplitHostPort(first.address)
	if !r.pinned || host != forward.Loopback && host != "localhost" {
		return []target{first}
	}
	port, _ := strconv.Atoi(portText)
	var all []target
	for _, port := range forward.Ports(port) {
		first.address = net.JoinHostPort(host, strconv.Itoa(port))
		all = append(all, first)
	}
	return all
}

// handshake tries each candidate. If the host is at none, the error is that of the first.
func (r *sshRoute) handshake(ctx context.Context, config *tls.Config, interactive bool) (*tls.Conn, error) {
	candidates, patience := r.candidates(), handshakeTime
	if len(candidates) > 1 {
		patience = staleTime
	}
	var first error
	for _, t := range candidates {
		secure, err := r.try(ctx, t, config, interactive, patience)
		if err == nil {
			r.last.Store(&t)
			return secure, nil
		}
		if first == nil {
			first = err
		}
		// A key may be allowed some of the ports only, but a failed login would fail again.
		cause, fromSSH := causeOf(err)
		if ctx.Err() != nil || fromSSH && cause != openssh.NoListener && cause != openssh.ForwardingOff {
			return nil, err
		}
	}
	return nil, first
}

// try waits for the host's answer for as long as patience after the login.
func (r *sshRoute) try(outer context.Context, t target, config *tls.Config, interactive bool, patience time.Duration) (*tls.Conn, error) {
	ctx, cancel := context.WithCancelCause(outer)
	defer cancel(nil)
	limit := time.AfterFunc(handshakeTime, func() { cancel(errSilent) })
	defer limit.Stop()
	if interactive { // A password takes as long as it takes.
		limit.Stop()
	}
	raw, err := t.startSSH(interactive, r.pinned, func() { limit.Reset(patience) })
	if err != nil {
		return nil, err
	}
	secure := tls.Client(raw, config)
	err = secure.HandshakeContext(ctx)
	if err == nil {
		return secure, nil
	}
	raw.awaitComplaint(ctx, err)
	_ = raw.Close()
	switch {
	case errors.Is(err, errUntrusted):
		return nil, err
	case outer.Err() != nil:
		return nil, fmt.Errorf("no tted host answered at %s: %w", t.place(), context.Cause(outer))
	case ctx.Err() != nil && raw.log.LoggedIn():
		return nil, openssh.Failuref(openssh.NoListener, "the host at %s does not answer; it may be asleep or cut off, so try again when it is back", t.place())
	case ctx.Err() != nil:
		return nil, openssh.Explain(t.login(), []string{"the login timed out"}, interactive)
	}
	if failure := t.explain(raw, interactive); failure != nil {
		return nil, failure
	}
	return nil, t.notTtedError()
}
