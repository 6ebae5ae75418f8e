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

// settings override whatever in the user's config would get in the way.
var settings = []string{
	"LogLevel=DEBUG1", "ControlPersist=no", "RemoteCommand=none", "RequestTTY=no", "PermitLocalCommand=no",
	"ForwardAgent=no", "ForwardX11=no", "ExitOnForwardFailure=no",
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
	args = slices.Concat([]string{"-N"}, args, openssh.Options(settings...), logArgs)
	// An ssh older than 8.7 refuses this setting.
	foreground := openssh.Options("ForkAfterAuthentication=no")
	if openssh.Succeeds(ctx, openssh.Command(false, append(foreground, "-V")...)) {
		args = append(args, foreground...)
	}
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
		return nil, openssh.Explain(m, l.heard.complaints(), prompt)
	case <-tooLong:
		l.process.Stop()
		return nil, openssh.Explain(m, []string{"the login timed out"}, prompt)
	}
}

// destination returns the Host and Relay of the forward's state. Any machine can print a
// relay's banner, so that counts only if ssh says that it is talking to a relay.
func (l *login) destination() State {
	if l.heard.isRelay.Load() {
		select {
		case <-l.heard.named:
			return State{Host: *l.heard.name.Load(), Relay: true}
		case <-time.After(bannerTime):
		case <-l.ctx.Done():
		}
	}
	return State{Host: Loopback}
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
		return openssh.Failuref(openssh.PortTaken, "your address at the relay %s is taken, or the relay is full; stop any other tted that shares this through it, or ask its owner", machine)
	case l.heard.disabled.Load():
		return openssh.Failuref(openssh.ForwardingOff, "forwarding is turned off for you at %s; ask its owner for AllowTcpForwarding yes, and for port-forwarding among your key's options", machine)
	case l.heard.restricted.Load():
		return openssh.Failuref(openssh.ForwardingOff, "forwarding of port %d is turned off for you at %s; ask its owner to allow %s:%[1]d in PermitListen, or in your key's permitlisten", ports[0], machine, Loopback)
	default:
		return openssh.Failuref(openssh.PortTaken, "ports %d to %d are taken at %s; stop what listens there, such as an earlier tted or its sshd, or use another machine", slices.Min(ports), slices.Max(ports), machine)
	}
}
