package editcmd

import (
	"strings"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/ui"
	"tted/keymap"
	"tted/ttf"
)

type span struct{ from, to buffer.Offset }

// copySpans puts some stretches of text on the clipboard, or with more, adds them to
// what is there. It reports whether it did.
func (t *textCommands) copySpans(text *buffer.Buffer, spans []span, lines, more bool) bool {
	clip := ui.Clip{Lines: lines}
	if more {
		clip.Text = t.ui.Clip().Text
	}
	size := len(clip.Text)
	for _, s := range spans {
		size += int(s.to - s.from)
	}
	if size > doc.MaxEdit {
		t.ui.Complain("that is over the limit of %d MiB; take it in parts", doc.MaxEdit>>20)
		return false
	}
	share := t.ui.Loop().Quota()
	if err := share.Hold(quota.Clipboard, size); err != nil {
		t.ui.Complain("copying that would be %v", err)
		return false
	}
	defer func() { share.Note(quota.Clipboard, t.ui.Clip().Size()) }()
	parts := make([]string, len(spans))
	for i, s := range spans {
		parts[i] = text.Slice(s.from, s.to)
		if lines && (s.from == s.to || text.LineStart(text.LineOf(s.to)) != s.to) {
			parts[i] += "\n"
		}
	}
	clip.Text += strings.Join(parts, ui.When(!lines, "\n"))
	if clip.Text == "" {
		return false
	}
	if len(parts) > 1 && !more && !lines {
		clip.Parts = parts
	}
	t.ui.Copy(clip)
	return true
}

func (t *textCommands) copyLines(in edit.Input, more bool) bool {
	var all []span
	for _, b := range in.Blocks() {
		from, to := b.Range(in.Text)
		all = append(all, span{from, to})
	}
	return t.copySpans(in.Text, all, true, more)
}

// copySelected takes the selected text or, if there is none, the carets' lines.
func (t *textCommands) copySelected(in edit.Input) bool {
	if !in.Selecting() {
		return t.copyLines(in, false)
	}
	all := make([]span, len(in.Selections))
	for i, sel := range in.Selections {
		all[i].from, all[i].to = edit.Range(in.Text, sel)
	}
	return t.copySpans(in.Text, all, false, false)
}

func (t *textCommands) copy(p *pane.Pane) {
	t.ui.Say("copied")
	copied := t.copySelected(p.Input())
	if copied && p.Marking() {
		p.Deselect()
	}
}

func (t *textCommands) cut(p *pane.Pane) {
	in := input(p)
	copied := t.copySelected(in)
	if copied && in.Selecting() {
		t.apply(p, edit.Insert(in, ""), pane.Alone)
	} else if copied {
		t.apply(p, edit.DeleteLines(in), pane.Alone)
	}
}

func (t *textCommands) cutLines(p *pane.Pane) {
	in := input(p)
	copied := t.copyLines(in, t.ui.Repeats(keymap.CutLines))
	if copied {
		t.apply(p, edit.DeleteLines(in), pane.Alone)
	}
}

func (t *textCommands) cutToEnd(p *pane.Pane) {
	p.Deselect()
	in := p.Input()
	reach := func(text *buffer.Buffer, at buffer.Offset) buffer.Offset {
		return max(motion.End(text, at), motion.Right(text, at))
	}
	var all []span
	var reached buffer.Offset
	for _, sel := range in.Selections {
		at := in.Text.ToView(sel.Caret)
		all = append(all, span{max(at, reached), reach(in.Text, at)})
		reached = reach(in.Text, at)
	}
	copied := t.copySpans(in.Text, all, false, t.ui.Repeats(keymap.CutToEnd))
	if copied {
		t.apply(p, edit.Erase(in, reach), pane.Alone)
	}
}

func (t *textCommands) paste(p *pane.Pane) {
	in, clip := input(p), t.ui.Clip()
	switch {
	case clip.Text == "":
		t.ui.Decline("nothing has been copied here; your terminal's own paste key works too")
	case len(clip.Parts) == len(in.Selections):
		t.apply(p, edit.Distribute(in, clip.Parts), pane.Alone)
	case !t.fits(in, clip.Text):
	case clip.Lines && !in.Selecting():
		t.apply(p, edit.InsertAbove(in, clip.Text), pane.Alone)
	default:
		t.apply(p, edit.Insert(in, clip.Text), pane.Alone)
	}
}

// fits reports whether text may go in at every selection, and complains if not.
func (t *textCommands) fits(in edit.Input, text string) bool {
	fits := len(text) <= doc.MaxEdit/len(in.Selections)
	if !fits {
		t.ui.Complain("%v", doc.ErrLongPaste)
	}
	return fits
}

// Paste inserts bytes from outside, such as the terminal's paste, as they are.
func (t *textCommands) Paste(p *pane.Pane, text string) {
	if in := input(p); t.fits(in, text) {
		t.apply(p, edit.Insert(in, string(ttf.FromUTF8([]byte(edit.PlainBreaks(text))))), pane.Alone)
	}
}
