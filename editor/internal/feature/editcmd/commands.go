// Package editcmd owns the actions that change text. It has package edit work out
// each at a pane's selections, and tells the user when one cannot be made.
package editcmd

import (
	"cmp"
	"errors"
	"iter"
	"unicode"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// textCommands carries out edits.
type textCommands struct {
	ui     *ui.UI
	closer autoCloser
}

// Register adds the actions that change text, and takes what is typed and pasted.
func Register(e *feature.Editor) {
	t := &textCommands{ui: e.UI, closer: autoCloser{on: e.AutoClose}}
	e.Type, e.Paste = t.Type, t.Paste
	e.Hooks.Progress.Add(func(d *doc.Doc) doc.Progress {
		return cmp.Or(d.Bulk().Progress(), d.Deletion().Progress(), d.History().Progress())
	})
	e.Hooks.Stop.Add(t.stopLongEdit)

	plain := func(change func(edit.Input) edit.Result) func(*pane.Pane) {
		return func(p *pane.Pane) { t.apply(p, change(input(p)), pane.Alone) }
	}
	erasing := func(g pane.Group, change func(edit.Input) edit.Result) func(*pane.Pane) {
		return func(p *pane.Pane) {
			in, g := input(p), g
			if in.Selecting() {
				g = pane.Alone
			}
			t.apply(p, change(in), g)
		}
	}
	along := func(reach edit.Motion) func(edit.Input) edit.Result {
		return func(in edit.Input) edit.Result { return edit.Erase(in, reach) }
	}
	e.Actions.Add(keymap.Newline, func(p *pane.Pane) { plain(t.closer.pairs(p).Newline)(p) })
	e.Actions.Add(keymap.Backspace, func(p *pane.Pane) { erasing(pane.Erasing, t.closer.pairs(p).Backspace)(p) })
	e.Actions.Add(keymap.Delete, erasing(pane.Deleting, along(motion.Right)))
	e.Actions.Add(keymap.DeleteWordLeft, plain(along(motion.WordLeft)))
	e.Actions.Add(keymap.DeleteWordRight, plain(along(motion.WordRight)))
	e.Actions.Add(keymap.AutoClose, t.toggleAutoClose)

	e.Actions.Add(keymap.Duplicate, plain(edit.Duplicate))
	e.Actions.Add(keymap.DropLines, plain(edit.DeleteLines))
	e.Actions.Add(keymap.LinesUp, plain(edit.LinesUp))
	e.Actions.Add(keymap.LinesDown, plain(edit.LinesDown))
	e.Actions.Add(keymap.Indent, t.indent)
	e.Actions.Add(keymap.Outdent, t.outdent)
	e.Actions.Add(keymap.Comment, t.comment)

	e.Actions.Add(keymap.Cut, t.cut)
	e.Actions.Add(keymap.Copy, t.copy)
	e.Actions.Add(keymap.Paste, t.paste)
	e.Actions.Add(keymap.CutToEnd, t.cutToEnd)
	e.Actions.Add(keymap.CutLines, t.cutLines)
	t.registerUndo(e)
}

func (t *textCommands) toggleAutoClose(*pane.Pane) {
	t.closer.on = !t.closer.on
	t.ui.Say("brackets and quotes %s", map[bool]string{true: "close as they are typed", false: "are typed as they are"}[t.closer.on])
}

func (t *textCommands) stopLongEdit(d *doc.Doc) {
	if made, total := d.Bulk().Made(); total > 0 {
		t.ui.Say("stopped after %d of %d changes; %s takes them back", made, total, t.ui.Hint(keymap.Undo))
	}
	if d.Deletion().Stop() {
		t.ui.Say("stopped before all of it was deleted; %s brings the rest back", t.ui.Hint(keymap.Undo))
	}
	d.Bulk().Stop()
	d.History().Stop()
}

// input returns what an edit starts from, if its result goes to apply. That finishes a long deletion.
func input(p *pane.Pane) edit.Input {
	in := p.Input()
	if !p.Doc().Editing() {
		in.MaxRuns = doc.MaxRuns
	}
	return in
}

func (t *textCommands) apply(p *pane.Pane, r edit.Result, g pane.Group) bool {
	err := p.Apply(r, g)
	Report(t.ui, err)
	if err == nil && !r.Rest.Empty() {
		p.Doc().Deletion().Start(r.Rest, func(err error) { Report(t.ui, err) })
	}
	return err == nil
}

// Report tells the user why an edit was not made, if it was not.
func Report(u *ui.UI, err error) {
	if errors.Is(err, doc.ErrBusy) {
		u.Complain("%v; wait for it, or press %s", err, u.Hint(keymap.Close))
	} else if err != nil {
		u.Complain("%v", err)
	}
}

// Type takes the text of one key.
func (t *textCommands) Type(p *pane.Pane, text string) {
	g := pane.InWord
	if r, _ := utf8.DecodeRuneInString(text); unicode.IsSpace(r) {
		g = pane.InGap
	}
	if p.Overwriting() {
		t.apply(p, edit.Overwrite(input(p), text), g)
		return
	}
	r, closers := t.closer.pairs(p).Type(input(p), text)
	applied := t.apply(p, r, g)
	if applied {
		t.closer.remember(p, closers)
	}
}

func (t *textCommands) indent(p *pane.Pane) {
	if in := p.Input(); in.Selecting() {
		t.editMargin(p, edit.Indent(in.Style.Indentation()))
	} else {
		t.apply(p, edit.Tab(in), pane.InGap)
	}
}

func (t *textCommands) outdent(p *pane.Pane) {
	t.editMargin(p, edit.Outdent(p.Doc().Indentation()))
}

func (t *textCommands) editMargin(p *pane.Pane, margin edit.Margin) {
	blocks := p.Input().Blocks()
	var size buffer.Offset
	for _, b := range blocks {
		from, to := b.Range(p.Text())
		size += to - from
	}
	p.Attach()
	p.Doc().Bulk().Start(doc.Plan{
		From: p.Doc().Snapshot(), Size: size, Was: p.Main(),
		Changes: func(r doc.JobInput) iter.Seq[buffer.Change] { return margin(r.Text, edit.Lines(r.Text, blocks)) },
		Done:    func(_ int, err error) { Report(t.ui, err) },
	})
}
