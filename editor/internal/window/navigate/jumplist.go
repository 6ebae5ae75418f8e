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
	// These are the places that the user has gone back from since the last jump.
	forward []location
	// The next move counts as a jump, however short it is.
	announced bool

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
		for i := range j.forward {
			j.forward[i].release()
		}
		j.forward = nil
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
	return lines != 0 && (j.announced || p.Jumps() != j.jumps) || max(lines, -lines) > p.View().Rows()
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
	j.announced = false
}

// step returns the latest place of one list, as a path, a line and a column. The user's
// present place goes to the other list.
func (j *jumpList) step(from, to *[]location) (at location, ok bool) {
	if len(*from) == 0 {
		return at, false
	}
	last := len(*from) - 1
	at, *from = (*from)[last], (*from)[:last]
	at.release()
	if d := j.current.doc; d != nil && !d.Blank() {
		*to = append(*to, location{doc: d, mark: d.Mark(j.current.mark.Get())})
	}
	return at, true
}

// forget lets go of a file that is being closed.
func (j *jumpList) forget(d *doc.Doc) {
	for _, list := range [][]location{j.back, j.forward} {
		for i := range list {
			if list[i].doc == d {
				list[i].release()
			}
		}
	}
	if j.current.doc == d {
		j.current.release()
	}
}
