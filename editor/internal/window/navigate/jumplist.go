package navigate

import (
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
)

const maxJumps = 100

// location is somewhere that the user has been. While its file is open, it is
// carried over the edits.
type location struct {
	doc  *doc.Doc
	mark *doc.Mark

	path         string
	line, column int
}

func (p *location) lineNow() int { return p.doc.Text().LineOf(p.doc.Text().ToView(p.mark.Get().Caret)) }

// release leaves the place as a path, a line and a column.
func (p *location) release() {
	if p.doc == nil {
		return
	}
	text, line := p.doc.Text(), p.lineNow()
	p.mark.Release()
	*p = location{path: p.doc.Status().Path, line: line + 1, column: int(text.ToView(p.mark.Get().Caret)-text.LineStart(line)) + 1}
}

// jumpList is where the user was before each jump: to another file, to a match, a
// line or a person, or further than a screen.
type jumpList struct {
	back []location

	// These record where the user last was with no dialog open, and the pane's counters then.
	current             location
	pane                *pane.Pane
	moves, jumps, edits int
}

// watch takes the pane that has the focus, whenever no dialog is open.
func (j *jumpList) watch(p *pane.Pane) {
	if p == j.pane && p.Moves() == j.moves {
		return
	}
	if j.jumped(p) {
		j.back, j.current = append(j.back, j.current), location{}
	}
	if len(j.back) > maxJumps {
		j.back[0].release()
		j.back = j.back[1:]
	}
	j.setCurrent(p)
}

func (j *jumpList) jumped(p *pane.Pane) bool {
	switch d := p.Doc(); {
	case j.current.doc == nil: // The location's file has been closed.
		return j.current.path != ""
	case j.current.doc.Blank():
		return false
	case j.current.doc != d:
		return true
	case p != j.pane || d.OwnEdits() != j.edits:
		return false
	}
	lines := p.Text().LineOf(p.Caret()) - j.current.lineNow()
	return lines != 0 && p.Jumps() != j.jumps || max(lines, -lines) > p.View().Rows()
}

// setCurrent notes where the user is, without taking it for a jump.
func (j *jumpList) setCurrent(p *pane.Pane) {
	d := p.Doc()
	if j.current.doc == d {
		j.current.mark.Set(p.Main())
	} else {
		j.current.release()
		j.current = location{doc: d, mark: d.Mark(p.Main())}
	}
	j.pane, j.moves, j.jumps, j.edits = p, p.Moves(), p.Jumps(), d.OwnEdits()
}

// pop returns the latest place, as a path, a line and a column.
func (j *jumpList) pop() (at location, ok bool) {
	if len(j.back) == 0 {
		return at, false
	}
	at, j.back = j.back[len(j.back)-1], j.back[:len(j.back)-1]
	at.release()
	return at, true
}

// forget lets go of a file that is being closed.
func (j *jumpList) forget(d *doc.Doc) {
	for i := range j.back {
		if j.back[i].doc == d {
			j.back[i].release()
		}
	}
	if j.current.doc == d {
		j.current.release()
	}
}
