package link

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"tted/internal/forward"
	"tted/internal/openssh"
)

const (
	staleTime  = 4 * time.Second  // A port may stay silent for this long after the login, if there are others to try.
	sweepEvery = 10 * time.Second // Each port takes a login, so while a host is absent its spare ports are tried this rarely.
)

var errSilent = errors.New("no answer")

// sshRoute is the way to a host through ssh. A host that forwards through an sshd moves
// to a spare port while a dead forward holds its own, and a guest follows it there.
type sshRoute struct {
	target target
	pinned bool                      // An invite says what the host's key is, so it is safe to look for it.
	last   atomic.Pointer[target]    // The host was last found here.
	swept  atomic.Pointer[time.Time] // The host was at none of its ports then, and has not been found since.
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
			r.swept.Store(nil)
			return secure, nil
		}
		first = cmp.Or(first, err)
		if ctx.Err() != nil || !r.mayBeElsewhere(err, interactive) {
			return nil, err
		}
	}
	// A host that comes back asks for the lowest of its ports first.
	r.last.Store(new(slices.MinFunc(candidates, func(a, b target) int { return cmp.Compare(a.address, b.address) })))
	r.swept.Store(new(time.Now()))
	return nil, first
}

// mayBeElsewhere reports whether the next port is worth a try after some failure.
func (r *sshRoute) mayBeElsewhere(err error, interactive bool) bool {
	failure, fromSSH := errors.AsType[*openssh.Failure](err)
	switch {
	case !fromSSH, failure.Cause == openssh.NoAnswer: // Something else holds this port.
		return true
	case failure.Cause == openssh.NoListener, failure.Cause == openssh.ForwardingOff: // A key may be allowed only some ports.
		swept := r.swept.Load()
		return interactive || swept == nil || time.Since(*swept) > sweepEvery
	default: // The login would fail again.
		return false
	}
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
	raw, err := t.startSSH(ctx, interactive, r.pinned, func() { limit.Reset(patience) })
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
		return nil, openssh.Failuref(openssh.NoAnswer, "the host at %s does not answer; it may be asleep or cut off, so try again when it is back", t.place())
	case ctx.Err() != nil:
		return nil, openssh.Explain(t.login(), []string{"the login timed out"}, interactive)
	}
	if failure := t.explain(raw, interactive); failure != nil {
		return nil, failure
	}
	return nil, t.notTtedError()
}
