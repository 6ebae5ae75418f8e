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

type stretch struct{ from, to buffer.Offset }

// keep puts some stretches of text on the clipboard, or with more, adds them to
// what is there. It reports whether it did.
func (t *Typist) keep(text *buffer.Buffer, stretches []stretch, lines, more bool) bool {
	clip := ui.Clip{Lines: lines}
	if more {
		clip.Text = t.desk.Clip().Text
	}
	size := len(clip.Text)
	for _, s := range stretches {
		size += int(s.to - s.from)
	}
	if size > doc.MaxEdit {
		t.desk.Complain("that is over the limit of %d MiB; take it in parts", doc.MaxEdit>>20)
		return false
	}
	share := t.desk.Loop().Quota()
	if err := share.Hold(quota.Clipboard, size); err != nil {
		t.desk.Complain("copying that would be %v", err)
		return false
	}
	defer func() { share.Note(quota.Clipboard, t.desk.Clip().Size()) }()
	parts := make([]string, len(stretches))
	for i, s := range stretches {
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
	t.desk.Copy(clip)
	return true
}

func (t *Typist) keepLines(in edit.Input, more bool) bool {
	var all []stretch
	for _, b := range in.Blocks() {
		from, to := b.Range(in.Text)
		all = append(all, stretch{from, to})
	}
	return t.keep(in.Text, all, true, more)
}

// keepSelected takes the selected text or, if there is none, the carets' lines.
func (t *Typist) keepSelected(in edit.Input) bool {
	if !in.Selecting() {
		return t.keepLines(in, false)
	}
	all := make([]stretch, len(in.Selections))
	for i, sel := range in.Selections {
		all[i].from, all[i].to = edit.Range(in.Text, sel)
	}
	return t.keep(in.Text, all, false, false)
}

func (t *Typist) copy(p *pane.Pane) {
	t.desk.Say("copied")
	kept := t.keepSelected(p.Input())
	if kept && p.Marking() {
		p.Deselect()
	}
}

func (t *Typist) cut(p *pane.Pane) {
	in := p.Input()
	kept := t.keepSelected(in)
	if kept && in.Selecting() {
		t.apply(p, edit.Insert(in, ""), pane.Alone)
	} else if kept {
		t.apply(p, edit.DeleteLines(in), pane.Alone)
	}
}

func (t *Typist) cutLines(p *pane.Pane) {
	in := p.Input()
	kept := t.keepLines(in, t.desk.Repeats(keymap.CutLines))
	if kept {
		t.apply(p, edit.DeleteLines(in), pane.Alone)
	}
}

func (t *Typist) cutToEnd(p *pane.Pane) {
	p.Deselect()
	in := p.Input()
	reach := func(text *buffer.Buffer, at buffer.Offset) buffer.Offset {
		return max(motion.End(text, at), motion.Right(text, at))
	}
	var all []stretch
	var reached buffer.Offset
	for _, sel := range in.Selections {
		at := in.Text.ToView(sel.Caret)
		all = append(all, stretch{max(at, reached), reach(in.Text, at)})
		reached = reach(in.Text, at)
	}
	kept := t.keep(in.Text, all, false, t.desk.Repeats(keymap.CutToEnd))
	if kept {
		t.apply(p, edit.Erase(in, reach), pane.Alone)
	}
}

func (t *Typist) paste(p *pane.Pane) {
	in, clip := p.Input(), t.desk.Clip()
	switch {
	case clip.Text == "":
		t.desk.Say("nothing has been copied here; your terminal's own paste key works too")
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
func (t *Typist) fits(in edit.Input, text string) bool {
	fits := len(text) <= doc.MaxEdit/len(in.Selections)
	if !fits {
		t.desk.Complain("%v", doc.ErrLongPaste)
	}
	return fits
}

// Paste inserts bytes from outside, such as the terminal's paste, as they are.
func (t *Typist) Paste(p *pane.Pane, text string) {
	if in := p.Input(); t.fits(in, text) {
		t.apply(p, edit.Insert(in, string(ttf.FromUTF8([]byte(edit.PlainBreaks(text))))), pane.Alone)
	}
}
