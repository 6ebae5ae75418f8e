package vim

import (
	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/layout"
	core "tted/editor/internal/text/vim"
	"tted/internal/session"
	"tted/keymap"
)

// view is the pane that has the keys, as the machine sees it. It implements core.Editor.
type view struct {
	owner *modes
	pane  *pane.Pane

	quiet    bool     // Select is a correction, and not a move of the user's.
	typed    bool     // Keys have typed text since the popups were last told to close.
	stepOpen bool     // Edits join one step of undo.
	deferred []func() // These effects wait until the machine has finished its turn.

	indentation *edit.Indentation // This is nil until the machine asks for it in this turn.
}

func (v *view) Text() *buffer.Buffer { return v.pane.Text() }
func (v *view) Marks() *core.Marks   { return v.owner.marksOf(v.pane.Doc()) }
func (v *view) Caret() buffer.Offset { return v.pane.Cursor() }

// Indentation is worked out once in a turn, since that reads the text and a block asks for each row.
func (v *view) Indentation() edit.Indentation {
	if v.indentation == nil {
		indentation := v.pane.Doc().Indentation()
		v.indentation = &indentation
	}
	return *v.indentation
}

func (v *view) Window() (top, bottom int) {
	top, bottom = v.pane.View().Lines()
	if text := v.Text(); bottom > top && text.LineStart(bottom) == text.Len() {
		bottom-- // Nothing follows the final line break.
	}
	return top, bottom
}

// lastCharacter returns the start of the character that ends at a position.
func lastCharacter(p *pane.Pane, end buffer.Offset) buffer.Offset {
	start, _ := layout.Around(p.Text(), end-1)
	return start
}

func (v *view) Select(carets []core.Selection) {
	p, main := v.pane, carets[0]
	if len(carets) == 1 && main.From == main.To && main.Caret == p.Caret() && v.keepsCarets() {
		p.UnpinCursor()
		if !v.quiet && p.Leader() == 0 { // A command that leaves the caret where it is does not end a follow.
			p.Attach()
		}
		return
	}
	carets = carets[:min(len(carets), session.MaxCarets)]
	sels := make([]buffer.Selection, len(carets))
	for i, c := range carets {
		switch {
		case c.From == c.To:
			sels[i] = edit.Select(p.Text(), c.Caret, c.Caret)
		case c.Caret == c.From && c.To > c.From+1:
			sels[i] = edit.Select(p.Text(), c.To, c.From)
		default:
			sels[i] = edit.Select(p.Text(), c.From, c.To)
		}
	}
	if v.quiet {
		p.Adjust(sels, 0)
	} else {
		p.PlaceAll(sels, 0)
	}
	p.PinCursor(main.Caret)
}

// keepsCarets reports whether the pane's selections stay when the machine puts the caret where it is.
// Among deleted text, the caret's own place keeps the user's letters apart from a partner's. An insert
// also keeps the carets and selections that the editor's own actions have made.
func (v *view) keepsCarets() bool {
	from, to := v.pane.Selected()
	return from == to && len(v.pane.Selections()) == 1 || v.typed && v.owner.machine.Mode().IsTyping()
}

func (v *view) Apply(changes []buffer.Change) bool {
	if len(changes) == 0 {
		return true
	}
	d, u := v.pane.Doc(), v.owner.editor.UI
	size := 0
	for _, c := range changes {
		size += len(c.Text)
	}
	if size > doc.MaxEdit {
		u.Complain("that is over the limit of %d MiB for one edit", doc.MaxEdit>>20)
		return false
	}
	v.pane.Attach()
	v.beginUndoStep()
	was := v.caretAfterUndo(changes[0].From)
	err := d.Apply(d.Text().Plan(d.Session().Site(), changes...), edit.Select(d.Text(), was, was), false)
	editcmd.Report(u, err)
	return err == nil
}

// caretAfterUndo returns where undoing a change leaves the caret: where the command started, or at
// the change's start if that is before it. A change to the caret's whole line keeps its column.
func (v *view) caretAfterUndo(changeStart buffer.Offset) buffer.Offset {
	text, caret := v.Text(), v.Caret()
	if changeStart == text.LineStart(text.LineOf(caret)) && !v.owner.machine.Mode().IsVisual() {
		return caret
	}
	return min(caret, changeStart)
}

func (v *view) beginUndoStep() {
	if !v.stepOpen {
		v.stepOpen = true
		v.pane.Doc().History().BeginGroup()
	}
}

func (v *view) EndUndoStep() {
	if v.stepOpen {
		v.stepOpen = false
		v.pane.Doc().History().EndGroup()
	}
}

var typingActions = map[core.Key]keymap.Action{
	core.Enter: keymap.Newline, core.Tab: keymap.Indent, core.Backspace: keymap.Backspace, core.Delete: keymap.Delete,
}

// Type leaves Enter, Tab and Backspace to Vim's own rules in a text that is not code. Neovim too
// indents by the language only where it knows one.
func (v *view) Type(key core.Key) bool {
	e := v.owner.editor
	name, isAction := typingActions[key]
	if isAction && v.pane.Doc().Language().Prose() && len(v.pane.Selections()) == 1 {
		v.endTyping()
		return false
	}
	v.beginUndoStep()
	v.typed = true
	v.pane.UnpinCursor()
	if isAction {
		e.Do(name)
	} else {
		e.Type(v.pane, string(rune(key)))
	}
	return true
}

// endTyping closes the popups that typing has opened.
func (v *view) endTyping() {
	if !v.typed {
		return
	}
	v.typed = false
	for _, hook := range v.owner.editor.Hooks.TypingEnded {
		hook()
	}
}
