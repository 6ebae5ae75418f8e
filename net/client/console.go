package client

import (
	"errors"

	"tted/internal/service/console/term"
	"tted/net/internal/link"
	"tted/net/internal/replica"
	"tted/net/internal/wire"
)

// console rides a channel to the host's run and shell. It asks for each update
// only once its owner has taken the last, so a slow one skips screens.
type console struct {
	*link.Channel
	view    term.View
	answers []term.Answer
	watch   term.Order
	start   term.Order // which waits for synced
	synced  *replica.Barrier
	early   []term.Order // given before the channel first opened
}

func newConsole(l *link.Link) *console {
	c := &console{watch: term.Order{Verb: term.Watch}}
	c.Channel = l.NewChannel(c)
	return c
}

func (c *console) Ask() wire.Ask { return wire.Ask{Console: true} }

func (c *console) Serve(conn *link.Conn, _ wire.Ask) error {
	c.Inbox.Do(func() {
		c.SetOnline(conn)
		c.view = term.View{}
		for _, o := range append([]term.Order{c.watch}, c.early...) {
			c.send(o)
		}
		c.early = nil
	})
	return conn.Pump(c.Ctx, c.Inbox, c)
}

func (c *console) Disconnected(error)     { c.view.Typists = nil }
func (c *console) OnEntries([]wire.Entry) {}

func (c *console) OnMessage(m wire.Message) {
	if m.Update == nil {
		return
	}
	if err := c.view.Take(m.Update); err != nil {
		c.Disconnect(err)
		return
	}
	for _, a := range m.Update.Answers {
		if a.Error != "" || link.ValidPath(a.Path) {
			c.answers = append(c.answers, a)
		}
	}
	c.Conn.Send(wire.Edits, wire.Message{Order: &term.Order{Verb: term.Next}})
}

func (c *console) opening() bool { return errors.Is(c.Err, link.ErrOpening) }

func (c *console) take() {
	c.Channel.Take()
	c.view.Missing = ""
	if !c.Online() && !c.opening() {
		c.view.Missing = "nothing can be run or watched now: " + c.Err.Error()
	}
	if c.synced == nil || !c.synced.Done(c.Link) {
		return
	}
	if missed := c.synced.Missed; missed != nil {
		c.refuse(c.start, "not run: "+missed.Error())
	} else {
		c.send(c.start)
	}
	c.synced = nil
}

func (c *console) refuse(o term.Order, why string) {
	c.answers = append(c.answers, term.Answer{Verb: o.Verb, Error: why})
	c.Inbox.Wake()
}

func (c *console) send(o term.Order) {
	switch {
	case c.Online() && c.Conn.HasRoom():
		c.Conn.Send(wire.Edits, wire.Message{Order: &o})
	case o.Verb == term.Watch:
	case c.opening() && len(c.early) < link.MaxOutgoing/2:
		c.early = append(c.early, o)
	default:
		c.refuse(o, "that was left out: the host is not answering")
	}
}

// Console returns the host's run and shell, as of the last PollConsole. Nothing is
// heard of them before the first call. Their text is not safe to print.
func (k *Link) Console() *term.View {
	if k.console == nil {
		k.console = newConsole(k.link)
		k.console.take()
	}
	return &k.console.view
}

// PollConsole brings Console up to date, and returns the answers to Commands.
func (k *Link) PollConsole() (answers []term.Answer) {
	k.Console()
	k.link.Take()
	k.console.take()
	answers, k.console.answers = k.console.answers, nil
	return answers
}

// Command sends an order about the run or the shell. One that starts a run goes once
// the host has the edits so far that are not held.
func (k *Link) Command(o term.Order) {
	k.Console()
	switch c := k.console; o.Verb {
	case term.Start, term.Restart:
		c.start, c.synced = o, k.files.NewBarrier()
		c.Inbox.Wake()
	case term.Watch:
		c.watch = o
		fallthrough
	default:
		c.send(o)
	}
}
