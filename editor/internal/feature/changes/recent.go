package changes

import (
	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/text/edit"
	"tted/internal/service/changes/api"
)

// maxRecent is how many places a recentEdits keeps apart. Past that, the latest grows to cover the new ones.
const maxRecent = 64

// recentEdits is the lines that the user has edited, and of which the host has yet to tell.
// They are marked at once, by a guess at their kind, which lasts while the user is offline or holding edits.
type recentEdits struct {
	doc    *doc.Doc
	places *doc.Mark // It has a selection for each of the edits, if there are any: its lines, with their breaks.
	edits  []recentEdit

	// These describe the text before the next edit.
	own, lines int
	length     buffer.Offset

	// movedLines reports that someone has added or removed a line break since the host's last list.
	movedLines bool

	version int // The edits' lines are those at this version of the text.
}

type recentEdit struct {
	kind        api.Kind
	first, last int
	sparse      bool // Only the lines that the user was the last to edit count.
}

func newRecentEdits(d *doc.Doc) *recentEdits {
	return &recentEdits{doc: d, places: d.Mark(buffer.Selection{}), own: d.OwnEdits(), lines: d.Text().Lines(), length: d.Text().Len()}
}

// edited is told of everyone's edits, as a watcher of the document.
func (r *recentEdits) edited(from, kept buffer.Offset) {
	text := r.doc.Text()
	to := text.Len() - kept
	own, inserted, lostLines := r.own != r.doc.OwnEdits(), text.Len()-r.length == to-from, text.Lines() < r.lines
	first, last := text.LineOf(from), text.LineOf(to)
	// Enter on a line that holds only an indent empties that line, and opens another.
	droppedIndent := !inserted && text.Lines() == r.lines+1 && from == text.LineStart(first) && from == text.LineEnd(first)
	r.movedLines = r.movedLines || text.Lines() != r.lines || first != last
	r.own, r.lines, r.length = r.doc.OwnEdits(), text.Lines(), text.Len()
	if !own {
		return
	}
	switch {
	case from == to && lostLines && from == text.LineStart(first):
		r.add(recentEdit{kind: api.Deleted}, first, first)
	case from == to && lostLines && from == text.LineEnd(first): // The line itself may be as it was.
	case inserted && first < last && from == text.LineStart(first) && to == text.LineStart(last):
		r.add(recentEdit{kind: api.Added}, first, last-1)
	case inserted && from == text.LineStart(first) && kept == 0: // There was no line after the final break.
		r.add(recentEdit{kind: api.Added}, first, last)
	case inserted && first < last && r.on(last) == api.Added: // An added line was split, and its mark has gone with its break.
		r.add(recentEdit{kind: api.Added}, first, last)
	case inserted && first < last && from == text.LineEnd(first) && to == text.LineEnd(last):
		r.add(recentEdit{kind: api.Added}, first+1, last)
	case inserted && first < last && r.on(first) == api.Added: // An added line was split.
		r.add(recentEdit{kind: api.Added}, first+1, last)
	case droppedIndent && last == first+1 && kept == 0:
		r.add(recentEdit{kind: api.Added}, first, last)
	case droppedIndent && last == first+2:
		r.add(recentEdit{kind: api.Changed}, first, first)
		r.add(recentEdit{kind: api.Added}, first+1, first+1)
	default:
		r.add(recentEdit{kind: api.Changed, sparse: !inserted && first < last}, first, last)
	}
}

func (r *recentEdits) add(e recentEdit, first, last int) {
	text := r.doc.Text()
	from, to := text.LineStart(first), text.LineStart(last+1)
	if from == to && e.kind != api.Deleted { // What follows the final break is no line.
		return
	}
	if kind := r.on(first); first == last && kind != 0 && kind != api.Deleted {
		return
	}
	places := r.places.All()[:len(r.edits)]
	place := edit.Select(text, from, to)
	if n := len(r.edits) - 1; n == maxRecent-1 {
		place = buffer.Selection{Anchor: min(place.Anchor, places[n].Anchor), Caret: max(place.Caret, places[n].Caret)}
		e, places, r.edits = recentEdit{kind: api.Changed, sparse: true}, places[:n], r.edits[:n]
	}
	r.places.Set(append(places, place)...)
	r.edits, r.version = append(r.edits, e), -1
}

// on returns the kind of the user's recent edit to a line, or 0.
func (r *recentEdits) on(line int) (kind api.Kind) {
	text := r.doc.Text()
	if r.version != r.doc.Version() {
		r.version = r.doc.Version()
		for i := range r.edits {
			from, to := edit.Range(text, r.places.All()[i])
			e := &r.edits[i]
			e.first, e.last = text.LineOf(from), text.LineOf(max(to-1, from))
			if from == to && e.kind != api.Deleted { // Its lines have been deleted.
				e.last = -1
			}
		}
	}
	for _, e := range r.edits {
		if line < e.first || line > e.last {
			continue
		}
		if e.sparse {
			if site, changed := text.Author(line); !changed || site != r.doc.Session().Site() {
				continue
			}
		}
		if kind = e.kind; kind != api.Deleted {
			break
		}
	}
	return kind
}

func (r *recentEdits) clear() {
	r.edits, r.movedLines = nil, false
	r.places.Set(buffer.Selection{})
}
