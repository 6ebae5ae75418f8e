// Package trailers owns crediting others in a commit: the user's own address, copying the
// Co-authored-by lines, and offering them while tted is git's editor.
package trailers

import (
	"strings"

	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/internal/text/trailer"
	"tted/keymap"
)

type trailers struct {
	*feature.Editor
	sending call.Handle // This keeps the host told of the address. It is nil until there is one.
	offer   *offer      // It is nil unless git started the editor.
}

// Register adds the copy-trailers and set-email actions, and the offer.
func Register(e *feature.Editor) {
	t := &trailers{Editor: e}
	e.Actions.Add(keymap.CopyTrailers, t.copyOrAdd)
	e.Actions.Add(keymap.SetEmail, func(*pane.Pane) { t.askAddress(t.Email) })
	e.Hooks.Start.Add(t.sendFirstAddress)
	e.Hooks.Start.Add(func() { t.offer = startOffer(e) })
	e.Hooks.Notes.Add(t.note)
}

func (t *trailers) sendFirstAddress() {
	if err := trailer.CheckAddress(t.Email); err != nil {
		t.Email = ""
		t.UI.Alert("email", "your address is not set: "+err.Error())
	}
	if t.Email != "" {
		t.send(func() {})
	}
}

// send calls done when the host first has the address.
func (t *trailers) send(done func()) {
	if t.sending != nil {
		t.sending.Cancel()
	}
	t.sending = t.Workspace.Call(api.AddressRequest(t.Email, func(err error) {
		if err != nil {
			t.UI.Mention("your address is not set: " + err.Error())
			return
		}
		done()
		done = func() {}
	}))
}

func (t *trailers) askAddress(start string) {
	prompt := &ui.Prompt{Label: "Your email", Hint: "for Co-authored-by; empty removes it", Accept: t.setAddress}
	prompt.Note = func(ui.Painter) string {
		if trailer.CheckAddress(strings.TrimSpace(prompt.Value())) != nil {
			return "as in ann@example.com"
		}
		return prompt.Hint
	}
	t.UI.Ask(prompt)
	prompt.Suggest(start)
}

func (t *trailers) setAddress(typed string) {
	address := strings.TrimSpace(typed)
	if err := trailer.CheckAddress(address); err != nil {
		t.UI.Complain("%v", err)
		return
	}
	t.Email = address
	t.UI.DropAlerts("email")
	t.send(func() {
		if address == "" {
			t.UI.Say("the host has forgotten your address")
		} else {
			t.UI.Say("commits can now credit you as %s", address)
		}
	})
}

func (t *trailers) copyOrAdd(p *pane.Pane) {
	if t.offer != nil && t.offer.message == p.Doc() {
		t.offer.accept(p)
		return
	}
	var authors []api.CoAuthor
	add := func(some []api.CoAuthor) { authors = append(authors, some...) }
	request := api.CoAuthors.Request(struct{}{}, add, func(err error) {
		if err != nil {
			t.UI.Complain("%v", err)
			return
		}
		lines, noAddress := api.Trailers(authors)
		if len(lines) > 0 {
			t.UI.Copy(ui.Clip{Text: strings.Join(lines, "\n") + "\n"})
		}
		report(t.UI, "copied", len(lines), noAddress)
	})
	request.Doing, request.Activity = "list the co-authors", "listing the co-authors"
	t.Workspace.Call(request)
}

// report says how many trailers were copied or added, and who is left out.
func report(u *ui.UI, did string, count int, noAddress []string) {
	missing := ""
	if len(noAddress) > 0 {
		missing = "no address is set for " + session.Listed(noAddress)
	}
	switch {
	case count == 0 && missing == "":
		u.Say("nobody else has uncommitted changes")
	case count == 0:
		u.Complain("%s; they can set one with set-email", missing)
	case missing == "":
		u.Say("%s %s", did, coAuthors(count))
	default:
		u.Say("%s %s; %s", did, coAuthors(count), missing)
	}
}
