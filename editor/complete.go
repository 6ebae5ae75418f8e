package editor

import (
	"strings"

	"tted/buffer"
	"tted/editor/internal/motion"
	"tted/ttf"
)

// completion is the words being offered. The last ending is empty, which puts
// the word back as it was typed.
type completion struct {
	stem    string
	endings []string
	shown   int
	added   buffer.Selection
}

func (c *completion) shift(op ttf.Op) { c.added = c.added.Shift(op) }

func (m *model) completeWord() {
	c := &m.complete
	from, to := rangeOf(m.text, c.added)
	if m.group != completing || c.endings == nil || to != m.at() || m.text.Slice(from, to) != c.endings[c.shown] {
		from, to, m.group = m.at(), m.at(), alone
		stem, endings := motion.Completions(m.text, from)
		if *c = (completion{}); endings == nil {
			m.say("no word here to complete from")
			return
		}
		*c = completion{stem: stem, endings: append(endings, ""), shown: len(endings)}
	}
	next := (c.shown + 1) % len(c.endings)
	if !m.change(from, to, c.endings[next], completing) {
		return
	}
	c.shown, c.added = next, selectionOf(m.text, from, m.at())
	if rest := c.endings[min(next+1, len(c.endings)-1) : len(c.endings)-1]; len(rest) > 0 {
		m.say("next: %s", c.stem+strings.Join(rest, " "+c.stem))
	}
}
