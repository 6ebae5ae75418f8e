//go:build unix

package host

import (
	"errors"
	"os"
	"slices"
	"testing"

	"tted/internal/service/console/term"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

// operator is a caller's channel to the console.
type operator struct {
	wire.Conn
	tb testing.TB
}

func (c *rawLink) console() operator {
	o := operator{c.ask(wire.Ask{Console: true}), c.tb}
	o.until(func(*term.Update) bool { return true }) // it has its subscription
	return o
}

func (o operator) order(order term.Request) operator {
	testkit.Check(o.Send(wire.Edits, wire.Message{Order: &order}))
	return o
}

func (o operator) until(done func(*term.Update) bool) *term.Update {
	for {
		update := testkit.Must(o.Recv(wire.Edits)).Update
		o.order(term.Request{Verb: term.Next})
		if done(update) {
			return update
		}
	}
}

// refuses follows an order with one that always has an answer, so as not to wait in vain.
func (o operator) refuses(order term.Request, want string) {
	o.tb.Helper()
	var answers []term.Answer
	o.order(order).order(term.Request{Verb: term.Locate}).until(func(u *term.Update) bool {
		answers = append(answers, u.Answers...)
		return slices.ContainsFunc(u.Answers, func(a term.Answer) bool { return a.Verb == term.Locate })
	})
	testkit.WantError(o.tb, errors.New(answers[0].Error), want)
}

func TestTheHostRefusesOrdersWithoutTheRight(t *testing.T) {
	t.Setenv("SHELL", "/bin/sh")
	t.Setenv("HOME", t.TempDir())
	e := unopened(t, "a", "a")
	e.opts.Run = "echo x > ran"
	e.open()
	ownerLink, editor, viewer := e.ownerLink(), e.editor(), e.viewer()
	owner, guest, watcher := ownerLink.console(), editor.console(), viewer.console()
	site, wrong := editor.welcome.Site, "echo x > wrong\r"
	grant := term.Request{Verb: term.Grant, Site: site, On: true}
	guest.refuses(term.Request{Verb: term.StartShell}, "only the host")
	owner.order(term.Request{Verb: term.StartShell}).until(func(u *term.Update) bool { return u.State.Shell })
	for _, o := range []operator{guest, watcher} {
		o.refuses(term.Request{Verb: term.Type, Text: wrong}, "only watch")
		o.refuses(term.Request{Verb: term.Paste, Text: wrong}, "only watch")
		o.refuses(term.Request{Verb: term.SetCommand, Text: wrong}, "only the host")
		o.refuses(grant, "only the host")
	}
	watcher.refuses(term.Request{Verb: term.Start}, "only view")
	owner.refuses(term.Request{Verb: term.Grant, Site: viewer.welcome.Site, On: true}, "who may edit")

	typed := func(o operator, name string) {
		o.order(term.Request{Verb: term.Type, Text: "echo x > " + name + "\r"})
		eventually(t, name, func() bool { _, err := os.Stat(e.abs(name)); return err == nil })
	}
	owner.order(grant).until(func(u *term.Update) bool { return u.State.Typists != nil })
	typed(guest, "granted")
	command(ownerLink, wire.Command{Verb: wire.SetRole, Who: uint32(site), Role: wire.Viewer})
	owner.until(func(u *term.Update) bool { return u.State.Typists == nil })
	guest.refuses(term.Request{Verb: term.Type, Text: wrong}, "only watch")
	guest.refuses(term.Request{Verb: term.Restart}, "only view")
	typed(owner, "last")
	e.holds("wrong", "")
	e.holds("ran", "")
}

func TestARunSavesNothingWhileAFileHasAClash(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "a", "sub/b", "x = 1")
	e.opts.Run = "true"
	e.open()
	ownerLink, guest := e.ownerLink(), e.editor()
	guest.open("a").add("1")
	guest.open("sub/b").add("0")
	e.write("sub/b", "x = 2")
	ownerLink.hears(t, "sub/b: a change to b on disk is in a clash")
	run := guest.console().order(term.Request{Verb: term.Start}).until(func(u *term.Update) bool { return u.State.Run.Phase > term.Running })
	testkit.WantError(t, errors.New(run.State.Run.Why), "sub/b has a clash")
	e.holds("a", "a")
}
