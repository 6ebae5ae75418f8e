package document

import (
	"tted/buffer"
	"tted/ttf"
)

const maxTurns = 16

// Turn is a run of one site's edits in a recovered journal.
type Turn struct {
	Site          ttf.Site
	Before, After *buffer.Buffer
}

// turns is the latest turns, in order.
type turns []Turn

// note is called before an edit is replayed on a text.
func (t *turns) note(site ttf.Site, text *buffer.Buffer) {
	if n := len(*t); n > 0 && (*t)[n-1].Site == site {
		return
	}
	t.end(text)
	*t = append((*t)[max(len(*t)+1-maxTurns, 0):], Turn{Site: site, Before: text.Snapshot()})
}

// end gives the last turn the text that it led to.
func (t *turns) end(text *buffer.Buffer) {
	if n := len(*t); n > 0 {
		(*t)[n-1].After = text.Snapshot()
	}
}

// TakeTurns returns, once, the last turns of the journal that the document was recovered from.
// They tell who deleted a line, which the text itself cannot.
func (d *Document) TakeTurns() []Turn {
	d.mu.Lock()
	defer d.unlock()
	taken := d.turns
	d.turns = nil
	return taken
}
