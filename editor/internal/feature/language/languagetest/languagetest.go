// Package languagetest runs the features that use a language server against a host that the
// test plays. Only tests use it.
package languagetest

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/language"
	"tted/internal/service/call"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/ttf"
)

// Editor has a.txt open, in a trusted folder whose server for ".txt" is ready.
type Editor struct {
	*featuretest.Editor
	Client *language.Client
	// Role is the user's, and Calls is every request so far but Watch.
	Role  session.Role
	Calls []*Call

	watch *Call
	tb    testing.TB
}

// Call is a request that has reached the host.
type Call struct {
	call.Handle // Only Cancel is written.
	api.Request
	Service               string
	AfterEdits, Cancelled bool

	receiver call.Receiver
	end      func(error, bool)
}

// Cancel records that the caller has given up.
func (c *Call) Cancel() { c.Cancelled = true }

type workspace struct {
	*featuretest.Workspace
	editor *Editor
}

func (w workspace) Status() session.Status { return session.Status{Role: w.editor.Role} }

func (w workspace) Call(r call.Request) call.Handle {
	args, receiver := r.Begin()
	c := &Call{Service: r.Service, AfterEdits: r.AfterEdits, receiver: receiver, end: r.End}
	if r.Service == api.Watch.Name {
		w.editor.watch = c
		return c
	}
	request, err := call.Unpack[api.Request](args)
	if err != nil {
		w.editor.tb.Fatal(err)
	}
	c.Request = request
	w.editor.Calls = append(w.editor.Calls, c)
	return c
}

// New returns an editor with some features. The text is as for featuretest.New.
func New(tb testing.TB, text string, features ...func(*feature.Editor, *language.Client)) *Editor {
	e := &Editor{tb: tb, Role: session.Owner}
	e.Editor = featuretest.New(tb, text, func(editor *feature.Editor) {
		editor.Workspace = workspace{editor.Workspace.(*featuretest.Workspace), e}
		e.Client = language.NewClient(editor)
		for _, register := range features {
			register(editor, e.Client)
		}
	})
	e.Client.Watch()
	server := api.Server{Name: "txtls", Phase: api.Ready, Extensions: []string{".txt"}, CompleteAfter: ".", SignatureAfter: "(,"}
	e.Update(api.Update{State: &api.State{Permission: api.Trusted, Servers: []api.Server{server}}})
	return e
}

// Last returns the latest request, which must be of a kind.
func (e *Editor) Last(kind api.Kind) *Call {
	e.tb.Helper()
	if len(e.Calls) == 0 || e.Calls[len(e.Calls)-1].Kind != kind {
		e.tb.Fatalf("the last of %d requests is not of kind %d", len(e.Calls), kind)
	}
	return e.Calls[len(e.Calls)-1]
}

// Update sends an answer of Watch.
func (e *Editor) Update(update api.Update) {
	e.receive(e.watch, update)
	e.Poll()
}

// Cut ends the attempt of Watch, as when the link goes down.
func (e *Editor) Cut(why error) {
	e.watch.end(why, false)
	e.Poll()
}

// Answer sends the answers to a request, and ends it.
func (e *Editor) Answer(c *Call, answers ...api.Answer) {
	for _, answer := range answers {
		e.receive(c, answer)
	}
	e.Fail(c, nil)
}

// Fail ends a request with an error.
func (e *Editor) Fail(c *Call, err error) {
	if !c.Cancelled {
		c.end(err, true)
	}
	e.Poll()
}

func (e *Editor) receive(c *Call, answer any) {
	if c.Cancelled {
		return
	}
	apply, err := c.receiver(call.Pack(answer))
	if err != nil {
		c.end(err, true)
		c.Cancel()
	} else if apply != nil {
		apply()
	}
}

// Range returns the first occurrence of some text in a.txt as it is now.
func (e *Editor) Range(part string) api.Range {
	e.tb.Helper()
	text := e.File.Text()
	before, _, found := strings.Cut(text.Slice(0, text.Len()), part)
	if !found {
		e.tb.Fatalf("a.txt has no %q", part)
	}
	from := buffer.Offset(ttf.Count(before))
	seq, start := e.File.Anchor(text.ToModel(from))
	return api.Range{Seq: seq, From: start, To: text.ToModel(from + buffer.Offset(ttf.Count(part)))}
}
