// Package complete owns what helps as the user types: the popup of completions, from a
// language server or from the file's words, and the signature of the function being called.
package complete

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
	"tted/internal/service/language/api"
	"tted/keymap"
)

// completer decides when the popup and the signature open and close.
type completer struct {
	*feature.Editor
	client    *language.Client
	popup     *popup     // It is nil while closed.
	signature *signature // It is nil while closed.
	// waiting holds answers about edits that have yet to arrive. Each reports whether it is done.
	waiting []func() bool
}

// Register adds completion and signature help. It must come after the feature that sets Type.
func Register(e *feature.Editor, client *language.Client) {
	c := &completer{Editor: e, client: client}
	typeText := e.Type
	e.Type = func(p *pane.Pane, text string) {
		edits := p.Doc().OwnEdits()
		typeText(p, text)
		if p.Doc().OwnEdits() != edits {
			c.typed(p, text)
		}
	}
	e.Actions.Add(keymap.Complete, c.complete, action.NeedsFile)
	e.Actions.Add(keymap.Signature, func(p *pane.Pane) {
		client.WithTrust(func() { c.openSignature(p, true) }, func() {})
	}, action.NeedsFile)
	e.Hooks.Settle.Add(c.settle)
	e.Hooks.TypingEnded.Add(c.close)
	e.Hooks.TypingEnded.Add(c.closeSignature)
}

// retype replaces the word before each caret, and reports whether it could.
func (c *completer) retype(p *pane.Pane, old, text string) bool {
	if err := p.Apply(edit.Retype(p.Input(), old, text), pane.Alone); err != nil {
		editcmd.Report(c.UI, err)
		return false
	}
	for _, hook := range c.Hooks.Completed {
		hook(old, text)
	}
	return true
}

func (c *completer) focused(p *pane.Pane) bool {
	return p == c.Navigator.Pane() && c.UI.Dialog() == nil && !c.Panel.Focused()
}

// server returns the server that can answer for a pane now, or nil. A macro gets none, since
// it must do the same each time that it plays.
func (c *completer) server(p *pane.Pane) *api.Server {
	if c.InMacro || p.Doc().Status().Holding {
		return nil
	}
	return c.client.Running(p.Doc())
}

// quoted reports whether a word that starts at a position is in a comment or a string.
// The colours of what has just been typed come late, so the character before it counts too.
func quoted(p *pane.Pane, start buffer.Offset) bool {
	before := p.Text().Slice(start-1, start)
	return start < p.Caret() && p.Quoted(start) || before != "" && before != "\n" && p.Quoted(start-1)
}

// typed opens what a key's text sets off.
func (c *completer) typed(p *pane.Pane, text string) {
	server := c.server(p)
	if server == nil || p.Overwriting() || p.Doc().Language().Prose() {
		return
	}
	start := wordStart(p)
	if quoted(p, start) {
		return
	}
	if strings.Contains(server.SignatureAfter, text) && c.signature == nil {
		c.openSignature(p, false)
	}
	first, _ := utf8.DecodeRuneInString(p.Text().Slice(start, start+1))
	switch {
	case start < p.Caret():
		if c.popup == nil && !unicode.IsDigit(first) {
			c.open(p, false).useServer("")
		}
	case strings.TrimSpace(text) != "" && strings.Contains(server.CompleteAfter, text):
		c.open(p, false).useServer(text)
	}
}

// complete is the action. It never asks for trust, since words need none.
func (c *completer) complete(p *pane.Pane) {
	if c.server(p) != nil {
		p.Deselect()
		c.open(p, true).useServer("")
		return
	}
	choices := words(p)
	switch len(choices) {
	case 0:
		c.UI.Decline("no word here to complete from")
	case 1:
		stem := p.Text().Slice(wordStart(p), p.Caret())
		c.retype(p, stem, choices[0].Label)
	default:
		p.Deselect()
		o := c.open(p, true)
		o.offer(choices)
		o.moved = true // It opens with the key, so the very next key can answer it.
	}
}

// words returns the file's words that go on from the one at the caret, the nearest first.
func words(p *pane.Pane) (choices []*choice) {
	stem, endings := motion.Completions(p.Text(), p.Caret())
	for _, ending := range endings {
		choices = append(choices, &choice{Completion: api.Completion{Label: stem + ending, Edit: api.Edit{Text: stem + ending}}})
	}
	return choices
}

func (c *completer) settle() {
	if c.popup != nil && !c.popup.follow() {
		c.close()
	}
	waiting := c.waiting
	c.waiting = nil
	for _, try := range waiting {
		if !try() {
			c.waiting = append(c.waiting, try)
		}
	}
	if c.popup != nil {
		c.popup.askServer()
	}
	if c.signature != nil && !c.signature.follow() {
		c.closeSignature()
	}
}
