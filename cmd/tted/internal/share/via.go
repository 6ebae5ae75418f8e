package share

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"tted/internal/forward"
	"tted/internal/openssh"
	"tted/internal/session"
)

// via is a machine that guests come through. Sharing.mu guards the fields that change.
type via struct {
	machine openssh.Machine
	cancel  context.CancelFunc
	done    chan struct{} // It is closed once the forward has been stopped.
	first   chan error    // It delivers the result of the first attempt.

	public publicMachine
	sshKey string // It is empty if plain ssh is not let in.
	state  forward.State
}

// forwardedListener is the near end of every forward.
type forwardedListener struct {
	address string
	sshKey  string // It is empty if plain ssh is not let in.
}

func (s *Sharing) listenForwarded() (forwardedListener, error) {
	l, err := net.Listen("tcp", loopback+":0")
	if err != nil {
		return forwardedListener{}, fmt.Errorf("cannot listen on loopback (%w); check that it is up", err)
	}
	plain, err := s.host.ShareForwarded(watchedListener{l, &s.forwarded})
	if err != nil {
		return forwardedListener{}, errors.Join(err, l.Close())
	}
	near := forwardedListener{address: l.Addr().String()}
	if s.opts.Headless && s.opts.SSH == "" {
		return near, plain.Close()
	}
	server, err := s.sshServer()
	if err != nil {
		return near, errors.Join(err, l.Close())
	}
	near.sshKey = server.PublicKey()
	s.editors.start(func(ctx context.Context) { server.Serve(ctx, plain) })
	return near, nil
}

// Connect starts the forward through Options.Via, and returns the result of the first attempt, during
// which ssh may ask questions on the terminal. After an error it goes on trying, until Close.
func (s *Sharing) Connect(ctx context.Context) error {
	machine, err := openssh.ParseMachine(s.opts.Via)
	if err != nil {
		return err
	}
	select {
	case err := <-s.startVia(machine, true).first:
		return err
	case <-ctx.Done():
		return fmt.Errorf("stopped while connecting to %s", machine.Address())
	}
}

// IsUnreachable reports whether an error of Connect means that the machine gave no
// answer. Unlike a refusal, that may pass by itself.
func IsUnreachable(err error) bool {
	failure, is := errors.AsType[*openssh.Failure](err)
	return is && failure.Cause == openssh.Unreachable
}

// SetVia starts going through a machine, with no questions on the terminal. An empty one stops it.
func (s *Sharing) SetVia(text string) error {
	if text == "" {
		s.stopVia()
		return nil
	}
	if !strings.Contains(text, "://") {
		text = "ssh://" + text
	}
	machine, err := openssh.ParseMachine(text)
	if err != nil {
		return err
	}
	if reach := s.Reach(); !reach.Up || reach.Via != urlOf(machine) {
		s.startVia(machine, false)
	}
	return nil
}

func urlOf(machine openssh.Machine) string { return "ssh://" + machine.String() }

func (s *Sharing) startVia(machine openssh.Machine, prompt bool) *via {
	ctx, cancel := context.WithCancel(s.forwards.ctx)
	v := &via{machine: machine, cancel: cancel, done: make(chan struct{}), first: make(chan error, 1)}
	var previous *via
	s.update(func() { previous, s.via, s.latestVia = s.latestVia, v, v })
	s.forwards.start(func(context.Context) {
		defer close(v.done)
		if previous != nil { // It may hold the very port that this one needs.
			previous.cancel()
			<-previous.done
		}
		s.keepForward(ctx, v, prompt)
	})
	return v
}

// stopVia listens where it did at the start, so it never opens what --via had kept closed.
func (s *Sharing) stopVia() {
	s.update(func() {
		if s.via != nil {
			s.via.cancel()
			s.via = nil
			s.moveListeners(s.opts.Via != "")
		}
	})
}

func (s *Sharing) moveListeners(local bool) {
	if err := errors.Join(s.listener.move(local), s.sshListener.move(local)); err != nil {
		s.host.Alert(fmt.Sprintf("cannot change where tted listens (%v); start it again to do that", err))
	}
}

