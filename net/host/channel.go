package host

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"tted/net/internal/compat"
	"tted/net/internal/wire"
)

const (
	maxLinkDocuments = 240 // It leaves room for calls below wire.MaxChannels.

	askTime = 10 * time.Second // A channel has this long to say what it is for.
)

// quota counts things of one kind, up to its capacity. A nil one has no bound.
type quota chan struct{}

// take reports whether there was room for one more.
func (q quota) take() bool {
	select {
	case q <- struct{}{}:
		return true
	default:
		return q == nil
	}
}

func (q quota) give() {
	if q != nil {
		<-q
	}
}

// channels is what a link has open.
type channels struct {
	all, documents quota
	calls          map[string]quota // It has one for each service.
	// serving maps the number of each channel that is being served to a chan that is closed at its end.
	serving *sync.Map
}

func newChannels(services map[string]registered) channels {
	open := channels{make(quota, wire.MaxChannels), make(quota, maxLinkDocuments), map[string]quota{}, new(sync.Map)}
	for name, s := range services {
		open.calls[name] = make(quota, s.PerLink)
	}
	return open
}

// awaitEnds waits until the host has finished with those earlier channels that an Ask comes after.
func (open channels) awaitEnds(ctx context.Context, after []int, own int) {
	for _, number := range after {
		if ended, serving := open.serving.Load(number); serving && number < own {
			select {
			case <-ended.(chan struct{}):
			case <-ctx.Done():
			}
		}
	}
}

// channel is one whose Ask is being served.
type channel struct {
	peer *peer
	conn wire.Conn
	ctx  context.Context // It ends with the channel, or when the peer is dismissed.
	role wire.Role       // This is the peer's, as it was at the Ask.
}

var (
	errOneFile = errors.New("the host shares one file only; ask them to share its folder")
	errUnknown = errors.New("the host does not know that request; it may need to upgrade tted")
)

// acceptChannels serves a link's channels until it fails, and waits for them.
func (p *peer) acceptChannels(mux wire.Multiplexer) {
	var served sync.WaitGroup
	defer served.Wait()
	defer p.cancel()
	defer mux.Close()
	for number := 1; ; number++ {
		conn, err := mux.AcceptChannel()
		if err != nil {
			return
		}
		select {
		case p.channels.all <- struct{}{}:
			ended := make(chan struct{})
			p.channels.serving.Store(number, ended)
			served.Go(func() {
				defer close(ended)
				defer p.channels.serving.Delete(number)
				defer p.channels.all.give()
				p.serveChannel(conn, number)
			})
		default:
			receiveAsk(conn)
			refuse(conn, &wire.Bye{Reason: wire.Refused, Text: fmt.Sprintf("this link has %d channels, which is the limit; close some files", wire.MaxChannels)})
		}
	}
}

func receiveAsk(conn wire.Conn) *wire.Ask {
	defer time.AfterFunc(askTime, conn.Close).Stop()
	m, _ := conn.Recv(wire.Control) // After a failure, sending the refusal fails too.
	return m.Ask
}

func (p *peer) serveChannel(conn wire.Conn, number int) {
	defer conn.Close()
	err := p.answer(conn, number, receiveAsk(conn))
	if err == nil {
		return
	}
	bye, told := errors.AsType[*wire.Bye](err)
	if !told {
		bye = &wire.Bye{Reason: wire.Refused, Text: err.Error()}
	}
	refuse(conn, bye)
}

var errEnding = &wire.Bye{Text: "the link is ending"}

func (p *peer) answer(conn wire.Conn, number int, ask *wire.Ask) error {
	if ask == nil {
		return errUnknown
	}
	ctx, cancel := context.WithCancel(p.ctx)
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer cancel()
	watcher.Go(func() {
		wait(conn, ctx.Done())
		cancel()
	})
	p.channels.awaitEnds(ctx, ask.After, number)
	c := &channel{peer: p, conn: conn, ctx: ctx}
	err := c.serve(ask)
	if p.version < 3 && mayClear(err) {
		// The channel in the way may be one that the guest has just ended, as it cannot name those.
		select {
		case <-time.After(oldEndTime):
			err = c.serve(ask)
		case <-ctx.Done():
		}
	}
	return err
}

// oldEndTime is how long a channel that a version 2 guest has ended is given to finish.
const oldEndTime = 250 * time.Millisecond

// limitError is a refusal because too many channels of one kind are open.
type limitError struct{ error }

// mayClear reports whether a refusal would not have been made if another channel had ended first.
func mayClear(err error) bool {
	_, overLimit := errors.AsType[limitError](err)
	bye, told := errors.AsType[*wire.Bye](err)
	return overLimit || told && bye.Open != ""
}

// serve passes an Ask to its document or its service.
func (c *channel) serve(ask *wire.Ask) error {
	p := c.peer
	_, c.role = p.standing()
	old := compat.CallOf(*ask)
	switch {
	case c.role == wire.NoRole:
		return errEnding
	case ask.Call != nil:
		return c.serveCall(*ask.Call, false)
	case p.host.project.onLink != nil && !ask.Console && (ask.Doc != nil || old != nil): // Version 2 has it so.
		return errOneFile
	case old != nil:
		return c.serveCall(*old, true)
	case ask.Doc == nil:
		return errUnknown
	case !p.channels.documents.take():
		return limitError{fmt.Errorf("you have %d files open, which is the limit; close some", maxLinkDocuments)}
	}
	defer p.channels.documents.give()
	return p.host.project.serveDoc(c, *ask.Doc)
}
