package navigate

import (
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
)

const maxTrail = 100

// place is somewhere that the user has been. While its file is open, it is
// carried over the edits.
type place struct {
	doc  *doc.Doc
	mark *doc.Mark

	path         string
	line, column int
}

func (p *place) lineNow() int { return p.doc.Text().LineOf(p.doc.Text().ToView(p.mark.Get().Caret)) }

// release leaves the place as a path, a line and a column.
func (p *place) release() {
	if p.doc == nil {
		return
	}
	text, line := p.doc.Text(), p.lineNow()
	p.mark.Release()
	*p = place{path: p.doc.Status().Path, line: line + 1, column: int(text.ToView(p.mark.Get().Caret)-text.LineStart(line)) + 1}
}

// trail is where the user was before each jump: to another file, to a match, a
// line or a person, or further than a screen.
type trail struct {
	back []place

	// Where the user last was with nothing being asked, and the counts then.
	rest                place
	pane                *pane.Pane
	moves, jumps, edits int
}

// watch takes the pane that has the keys, whenever nothing is being asked.
func (t *trail) watch(p *pane.Pane) {
	if p == t.pane && p.Moves() == t.moves {
		return
	}
	if t.jumped(p) {
		t.back, t.rest = append(t.back, t.rest), place{}
	}
	if len(t.back) > maxTrail {
		t.back[0].release()
		t.back = t.back[1:]
	}
	t.restAt(p)
}

func (t *trail) jumped(p *pane.Pane) bool {
	switch d := p.Doc(); {
	case t.rest.doc == nil: // its file has been closed
		return t.rest.path != ""
	case t.rest.doc.Blank():
		return false
	case t.rest.doc != d:
		return true
	case p != t.pane || d.OwnEdits() != t.edits:
		return false
	}
	lines := p.Text().LineOf(p.Caret()) - t.rest.lineNow()
	return lines != 0 && p.Jumps() != t.jumps || max(lines, -lines) > p.View().Rows()
}

// restAt notes where the user is, without taking it for a jump.
func (t *trail) restAt(p *pane.Pane) {
	d := p.Doc()
	if t.rest.doc == d {
		t.rest.mark.Set(p.Main())
	} else {
		t.rest.release()
		t.rest = place{doc: d, mark: d.Mark(p.Main())}
	}
	t.pane, t.moves, t.jumps, t.edits = p, p.Moves(), p.Jumps(), d.OwnEdits()
}

// pop returns the latest place, as a path, a line and a column.
func (t *trail) pop() (at place, ok bool) {
	if len(t.back) == 0 {
		return at, false
	}
	at, t.back = t.back[len(t.back)-1], t.back[:len(t.back)-1]
	at.release()
	return at, true
}

// forget lets go of a file that is being closed.
func (t *trail) forget(d *doc.Doc) {
	for i := range t.back {
		if t.back[i].doc == d {
			t.back[i].release()
		}
	}
	if t.rest.doc == d {
		t.rest.release()
	}
}
