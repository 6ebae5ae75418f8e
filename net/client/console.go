package client

import (
	"errors"

	"tted/internal/service/console/term"
	"tted/net/internal/wire"
)

// console rides a channel to the host's run and shell. It asks for each update
// only once its owner has taken the last, so a slow one skips screens.
type console struct {
	*channel
	view    term.View
	answers []term.Answer
	watch   term.Order
	start   term.Order // which waits for synced
	synced  *syncing
	early   []term.Order // given before the channel first opened
}

func newConsole(l *link) *console {
	c := &console{watch: term.Order{Verb: term.Watch}}
	c.channel = l.newChannel(c)
	return c
}

func (c *console) ask() wire.Ask { return wire.Ask{Console: true} }

func (c *console) ride(conn *connection, _ wire.Ask) error {
	c.inbox.do(func() {
		c.up(conn)
		c.view = term.View{}
		for _, o := range append([]term.Order{c.watch}, c.early...) {
			c.send(o)
		}
		c.early = nil
	})
	return conn.pump(c.ctx, c.inbox, c)
}

func (c *console) unlinked(error)         { c.view.Typists = nil }
func (c *console) onEntries([]wire.Entry) {}

func (c *console) onMessage(m wire.Message) {
	if m.Update == nil {
		return
	}
	if err := c.view.Take(m.Update); err != nil {
		c.hangUp(err)
		return
	}
	for _, a := range m.Update.Answers {
		if a.Error != "" || validPath(a.Path) {
			c.answers = append(c.answers, a)
		}
	}
	c.conn.send(wire.Edits, wire.Message{Order: &term.Order{Verb: term.Next}})
}

func (c *console) opening() bool { return errors.Is(c.trouble, errOpening) }

func (c *console) take() {
	c.channel.take()
	c.view.Missing = ""
	if !c.online() && !c.opening() {
		c.view.Missing = "nothing can be run or watched now: " + c.trouble.Error()
	}
	if c.synced == nil || !c.synced.done(c.link) {
		return
	}
	if missed := c.synced.missed; missed != nil {
		c.refuse(c.start, "not run: "+missed.Error())
	} else {
		c.send(c.start)
	}
	c.synced = nil
}

func (c *console) refuse(o term.Order, why string) {
	c.answers = append(c.answers, term.Answer{Verb: o.Verb, Error: why})
	c.inbox.wake()
}

func (c *console) send(o term.Order) {
	switch {
	case c.online() && len(c.conn.out) < maxOutgoing-1:
		c.conn.send(wire.Edits, wire.Message{Order: &o})
	case o.Verb == term.Watch:
	case c.opening() && len(c.early) < maxOutgoing/2:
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
	k.link.take()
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
		docs := k.files.docs()
		if k.only != nil {
			docs = []*document{k.only.doc}
		}
		c.start, c.synced = o, newSyncing(c.inbox, docs)
		c.inbox.wake()
	case term.Watch:
		c.watch = o
		fallthrough
	default:
		c.send(o)
	}
}
