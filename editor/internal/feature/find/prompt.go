package find

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// interaction is a find or a replace, from its first prompt to its last. It ends,
// and lets go of its marks, when its layer is no longer open.
type interaction struct {
	finder      *Finder
	pane        *pane.Pane
	origin      *doc.Mark // This was the selection when the first prompt opened.
	layer       ui.Layer
	replacement *replacement // This is nil until matches are being replaced.

	prompt *ui.Prompt
	last   string // This is the text of the previous search.
	missed bool   // The text in the prompt has no match.
}

func (f *Finder) endInteraction() {
	if d := f.interaction; d != nil {
		f.interaction = nil
		d.origin.Release()
		d.replacement.release()
	}
}

// ask searches as the user types, and then goes on to next, if any.
func (f *Finder) ask(p *pane.Pane, label string, next func(*interaction)) {
	f.endInteraction()
	f.words = false // The prompt has no such switch.
	d := &interaction{finder: f, pane: p, origin: p.Doc().Mark(p.Main()), last: f.text}
	d.prompt = &ui.Prompt{Label: label, Tabs: true, History: f.patterns, Placeholder: d.last, Changed: d.search, Cancel: d.cancel, Action: d.act, Note: f.note}
	d.prompt.Accept = func(string) {
		d.repeatIfEmpty()
		if f.problem != "" {
			f.ui.Show(d.prompt)
			return
		}
		f.remember()
		switch {
		case f.pattern == nil:
		case next != nil:
			next(d)
		default:
			f.ui.TypeAhead().When("searching", func() bool { return !f.locating.Running() }, d.reportMiss)
		}
	}
	f.interaction, d.layer = d, d.prompt
	f.ui.Ask(d.prompt)
	if from, to := p.Selected(); from < to && to-from < ui.MaxInput && to <= motion.End(p.Text(), from) && !f.regex {
		d.prompt.Suggest(p.Text().Slice(from, to))
		f.set(d.prompt.Value())
	}
}

func (d *interaction) reportMiss() {
	if d.missed {
		d.finder.ui.Decline("no match for %s", d.finder.text)
	}
}

func (d *interaction) search(text string) {
	f := d.finder
	f.set(text)
	if f.pattern == nil {
		d.pane.Place(d.origin.Get())
		return
	}
	from, _ := d.origin.Range()
	f.locate(d.pane, from, true, func(match buffer.Selection, ok bool) {
		d.missed = !ok
		if ok {
			d.pane.Show(match)
		} else if f.interaction == d {
			d.pane.Show(d.origin.Get())
		}
	})
}

// repeatIfEmpty has an empty prompt stand for the last search, and reports whether it did.
func (d *interaction) repeatIfEmpty() bool {
	empty := d.finder.text == "" || d.prompt.Value() == ""
	if empty {
		d.prompt.Set(d.last)
		d.search(d.last)
	}
	return empty
}

func (d *interaction) cancel() {
	if d.finder.text == "" {
		d.finder.set(d.last)
	}
	d.finder.Hide()
	d.pane.Show(d.origin.Get())
}

func (d *interaction) act(action keymap.Action) bool {
	f := d.finder
	switch action {
	case keymap.Regex:
		f.regex = !f.regex
		d.search(d.prompt.Value())
	case keymap.FindNext, keymap.Find:
		repeated := d.repeatIfEmpty()
		if !repeated {
			f.step(d.pane, true)
		}
	case keymap.FindPrevious:
		d.repeatIfEmpty()
		f.step(d.pane, false)
	default:
		return false
	}
	return true
}

func (f *Finder) note(p ui.Painter) string {
	mode := map[bool]string{false: "regex off", true: "regex ON"}[f.regex]
	steps := f.ui.Hint(keymap.FindNext) + " next" + ui.When(p.Width >= 72, "  ↑↓ history")
	return fmt.Sprintf("%s  %s %s", cmp.Or(f.problem, steps), f.ui.LocalHint(keymap.Regex), mode)
}

func askLine(u *ui.UI, p *pane.Pane) {
	u.Ask(&ui.Prompt{Label: "Go to line", Hint: "line or line:column", Accept: func(text string) {
		lineText, columnText, hasColumn := strings.Cut(strings.TrimSpace(text), ":")
		line, err := strconv.Atoi(lineText)
		column := 1
		if hasColumn && err == nil {
			column, err = strconv.Atoi(columnText)
		}
		if err == nil {
			p.GoTo(line, column)
		} else if text != "" {
			u.Complain("%q is not a line number", text)
		}
	}})
}

func jumpToBracket(u *ui.UI, p *pane.Pane) {
	found := p.JumpToBracket()
	if !found {
		u.Decline("no matching bracket here")
	}
}
