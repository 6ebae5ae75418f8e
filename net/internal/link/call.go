package link

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"tted/internal/service/call"
	"tted/internal/text/safe"
	"tted/net/internal/compat"
	"tted/net/internal/wire"
)

// maxUnapplied is how many answers of one call may wait for a poll. Past it, the host waits.
const maxUnapplied = 64

// EditsWait reports whether the host has the edits that were made before the wait began.
// Its error tells of those that the host will not get.
type EditsWait func() (done bool, missed error)

// Calls is a link's calls to services. It is a call.Caller.
type Calls struct {
	Link       *Link
	AfterEdits func() EditsWait

	open     []*openCall
	repeated []*repeatedCall
}

// Call starts one, which goes on in Take.
func (all *Calls) Call(r call.Request) call.Handle {
	if r.Repeated {
		return all.startRepeated(r)
	}
	return all.start(r)
}

func (all *Calls) start(r call.Request) *openCall {
	c := &openCall{calls: all, request: r}
	c.channel = all.Link.NewChannel(c)
	if r.AfterEdits {
		c.edits = all.AfterEdits()
	}
	all.open = append(all.open, c)
	all.Link.Inbox.Wake()
	return c
}

// Take runs the callbacks that are due, and starts the attempts that are.
func (all *Calls) Take() {
	all.repeat()
	for i := 0; i < len(all.open); i++ { // A callback may start another.
		all.open[i].take()
	}
	all.open = slices.DeleteFunc(all.open, func(c *openCall) bool { return c.over })
}

// openCall is one call, on a channel of its own.
type openCall struct {
	calls   *Calls
	channel *Channel
	request call.Request
	over    bool // It has had its last callback.

	edits    EditsWait // It is nil once the call need not wait.
	missed   error
	receiver call.Receiver // This is for the attempt that is under way.
	unsent   []*call.Payload
	held     []heldArgs
}

// heldArgs is arguments that wait for edits.
type heldArgs struct {
	args   *call.Payload
	edits  EditsWait
	failed func(error)
}

func (c *openCall) Cancel() {
	c.over = true
	c.channel.Stop(ErrClosed)
}

func (c *openCall) finish(why error) {
	if !c.over {
		c.Cancel()
		c.request.End(why, true)
	}
}

func (c *openCall) take() {
	l, ch := c.calls.Link, c.channel
	if c.edits != nil {
		if done, missed := c.edits(); done {
			c.edits, c.missed = nil, missed
		}
	}
	switch {
	case c.over:
	case !c.request.Lasting && !ch.Attempting && !l.Online():
		c.finish(l.OfflineError(c.request.Doing))
	case !ch.Attempting && l.Online() && c.hostLacksService():
		c.finish(errNoChannels)
	case c.edits == nil:
		was := ch.Err
		ch.Take()
		if ch.Ended {
			c.finish(ch.Err)
		} else if ch.Err != nil && !errors.Is(ch.Err, was) { // The link has gone down, or for another reason.
			c.request.End(ch.Err, false)
		}
	}
	c.sendHeld()
}

func (c *openCall) hostLacksService() bool {
	_, inOld := compat.AskOf(wire.ServiceCall{Service: c.request.Service})
	return c.calls.Link.Conn.Version < 3 && !inOld
}

func (c *openCall) Ask() wire.Ask {
	request := wire.ServiceCall{Service: c.request.Service}
	request.Args, c.receiver = c.request.Begin()
	if c.calls.Link.Conn.Version < 3 {
		old, _ := compat.AskOf(request)
		return old
	}
	return wire.Ask{Call: &request}
}

func (c *openCall) Serve(conn *Conn, _ wire.Ask) error {
	c.channel.Inbox.Do(func() {
		if c.over {
			return
		}
		c.channel.SetOnline(conn)
		for _, args := range c.unsent {
			c.Send(args)
		}
		c.unsent = nil
	})
	return conn.run(func() error { return c.receive(conn) }, conn.write, func() error {
		for {
			m, err := conn.Wire.Recv(wire.Control)
			if m.Bye != nil {
				return m.Bye
			}
			if err != nil {
				return err
			}
		}
	})
}

// receive takes answers until the last, or until the channel fails.
func (c *openCall) receive(conn *Conn) error {
	unapplied := make(chan struct{}, maxUnapplied)
	later := func(apply func()) {
		select {
		case unapplied <- struct{}{}:
			c.channel.Inbox.Do(func() {
				<-unapplied
				if !c.over {
					apply()
				}
			})
		case <-c.channel.Ctx.Done():
		}
	}
	for {
		m, err := conn.Wire.Recv(wire.Edits)
		if err != nil {
			return err
		}
		if m.Bye != nil {
			return m.Bye
		}
		if conn.Version < 3 {
			m = compat.FromOld(c.request.Service, m)
		}
		a := cmp.Or(m.Answer, new(wire.ServiceAnswer))
		var apply func()
		if a.Data != nil {
			apply, err = c.receiver(a.Data)
		}
		if apply != nil {
			later(apply)
		}
		if err != nil || a.End {
			later(func() { c.ended(a, err) })
			return nil //nolint:nilerr // The call has been given the error, and the channel has not failed.
		}
	}
}

// ended takes the service's last answer, or the one that its Receiver has refused.
func (c *openCall) ended(last *wire.ServiceAnswer, refused error) {
	if last.State != nil && last.State.Folder != nil {
		c.calls.Link.OnMessage(wire.Message{State: last.State})
	}
	var failure error
	if last.Error != "" {
		failure = errors.New(safe.Line(last.Error, wire.MaxText))
	}
	c.finish(cmp.Or(refused, failure, c.missed))
}

func (c *openCall) Disconnected(why error) {
	c.unsent = nil
	switch {
	case c.request.Lasting:
	case errors.Is(why, ErrLost):
		c.finish(fmt.Errorf("%w before the host had finished; %s again", why, c.request.Doing))
	default:
		c.finish(why)
	}
}

func (c *openCall) Send(args *call.Payload) bool {
	switch ch := c.channel; {
	case c.over:
		return false
	case ch.Online():
		m, known := wire.Message{Args: args}, true
		if ch.Conn.Version < 3 {
			m, known = compat.ToOld(c.request.Service, m)
		}
		if known && ch.Conn.HasRoom() {
			ch.Conn.Send(wire.Edits, m)
			return true
		}
	case (ch.Attempting || errors.Is(ch.Err, ErrOpening)) && len(c.unsent) < MaxOutgoing/2:
		c.unsent = append(c.unsent, args)
		return true
	}
	return false
}

var errUnsent = errors.New("the host is not answering")

func (c *openCall) SendAfterEdits(args *call.Payload, failed func(error)) {
	if c.over || len(c.held) == MaxOutgoing/2 {
		failed(errUnsent)
		return
	}
	c.held = append(c.held, heldArgs{args, c.calls.AfterEdits(), failed})
	c.channel.Inbox.Wake()
}

func (c *openCall) sendHeld() {
	for len(c.held) > 0 {
		next := c.held[0]
		done, err := next.edits()
		if !done {
			return
		}
		c.held = c.held[1:]
		if err == nil && !c.Send(next.args) {
			err = errUnsent
		}
		if err != nil {
			next.failed(err)
		}
	}
}
