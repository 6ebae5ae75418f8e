package language

import (
	"context"
	"errors"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/internal/service/call"
	"tted/internal/service/language/api"
	"tted/internal/session"
)

// maxAnswers bounds how many answers to one request are added up, so that no host can fill the memory.
const maxAnswers = 256

const (
	topic  = "language" // This is the topic of the alert for a long error.
	oneRow = 78         // A message of this length fits on the last row of a usual terminal.
)

var (
	errNotAtHost = errors.New("no language server sees this text, as it is not a file of the project")
	errTooLong   = errors.New("the host's answer is too long")
)

// Pending is a request that has yet to be answered. A nil one may be cancelled too.
type Pending struct {
	handle  call.Handle
	mark    *doc.Mark // It holds the request's range until the request is sent.
	answer  api.Answer
	answers int
	err     error
	done    func(api.Answer, error) // It is nil once the request is over.
}

// Active reports whether the callback is still to come.
func (p *Pending) Active() bool { return p != nil && p.done != nil }

// Cancel stops the host's work. No callback follows.
func (p *Pending) Cancel() {
	if !p.Active() {
		return
	}
	p.end()
	if p.handle != nil {
		p.handle.Cancel()
	}
}

func (p *Pending) end() {
	p.done = nil
	if p.mark != nil {
		p.mark.Release()
	}
}

func (p *Pending) finish() {
	if done := p.done; done != nil {
		p.end()
		done(p.answer, p.err)
	}
}

// add joins one more answer to those so far.
func (p *Pending) add(more api.Answer) {
	p.answers++
	if p.answers == 1 {
		p.answer = more
		return
	}
	a := &p.answer
	a.Places = append(a.Places, more.Places...)
	a.Symbols = append(a.Symbols, more.Symbols...)
	a.Completions = append(a.Completions, more.Completions...)
	a.Actions = append(a.Actions, more.Actions...)
	a.Diagnostics = append(a.Diagnostics, more.Diagnostics...)
	a.Text += more.Text
	a.Incomplete, a.Cut = a.Incomplete || more.Incomplete, a.Cut || more.Cut
	if more.Signature != nil {
		a.Signature = more.Signature
	}
	if more.Receipt != nil {
		a.Receipt = more.Receipt
	}
}

// Ask is for an action that the user chose. It sends a request as Send does, but first asks
// the owner for trust if that is needed. It shows any error, and calls done only with an answer.
func (c *Client) Ask(p *pane.Pane, r api.Request, done func(api.Answer)) *Pending {
	pending := &Pending{done: func(answer api.Answer, err error) {
		c.ui.DropAlerts(topic)
		switch {
		case err == nil:
			done(answer)
		case errors.Is(err, context.Canceled):
		case len(err.Error()) > oneRow: // An alert wraps, so the advice at its end is not cut off.
			c.ui.AlertError(topic, err)
		default:
			c.ui.Complain("%v", err)
		}
	}}
	if p != nil {
		if _, ok := c.Path(p.Doc()); !ok && !aboutExternal(p, r.Kind) {
			pending.err = errNotAtHost
			pending.finish()
			return pending
		}
	}
	c.WithTrust(func() {
		if pending.Active() {
			c.start(pending, p, r)
		}
	}, pending.Cancel)
	return pending
}

// Send sends a request once the host has the user's edits so far. It asks and shows nothing.
//
// It fills in the request's Path from the pane, and At from its caret. For api.Actions, At and To
// are the ends of the selection. For an external text, it fills in Line and Column. A pane may be nil. Done is called once,
// with all the answers added up, after the documents have been polled. If the request cannot
// be sent at all, that happens before Send returns.
func (c *Client) Send(p *pane.Pane, r api.Request, done func(api.Answer, error)) *Pending {
	pending := &Pending{done: done}
	c.start(pending, p, r)
	return pending
}

func (c *Client) start(pending *Pending, p *pane.Pane, r api.Request) {
	var versions session.Versioned
	r.Private = c.IsOwner()
	if aboutExternal(p, r.Kind) {
		line := p.Text().LineOf(p.Caret())
		r.Path, _ = doc.ExternalName(p.Doc().Status().Path)
		r.External, r.Line, r.Column = true, line+1, int(p.Caret()-p.Text().LineStart(line))+1
	} else if p != nil {
		var shared, versioned bool
		r.Path, shared = c.Path(p.Doc())
		versions, versioned = p.Doc().Session().(session.Versioned)
		if !shared || !versioned {
			pending.err = errNotAtHost
			pending.finish()
			return
		}
		pending.mark = p.Doc().Mark(rangeOf(p, r.Kind))
	}

	spec, calling := specOf(r.Kind), true
	received := 0 // Only the call's own goroutine uses this.
	receiver := spec.Receive(func(answer api.Answer) (func(), error) {
		received++
		if received > maxAnswers {
			return nil, errTooLong
		}
		return func() { pending.add(answer) }, nil
	})
	pending.handle = c.workspace.Call(call.Request{
		Service: spec.Name, Doing: "ask the language server", Activity: "asking the language server", AfterEdits: p != nil || r.OnSave,
		Begin: func() (*call.Payload, call.Receiver) {
			if versions != nil { // Only now are the user's edits numbered.
				r.At.Seq, r.At.Pos = versions.Anchor(pending.mark.Get().Anchor)
				r.To.Seq, r.To.Pos = versions.Anchor(pending.mark.Get().Caret)
			}
			return call.Pack(r), receiver
		},
		End: func(err error, _ bool) {
			pending.err = err
			if calling {
				pending.finish()
			} else {
				c.finished = append(c.finished, pending)
			}
		},
	})
	calling = false
}

// aboutExternal reports whether a request is one that the host can answer for a pane's external text.
func aboutExternal(p *pane.Pane, kind api.Kind) bool {
	return p != nil && p.Doc().External() && kind.WorksInExternal()
}

// rangeOf returns what a request is about, with its start as the anchor.
func rangeOf(p *pane.Pane, kind api.Kind) buffer.Selection {
	main := p.Main()
	if kind == api.Actions {
		return buffer.Selection{Anchor: min(main.Anchor, main.Caret), Caret: max(main.Anchor, main.Caret)}
	}
	return buffer.Selection{Anchor: main.Caret, Caret: main.Caret}
}

func specOf(kind api.Kind) call.Spec[api.Request, api.Answer] {
	switch {
	case kind >= api.Trust:
		return api.Manage
	case kind >= api.Rename:
		return api.Change
	}
	return api.Query
}

// deliver runs the callbacks of the calls that have ended.
func (c *Client) deliver() {
	finished := c.finished
	c.finished = nil
	for _, pending := range finished {
		pending.finish()
	}
}

// Locate returns where a range from the host lies in a document now, as model positions.
func Locate(d *doc.Doc, r api.Range) (buffer.Selection, session.Located) {
	versions, ok := d.Session().(session.Versioned)
	if !ok {
		return buffer.Selection{}, session.TooOld
	}
	from, to, state := versions.Locate(r.Seq, r.From, r.To)
	return buffer.Selection{Anchor: from, Caret: to}, state
}
