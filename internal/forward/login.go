package forward

import (
	"context"
	"slices"
	"time"

	"tted/internal/openssh"
)

const (
	loginTime  = 20 * time.Second // It bounds a login that cannot prompt.
	bannerTime = 2 * time.Second  // It is how long a relay's banner may lag behind ssh's log.
)

// settings override what else in the user's config would get in the way of a lasting forward.
var settings = []string{
	"ControlPersist=no", "ForwardAgent=no", "ForwardX11=no", "ExitOnForwardFailure=no",
	"UpdateHostKeys=no", // With "ask", ssh could prompt after the login.
	"ConnectTimeout=10",
	"ServerAliveInterval=3", "ServerAliveCountMax=3", // A silent machine is given up after 12 s.
}

// login is one ssh that has logged in to the machine.
type login struct {
	machine  Machine
	prompted bool
	process  *openssh.Process
	heard    *events
	ctx      context.Context // It ends when ssh does, or the forward is stopped.
}

// logIn runs ssh, and waits until it has logged in. The port is that of a forward among the arguments, or 0.
func logIn(ctx context.Context, m Machine, prompt bool, port int, args []string) (*login, *openssh.Failure) {
	args = slices.Concat([]string{"-N"}, args, openssh.Options(settings...), openssh.Overrides(ctx), logArgs)
	l := &login{machine: m, prompted: prompt, heard: newEvents(port)}
	cmd := openssh.Command(prompt, append(args, m.Args()...)...)
	cmd.Stdout, cmd.Stderr = &l.heard.log, &l.heard.stderr
	var err error
	l.process, err = openssh.Start(cmd)
	if err != nil {
		return nil, &openssh.Failure{Cause: openssh.NoSSH, Text: err.Error()}
	}
	var cancel context.CancelFunc
	l.ctx, cancel = context.WithCancel(ctx)
	go func() {
		<-l.process.Done()
		cancel()
	}()
	var tooLong <-chan time.Time
	if !prompt { // A password takes as long as it takes.
		tooLong = time.After(loginTime)
	}
	select {
	case <-l.heard.loggedIn:
		return l, nil
	case <-l.ctx.Done():
		l.process.Stop()
		return nil, l.explainLogin()
	case <-tooLong:
		l.process.Stop()
		return nil, openssh.Explain(m, []string{"the login timed out"}, prompt)
	}
}

// explainLogin says why an ssh that has ended did not log in.
func (l *login) explainLogin() *openssh.Failure {
	failure := openssh.Explain(l.machine, l.heard.complaints(), l.prompted)
	if failure.Cause != openssh.KeyRefused || !l.heard.isRelay.Load() {
		return failure
	}
	if reason := l.heard.keyRefusal.Load(); reason != nil {
		return openssh.Failuref(failure.Cause, "the relay %s refused your key: %s", l.machine.Address(), *reason)
	}
	next := "ask its owner to add your public key to its --authorized-keys file"
	if !l.prompted {
		next += ", or use ssh-add if the key has a passphrase"
	}
	return openssh.Failuref(failure.Cause, "the relay %s refused your key; %s", l.machine.Address(), next)
}

// destination returns the Host and Relay of the forward's state. Any machine can print a
// relay's banner, so that counts only if ssh says that it is talking to a relay.
func (l *login) destination() (State, *openssh.Failure) {
	if !l.heard.isRelay.Load() {
		return State{Host: Loopback}, nil
	}
	select {
	case <-l.heard.named:
		return State{Host: *l.heard.name.Load(), Relay: true}, nil
	case <-time.After(bannerTime):
		l.process.Stop()
		return State{}, openssh.Failuref(openssh.KeyRefused, "the relay %s gave you no name; log in as any user but %s, or else upgrade tted", l.machine.Address(), RelayUser)
	case <-l.ctx.Done():
		return State{}, l.explainEnd()
	}
}

// explainEnd says why a login has ended.
func (l *login) explainEnd() *openssh.Failure {
	l.process.Stop()
	return openssh.Failuref(openssh.Unreachable, "lost the connection to %s; if it does not come back, check your network and that machine", l.machine.Address())
}

// explainRefusal ends the login, and says why none of some ports could be forwarded.
func (l *login) explainRefusal(relay bool, ports []int) *openssh.Failure {
	ended := l.ctx.Err() != nil
	l.process.Stop() // All of the log has been read after this.
	switch machine := l.machine.Address(); {
	case ended:
		return l.explainEnd()
	case relay:
		return openssh.Failuref(openssh.PortTaken, "your address at the relay %s is taken, or not allowed; stop any other tted that shares this through it, or ask its owner about its limits and your key's permitlisten", machine)
	case l.heard.disabled.Load():
		return openssh.Failuref(openssh.ForwardingOff, "forwarding is turned off for you at %s; ask its owner for AllowTcpForwarding yes, and for port-forwarding among your key's options", machine)
	case l.heard.restricted.Load():
		return openssh.Failuref(openssh.ForwardingOff, "forwarding of port %d is turned off for you at %s; ask its owner to allow %s:%[1]d in PermitListen, or in your key's permitlisten", ports[0], machine, Loopback)
	default:
		return openssh.Failuref(openssh.PortTaken, "ports %d to %d are taken at %s; stop what listens there, such as an earlier tted or its sshd, or use another machine", slices.Min(ports), slices.Max(ports), machine)
	}
}
