package language

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/internal/service/language/api"
)

// awaited is the request whose answer the user is waiting for.
type awaited struct {
	pending *Pending
	doing   string
	pane    *pane.Pane
	moves   int
}

// Await is Ask for an answer that moves the caret or opens a list. The last row says what
// is being done. A key or a click cancels it, so that a late answer never interrupts typing.
func (c *Client) Await(p *pane.Pane, r api.Request, doing string, done func(api.Answer)) {
	a := &c.awaited
	a.pending.Cancel()
	*a = awaited{doing: doing, pane: p, moves: p.Moves()}
	a.pending = c.Ask(p, r, done)
}

// AwaitList is Await for an answer that opens a list. Keys that are typed meanwhile are
// meant for that list, so they wait for it, and are dropped if it does not open.
func (c *Client) AwaitList(p *pane.Pane, r api.Request, doing string, open func(api.Answer)) {
	c.Await(p, r, doing, open)
	pending := c.awaited.pending
	ready := func() bool { return !pending.Active() || c.ui.Dialog() != nil }
	c.ui.TypeAhead().When(doing, ready, func() {
		if c.ui.Dialog() == nil {
			c.ui.Fail()
		}
	})
}

func (a *awaited) register(e *feature.Editor) {
	e.Hooks.Input.Add(func(msg tea.Msg, _ int, fresh bool) {
		// Esc is left to the Stop hook, so that it does nothing else.
		if key, _ := msg.(tea.KeyPressMsg); fresh && key.Code != tea.KeyEscape {
			a.pending.Cancel()
		}
	})
	e.Hooks.Stop.Add(func(*doc.Doc) { a.pending.Cancel() })
	e.Hooks.Settle.Add(func() {
		if a.pending.Active() && (e.Navigator.Pane() != a.pane || a.pane.Moves() != a.moves) {
			a.pending.Cancel()
		}
	})
	e.Hooks.Progress.Add(func(*doc.Doc) doc.Progress {
		if !a.pending.Active() || e.UI.Dialog() != nil {
			return doc.Progress{}
		}
		return doc.Progress{Text: a.doing}
	})
}
