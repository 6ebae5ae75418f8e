package conflicts

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/keymap"
	"tted/ttf"
)

// showNext shows the conflict at the caret or after it. If the text has none, it calls none.
func (f *finder) showNext(p *pane.Pane, none func()) { f.showFrom(p, p.Text().LineOf(p.Caret()), none) }

// showFrom shows the first conflict that ends on a line or later, or else the first of all.
func (f *finder) showFrom(p *pane.Pane, line int, none func()) {
	presses := f.UI.Presses()
	f.wait.Await(p.Doc(), p.Text().Len(), func(in doc.JobInput) doc.Finish {
		found, _ := scan(in.Ctx, in.Text, 0, maxConflicts)
		return func(from *doc.Snapshot) {
			switch {
			case presses != f.UI.Presses(): // A menu now would take keys that are meant for the text.
			case len(found) == 0:
				none()
			default:
				index := max(slices.IndexFunc(found, func(c conflict) bool { return c.end >= line }), 0)
				f.openMenu(p, from.Carry(selectLine(from.Text(), found[index].open)), index, len(found))
			}
		}
	})
}

// chooser is the menu for one conflict. It reads the conflict again after each edit, so what
// it shows and what it deletes are right while others type.
type chooser struct {
	*finder
	pane *pane.Pane
	menu *ui.Menu
	open *doc.Mark // This is the line of the opening marker.
	more bool      // The text has other conflicts.

	items   []ui.Item
	version int
}

func (f *finder) openMenu(p *pane.Pane, open buffer.Selection, index, count int) {
	f.closeChooser()
	c := &chooser{finder: f, pane: p, open: p.Doc().Mark(open), more: count > 1}
	at, _ := c.open.Range()
	p.MoveTo(at)
	p.View().ScrollTo(at, 1)
	total := fmt.Sprint(count) + ui.When(count == maxConflicts, "+")
	title := fmt.Sprintf("Conflict %d of %s, at line %d", index+1, total, p.Text().LineOf(at)+1)
	c.menu = &ui.Menu{Title: title, Toggle: keymap.Clash, Again: c.next, Items: c.list}
	f.chooser = c
	f.UI.Open(c.menu)
}

func (f *finder) closeChooser() {
	if f.chooser != nil {
		f.chooser.open.Release()
		f.chooser = nil
	}
}

// read returns the conflict as it is now, or false if its markers are no longer whole.
func (c *chooser) read() (conflict, bool) {
	from, to := c.open.Range()
	if from == to {
		return conflict{}, false
	}
	line := c.pane.Text().LineOf(from)
	found, _ := scan(context.Background(), c.pane.Text(), line, 1)
	if len(found) == 0 || found[0].open != line {
		return conflict{}, false
	}
	return found[0], true
}

func (c *chooser) next() {
	line := c.pane.Text().LineOf(c.pane.Caret())
	if now, ok := c.read(); ok {
		line = now.end + 1
	}
	c.showFrom(c.pane, line, func() {
		c.UI.Show(nil)
		c.UI.Say("no conflict is left in this file")
	})
}

// list starts with the choice that changes nothing.
func (c *chooser) list() []ui.Item {
	if c.items != nil && c.version == c.pane.Doc().Version() {
		return c.items
	}
	c.version = c.pane.Doc().Version()
	c.items = []ui.Item{{ID: "later", Label: "Decide later", Do: func() {}}}
	if c.more {
		c.items = []ui.Item{{ID: "next", Label: "Next conflict", Detail: c.UI.Hint(keymap.Clash), Do: c.next}}
	}
	switch now, ok := c.read(); {
	case !ok:
		c.items = append(c.items, ui.Item{Label: "Someone has resolved this conflict, or changed its markers."})
	case now.ambiguous:
		c.items = append(c.items, ui.Item{Label: "Several lines of = could divide the sides, so resolve this one by hand."})
	default:
		ours, _ := markerAt(c.pane.Text(), now.open)
		theirs, _ := markerAt(c.pane.Text(), now.end)
		c.items = append(c.items,
			ui.Item{ID: "ours", Label: "Keep ours", Detail: ours.label, Below: c.excerpt(now.open+1, now.base), Do: func() { c.keep(true, false) }},
			ui.Item{ID: "theirs", Label: "Take theirs", Detail: theirs.label, Below: c.excerpt(now.middle+1, now.end), Do: func() { c.keep(false, true) }},
			ui.Item{ID: "both", Label: "Keep both", Do: func() { c.keep(true, true) }},
		)
	}
	return c.items
}

// excerpt returns the first lines of a side. It leaves about half of the pane for the text itself.
func (c *chooser) excerpt(first, end int) (rows []string) {
	const maxWidth = 70
	if first == end {
		return []string{"(no lines)"}
	}
	text, room := c.pane.Text(), max((c.pane.View().Rows()-14)/4, 1)
	for line := first; line < min(end, first+room); line++ {
		start := text.LineStart(line)
		head := ttf.Plain(text.Slice(start, min(text.LineEnd(line), start+maxWidth)))
		rows = append(rows, "│ "+strings.ReplaceAll(head, "\t", "    "))
	}
	if end-first > room {
		rows = append(rows, "…")
	}
	return rows
}

func (c *chooser) keep(ours, theirs bool) {
	now, ok := c.read()
	if !ok || now.ambiguous {
		c.UI.Complain("that conflict has changed, so nothing was chosen")
		return
	}
	text := c.pane.Text()
	op := text.Plan(c.pane.Doc().Session().Site(), now.resolve(text, ours, theirs)...)
	caret := edit.CaretAt(text.ToModel(text.LineStart(now.open)))
	c.pane.Place(caret)
	if err := c.pane.Apply(edit.Result{Op: op, Selections: []buffer.Selection{caret}}, pane.Alone); err != nil {
		editcmd.Report(c.UI, err)
		return
	}
	c.UI.Say("resolved; %s takes it back%s", c.UI.Hint(keymap.Undo), ui.When(c.more, ", and "+c.UI.Hint(keymap.Clash)+" shows the next"))
}
