package editcmd

import (
	"cmp"
	"slices"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/ttf"
)

// maxNesting is how many added closers are remembered for each caret.
const maxNesting = 16

// autoCloser remembers the closing brackets and quotes that the user did not type,
// so that typing them does not double them.
type autoCloser struct {
	on    bool
	doc   *doc.Doc
	added *doc.Mark // Each selection covers one added closer. They are in order.
}

func (c *autoCloser) pairs(p *pane.Pane) edit.Pairs {
	if !c.on || p.Doc().Language().Prose() {
		return edit.Pairs{}
	}
	l := p.Doc().Language()
	return edit.Pairs{Quotes: l.Quotes(), LongQuotes: l.LongQuotes(), Comments: l.CommentStarts(), Added: func(at ttf.Pos) bool {
		if c.doc != p.Doc() {
			return false
		}
		_, found := slices.BinarySearchFunc(c.added.All(), at, func(sel buffer.Selection, at ttf.Pos) int { return cmp.Compare(sel.Anchor, at) })
		return found
	}}
}

func (c *autoCloser) remember(p *pane.Pane, closers []ttf.Pos) {
	if len(closers) == 0 {
		return
	}
	var all []buffer.Selection
	if c.doc == p.Doc() {
		all = c.stillAhead(p)
	}
	for _, at := range closers {
		all = append(all, buffer.Selection{Anchor: at, Caret: at + 1})
	}
	slices.SortFunc(all, func(a, b buffer.Selection) int { return cmp.Compare(a.Anchor, b.Anchor) })
	if c.added != nil {
		c.added.Release()
	}
	c.doc, c.added = p.Doc(), p.Doc().Mark(all[0])
	c.added.Set(all...)
}

// stillAhead returns the nearest closers that the carets have yet to pass.
func (c *autoCloser) stillAhead(p *pane.Pane) []buffer.Selection {
	sels := p.Selections()
	ahead := slices.DeleteFunc(c.added.All(), func(sel buffer.Selection) bool { return sel.Anchor < sels[0].Caret })
	return ahead[:min(len(ahead), maxNesting*len(sels))]
}