// keepForward runs until the context ends.
func (s *Sharing) keepForward(ctx context.Context, v *via, prompt bool) {
	near, err := s.forwardedListener()
	if err != nil {
		s.onState(v, forward.State{Err: err})
		v.first <- err
		return
	}
	public := resolve(ctx, v.machine)
	s.update(func() { v.public, v.sshKey = public, near.sshKey })
	f := forward.Start(forward.Options{
		Machine: v.machine, Port: forward.PortFor([]byte(s.hostKey), s.host.ID()), Local: near.address, Prompt: prompt,
		OnChange: func(state forward.State) { s.onState(v, state) },
	})
	defer f.Stop()
	_, err = f.Wait(ctx)
	v.first <- err
	<-ctx.Done()
}

// onState takes a new state of the forward. The listeners withdraw only once it is up, so that
// a machine that does not work costs the host nothing.
func (s *Sharing) onState(v *via, state forward.State) {
	var was forward.State
	var isNew bool
	s.update(func() {
		was, v.state = v.state, state
		if state.Up && s.via == v {
			s.moveListeners(true)
			isNew, s.lastVia = s.lastVia != urlOf(v.machine), urlOf(v.machine)
		}
	})
	if isNew {
		s.forwards.start(func(context.Context) { saveLastVia(s.opts.Dirs, urlOf(v.machine)) })
	}
	s.logState(v.machine, was, state)
}

// logState leaves out a first attempt that fails, as Connect returns that.
func (s *Sharing) logState(machine openssh.Machine, was, now forward.State) {
	log, hasBeenUp := s.opts.Log, was.Port != 0
	switch {
	case now.Up && !was.Up:
		log.Info("the way in through " + machine.Address() + " is up")
	case !now.Up && hasBeenUp:
		log.Warn("the way in is down: " + now.Err.Error())
	}
	if now.Up && !hasBeenUp {
		for _, remark := range s.Reach().Remarks {
			log.Info(remark)
		}
	}
	if now.Up && hasBeenUp && now.Address() != was.Address() {
		// The invites themselves hold secrets, which do not belong in a log.
		log.Warn(fmt.Sprintf("the invites have changed: they now have %s in place of %s", now.Address(), was.Address()))
	}
}

// describe puts the forward in place of the direct route, from when it has first been up. While
// it is down after that, its invites stay, as they are the ones that will work again.
func (v *via) describe(r *route, reach *session.Reach) {
	reach.Via, reach.Up = urlOf(v.machine), v.state.Up
	if v.state.Err != nil {
		reach.Down = v.state.Err.Error()
	}
	if v.state.Port == 0 {
		return
	}
	middle := v.public.Machine
	reach.Summary, reach.Remarks = "These invites work from anywhere, through "+middle.Host, nil
	if isLoopback(middle.Host) && !v.public.proxied {
		reach.Summary = "These invites work only on this machine, as they go through " + middle.Host
	} else if a := parseAddress(middle.Host); a.ip.IsValid() && a.scope() != internet {
		reach.Summary = "These invites work for guests who can reach " + middle.Host
	}
	if !v.state.Up {
		reach.Summary = "These invites will work again once it is back"
	}
	if v.state.Relay {
		middle.User = forward.RelayUser
	} else if middle.User != "" {
		reach.Remarks = append(reach.Remarks, fmt.Sprintf("Guests log in there as %s, or put their own account in place of %[1]s@.", middle.User))
	}
	if v.public.proxied {
		reach.Remarks = append(reach.Remarks, "Your ssh config reaches it through a jump host or proxy. Guests may need the same in theirs.")
	}
	if v.state.Public {
		reach.Remarks = append(reach.Remarks, fmt.Sprintf("Its sshd has GatewayPorts yes, so anyone who can reach its port %d can knock.", v.state.Port))
	}
	*r = forwardedRoute(middle, v.state.Host, strconv.Itoa(v.state.Port), v.sshKey)
}
