package forward

import (
	"context"
	"time"

	"tted/internal/openssh"
)

const (
	probeTime = 2 * time.Second // It is how long a probe may take to come back through the forward.

	// Waits between requests for the stable port while a spare one is in use. They double.
	firstReclaimWait = 500 * time.Millisecond
	lastReclaimWait  = 30 * time.Second
)

// attempt logs in and keeps a forward until the connection or the context ends. It
// calls up each time that guests get a new address.
func attempt(ctx context.Context, opts Options, prompt bool, up func(State)) *openssh.Failure {
	if !canMultiplex {
		return attemptAlone(ctx, opts, prompt, up)
	}
	l, failure := logInAsMaster(ctx, opts.Machine, prompt)
	if failure != nil {
		return failure
	}
	defer l.close()
	state, failure := l.destination()
	if failure != nil {
		return failure
	}
	ports := Ports(opts.Port)
	if state.Relay { // A relay replaces a stale forward by itself.
		ports = ports[:1]
	}
	for _, port := range ports {
		if l.listen(state.Relay, port, opts.Local) {
			state.Up, state.Port, state.Public = true, port, l.heard.public.Load()
			break
		}
	}
	if !state.Up {
		return l.explainRefusal(state.Relay, ports)
	}
	up(state)
	if state.Port != opts.Port && l.reclaim(opts.Port, opts.Local) {
		state.Port = opts.Port // The spare port stays open, for the invites that name it.
		up(state)
	}
	<-l.ctx.Done()
	return l.explainEnd()
}

// listen asks the machine to forward a port, and reports whether guests now get through it.
func (l *master) listen(relay bool, port int, local string) bool {
	spec := forwardSpec(relay, port, local)
	if !l.request(l.ctx, "-O", "forward", "-R", spec) {
		return false
	}
	l.awaitAnswer()
	// With GatewayPorts yes, sshd also calls it a success if it gets the port for IPv6 alone.
	if l.heard.public.Load() && !l.probe(port) {
		l.request(l.ctx, "-O", "cancel", "-R", spec)
		return false
	}
	return true
}

// awaitAnswer waits until the log has been read as far as the last forward that was granted.
func (l *master) awaitAnswer() {
	select {
	case <-l.heard.granted:
	case <-time.After(probeTime):
	case <-l.ctx.Done():
	}
}

// probe connects to a port through the machine. It reports false if something other than
// this forward takes the connection, and true if this one does or the key may not connect.
func (l *master) probe(port int) bool {
	ctx, cancel := context.WithTimeout(l.ctx, probeTime)
	ended := make(chan struct{})
	defer func() {
		cancel()
		<-ended
	}()
	l.heard.probing.Store(int64(port))
	select {
	case <-l.heard.probed: // This is left from an earlier probe.
	default:
	}
	go func() {
		defer close(ended)
		l.request(ctx, "-W", State{Host: Loopback, Port: port}.Address())
	}()
	select {
	case <-l.heard.probed:
		return true
	case <-ctx.Done():
		return false
	}
}

// reclaim asks for a port until it gets it, or the login ends. An sshd may hold the port
// for a connection that is dead. A probe makes it write to that connection, which often ends it.
func (l *master) reclaim(port int, local string) bool {
	for wait := firstReclaimWait; ; wait = min(2*wait, lastReclaimWait) {
		l.probe(port)
		if l.listen(false, port, local) {
			return true
		}
		select {
		case <-time.After(wait):
		case <-l.ctx.Done():
			return false
		}
	}
}

// forwardSpec returns the argument of ssh's -R.
func forwardSpec(relay bool, port int, local string) string {
	listen := State{Host: Loopback, Port: port}
	if relay {
		listen.Host = "localhost"
	}
	return listen.Address() + ":" + local
}

// attemptAlone is attempt for an ssh that has no ControlMaster, as on Windows. Each port
// then takes a login, and a spare port is kept for as long as its login lasts.
func attemptAlone(ctx context.Context, opts Options, prompt bool, up func(State)) (failure *openssh.Failure) {
	ports := Ports(opts.Port)
	for _, port := range ports {
		spec := forwardSpec(false, port, opts.Local)
		args := append(openssh.Options("ControlPath=none", "ClearAllForwardings=no"), "-R", spec)
		var l *login
		l, failure = logIn(ctx, opts.Machine, prompt, port, args)
		if failure != nil {
			return failure
		}
		var state State
		state, failure = l.destination()
		if failure != nil {
			return failure
		}
		select {
		case <-l.heard.granted:
			state.Up, state.Port, state.Public = true, port, l.heard.public.Load()
			up(state)
			<-l.ctx.Done()
		case <-l.heard.refused:
		case <-l.ctx.Done():
		}
		failure = l.explainRefusal(state.Relay, ports)
		if failure.Cause != openssh.PortTaken || state.Relay {
			break
		}
	}
	return failure
}
