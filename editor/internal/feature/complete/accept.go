package complete

import (
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/ttf"
)

// extraEdit is an edit away from the caret that belongs to a choice.
type extraEdit struct {
	base  *doc.Snapshot
	place buffer.Selection // It is in base.
	size  ttf.Pos          // The place was this long for the server. It is longer if someone has typed in it.
	text  string
}

// insertable makes a server's text fit for a document.
func insertable(text string) string { return edit.PlainBreaks(strings.ToValidUTF8(text, "")) }

// accept puts the chosen one in place of the word, at every caret that the same word stands before.
func (o *popup) accept() {
	defer o.owner.close()
	p, c, u := o.pane, o.current(), o.owner.UI
	old := c.lead + o.stem
	if p.Text().Slice(p.Caret()-buffer.Offset(ttf.Count(old)), p.Caret()) != old {
		u.Complain("someone has changed the text here, so nothing was completed")
		return
	}
	if !o.owner.retype(p, old, c.Edit.Text) {
		return
	}
	applyExtras(u, p, c.extras, true)
	if c.Partial && len(c.extras) == 0 {
		o.owner.finishLater(p, c)
	}
}

// applyExtras makes all of the edits, or none if that would remove what someone has typed since.
// With join, they are undone together with the edit before.
func applyExtras(u *ui.UI, p *pane.Pane, extras []extraEdit, join bool) {
	changes, ok := changesOf(p.Text(), extras)
	if !ok {
		u.Complain("the completion's other edits, such as an import, were left out: the text there has changed")
	} else if len(changes) > 0 {
		editcmd.Report(u, p.Doc().Apply(p.Text().Plan(p.Doc().Session().Site(), changes...), p.Main(), join))
	}
}

func changesOf(text *buffer.Buffer, extras []extraEdit) (changes []buffer.Change, ok bool) {
	for _, extra := range extras {
		place := extra.base.Carry(extra.place)
		if extra.base.Lost() || place.Caret-place.Anchor != extra.size {
			return nil, false
		}
		from, to := edit.Range(text, place)
		if extra.text == "" && strings.Trim(text.Slice(from, to), " \t") == "" {
			continue // A server tidies as it adds an import, and this may be the space that a partner has just typed.
		}
		changes = append(changes, buffer.Change{From: from, To: to, Text: extra.text})
	}
	slices.SortStableFunc(changes, func(a, b buffer.Change) int { return int(a.From - b.From) })
	for i := 1; i < len(changes); i++ {
		if changes[i].From < changes[i-1].To {
			return nil, false
		}
	}
	return changes, true
}
