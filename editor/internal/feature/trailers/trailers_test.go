package trailers

import (
	"context"
	"slices"
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/keymap"
)

// host answers each call at once, and records the addresses that it is given.
type host struct {
	session.Workspace
	call.Handle
	addresses []string
}

var authors = []api.CoAuthor{{Name: "bob\nAcked-by: x", Address: "b@x"}, {Name: "cy"}, {Name: "di", Address: "d@x>\nAcked-by: x"}}

const bob = "Co-authored-by: bob Acked-by: x <b@x>"

func (*host) FindCoAuthors(context.Context) ([]api.CoAuthor, error) { return authors, nil }

func (*host) Cancel() {}

func (h *host) Call(r call.Request) call.Handle {
	args, receive := r.Begin()
	if r.Service == api.SetAddress.Name {
		h.addresses = append(h.addresses, testkit.Must(call.Unpack[string](args)))
	} else {
		testkit.Must(receive(call.Pack(authors)))()
	}
	r.End(nil, true)
	return h
}

func start(t *testing.T, name, text, email string) (*featuretest.Editor, *host) {
	h := new(host)
	e := featuretest.New(t, text, Register, func(e *feature.Editor) {
		h.Workspace = e.Workspace
		e.Workspace, e.Email = h, email
	})
	e.File.State.File = name
	e.Poll()
	for _, hook := range e.Hooks.Start {
		hook()
	}
	return e.Settle(), h
}

func TestCopying(t *testing.T) {
	e, _ := start(t, "a.txt", "|", "")
	e.Run(keymap.CopyTrailers).WantShown("copied 1 co-author; no address is set for cy, di")
	e.WantText("|")
	if got := e.UI.Clip().Text; got != bob+"\n" {
		t.Errorf("copied %q", got)
	}
}

func TestOnlyValidAddressesAreSent(t *testing.T) {
	e, h := start(t, "a.txt", "|", "a@b\nc")
	e.WantShown("your address is not set")
	e.Run(keymap.SetEmail).Keys("a <b@c>\n").WantShown("cannot hold")
	e.Run(keymap.SetEmail).Keys(" a@b \n").WantShown("credit you as a@b")
	if !slices.Equal(h.addresses, []string{"a@b"}) {
		t.Errorf("sent %q", h.addresses)
	}
}

func TestTheOfferLeavesTheCaretAndAddsOnce(t *testing.T) {
	for before, after := range map[string]string{
		"|\n# help\n":    "|\n\n" + bob + "\n# help\n",
		"Né|\n# help\n":  "Né|\n\n" + bob + "\n# help\n",
		"Fix\n# he|lp\n": "Fix\n\n" + bob + "\n# he|lp\n",
	} {
		e, _ := start(t, "COMMIT_EDITMSG", before, "")
		e.WantShown("adds 1 co-author")
		e.WantText(before)
		if e.UI.Dialog() != nil {
			t.Error("the offer takes the keys")
		}
		e.Run(keymap.CopyTrailers, keymap.CopyTrailers).WantText(after)
	}
}
