package pane

import (
	"tted/buffer"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
)

// rowCache keeps the text of the last frame's rows, so that a key draws only the rows
// that it changed. Gutters are drawn for every frame, and rows with a highlight or a
// person's name are never kept, so a feature has nothing to invalidate.
type rowCache struct {
	settings rowSettings
	rows     []cachedRow

	// length is that of the text when it was last drawn. Since then no edit has touched
	// its first head characters, or its last tail.
	length, head, tail buffer.Offset
}

// rowSettings is what every row depends on.
type rowSettings struct {
	ui.Painter
	metrics                     layout.Metrics
	width, gutter, left, colors int
	wrap                        bool
}

type cachedRow struct {
	layout.Row
	text  string
	valid bool
}

// changed is told the first position that an edit touched, and how many characters it kept at the end.
func (c *rowCache) changed(first, kept buffer.Offset) {
	c.head, c.tail = min(c.head, first), min(c.tail, kept)
}

func (c *rowCache) draw(f *frame) []string {
	v, length := f.view, f.text.Len()
	settings := rowSettings{f.Painter, v.layout.Metrics, v.width, v.gutter, v.left, f.pane.colors.Serial(), v.wrap}
	if settings != c.settings || len(c.rows) != v.rows {
		c.settings, c.rows = settings, make([]cachedRow, v.rows)
	}
	rows := make([]string, v.rows)
	for y, row := range v.shown {
		highlights := f.highlightsOn(row)
		mayNamePeople := f.people != nil && (y == 0 || y == len(v.shown)-1)
		cacheable := highlights == nil && !mayNamePeople
		text, found := c.lookup(y, row, length)
		if found && cacheable {
			rows[y] = f.drawGutter(row, nil) + text
		} else {
			drawn, untagged := f.drawText(y, row, highlights)
			text, rows[y] = drawn, f.drawGutter(row, untagged)+drawn
		}
		c.rows[y] = cachedRow{row, text, cacheable}
	}
	clear(c.rows[len(v.shown):])
	c.length, c.head, c.tail = length, length+1, length+1
	return rows
}

// lookup returns what was last drawn at y, if that was the same row and no edit has touched it.
func (c *rowCache) lookup(y int, row layout.Row, length buffer.Offset) (text string, found bool) {
	old := c.rows[y]
	if c.length-old.Start < c.tail {
		old.Start += length - c.length
		old.End += length - c.length
	} else if old.End >= c.head {
		return "", false
	}
	return old.text, old.valid && old.Row == row
}
