package host

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
	"tted/net/internal/compat"
	"tted/net/internal/wire"
)

const defaultPerLink = 4

// registered is a service, with the count of its calls on all links.
type registered struct {
	service.Service
	running quota // It is nil if there is no bound.
}

func (h *Host) register(services ...service.Service) {
	for _, s := range services {
		s.PerLink = cmp.Or(s.PerLink, defaultPerLink)
		r := registered{Service: s}
		if s.PerHost > 0 {
			r.running = make(quota, s.PerHost)
		}
		h.services[s.Name] = r
	}
}

// callStream is the host's end of a call. It is a service.Stream.
type callStream struct {
	*channel
	service string
	old     bool // The guest asked as version 2 does, and is answered so.
}

// serveCall is the one place that holds a call to its service's policy. An error goes to
// the guest as a Bye.
func (c *channel) serveCall(request wire.ServiceCall, old bool) error {
	s, known := c.peer.host.services[request.Service]
	switch {
	case !known:
		return errUnknown
	case c.role < s.Role && s.Role == session.Owner:
		return errors.New("only the host can do that")
	case c.role < s.Role:
		return errors.New("you can only view; ask the host for the edit invite")
	}
	perLink := c.peer.channels.calls[s.Name]
	if !perLink.take() {
		return limitError{fmt.Errorf("you have too many %s running, as the limit is %d; stop one", s.Calls, s.PerLink)}
	}
	defer perLink.give()
	if !s.running.take() {
		return limitError{fmt.Errorf("the host has %d %s running, which is the limit; try again soon", s.PerHost, s.Calls)}
	}
	stream := callStream{c, s.Name, old}
	err := s.Serve(c.ctx, request.Args, stream)
	s.running.give()
	if _, refused := errors.AsType[service.Refusal](err); refused {
		return errors.New(stream.Redact(err))
	}
	stream.end(err)
	return nil
}

func (s callStream) Caller() service.Person {
	name, role := s.peer.standing()
	return service.Person{Site: s.peer.Site, Name: name, Role: role}
}

func (s callStream) Redact(err error) string {
	switch {
	case err == nil:
		return ""
	case s.role == wire.Owner:
		return err.Error()
	}
	return s.peer.host.redact(err.Error())
}

func (s callStream) Send(answer *call.Payload) bool { return s.send(wire.ServiceAnswer{Data: answer}) }

// send fails once the peer has been dismissed.
func (s callStream) send(answer wire.ServiceAnswer) bool {
	m, wanted := wire.Message{Answer: &answer}, true
	if s.old {
		m, wanted = compat.ToOld(s.service, m)
	}
	_, role := s.peer.standing()
	return role != wire.NoRole && (!wanted || s.conn.Send(wire.Edits, m) == nil)
}

func (s callStream) Receive() (*call.Payload, bool) {
	for {
		m, err := s.conn.Recv(wire.Edits)
		if _, role := s.peer.standing(); err != nil || role == wire.NoRole {
			return nil, false
		}
		if args := compat.FromOld(s.service, m).Args; args != nil {
			return args, true
		}
	}
}

// end sends the last answer, and lets the guest read it. A call that was cut off has none,
// since the guest would take it for finished.
func (s callStream) end(failure error) {
	if s.ctx.Err() != nil {
		return
	}
	h := s.peer.host
	h.mu.Lock()
	state := s.peer.state()
	h.mu.Unlock()
	if s.send(wire.ServiceAnswer{End: true, Error: s.Redact(failure), State: &state}) {
		select {
		case <-s.ctx.Done():
		case <-time.After(askTime):
		}
	}
}
