package layout

import (
	"iter"
	"maps"
	"sort"
	"strings"

	"tted/buffer"
)

// Row is one row of the screen's worth of a line: all of it, unless it wraps.
type Row struct {
	Line        int
	Start, End  buffer.Offset
	First, Last bool // These report whether the row starts or ends its line.
}

// Holds reports whether a caret at a position shows on r.
func (r Row) Holds(at buffer.Offset) bool {
	return r.Start <= at && (at < r.End || at == r.End && r.Last)
}

// Layout lays out one document. It remembers places along each long line, so
// that work at the line's end costs no more than at its start.
type Layout struct {
	Metrics
	doc   *buffer.Buffer
	wrap  int                            // This is the width of a row, or 0 if lines do not wrap.
	lines map[buffer.Offset][]checkpoint // The key is the position where the line starts.
}

// checkpoint is the start of a row or, with no wrapping, of about a stride of text.
type checkpoint struct {
	at  buffer.Offset
	col int
}

const (
	stride   = 256
	maxLines = 1024
)

// Use says what to lay out, and how. It keeps what it knows if nothing differs.
func (l *Layout) Use(doc *buffer.Buffer, m Metrics, wrap int) {
	if l.doc != doc || l.Metrics != m || l.wrap != wrap {
		*l = Layout{m, doc, wrap, map[buffer.Offset][]checkpoint{}}
	}
}

// Changed must be told the first position that each edit touches.
func (l *Layout) Changed(at buffer.Offset) {
	for start, checkpoints := range l.lines {
		// An edit can pull a word back up a row, or join the grapheme before it.
		if keep := sort.Search(len(checkpoints), func(i int) bool { return checkpoints[i].at >= at }) - 2; keep > 0 {
			l.lines[start] = checkpoints[:keep]
		} else {
			delete(l.lines, start)
		}
	}
}

// locate returns a line's places, as far as one that is past, and the index of
// the last that is not.
func (l *Layout) locate(start, end buffer.Offset, past func(checkpoint) bool) ([]checkpoint, int) {
	checkpoints := l.lines[start]
	if checkpoints == nil {
		checkpoints = []checkpoint{{at: start}}
	}
	for !past(checkpoints[len(checkpoints)-1]) {
		next, ok := l.after(checkpoints[len(checkpoints)-1], end)
		if !ok {
			break
		}
		checkpoints = append(checkpoints, next)
	}
	if len(checkpoints) > 2 {
		if len(l.lines) >= maxLines {
			maps.DeleteFunc(l.lines, func(buffer.Offset, []checkpoint) bool { return len(l.lines) > maxLines/2 })
		}
		l.lines[start] = checkpoints
	}
	return checkpoints, max(sort.Search(len(checkpoints), func(i int) bool { return past(checkpoints[i]) })-1, 0)
}

// after returns the place that follows p in a line, if there is one.
func (l *Layout) after(p checkpoint, end buffer.Offset) (checkpoint, bool) {
	if l.wrap > 0 {
		return l.breakRow(p.at, end)
	}
	if end-p.at <= stride {
		return p, false
	}
	if isPlainASCII(l.doc.Slice(p.at, p.at+stride+1)) {
		return checkpoint{p.at + stride, p.col + stride}, true
	}
	s := l.scan(l.doc, p.at, end, p.col)
	for s.step() && s.At < p.at+stride {
		continue
	}
	return checkpoint{s.At, s.Col}, s.At < end
}

func isPlainASCII(text string) bool {
	for i := range len(text) {
		if text[i]-' ' >= 0x7F-' ' {
			return false
		}
	}
	return true
}

// breakRow ends a row after its last space, unless that would leave it mostly
// empty. One space may hang past the edge.
func (l *Layout) breakRow(start, end buffer.Offset) (checkpoint, bool) {
	var word buffer.Offset
	for s := l.scan(l.doc, start, end, 0); s.step(); {
		blank := strings.HasPrefix(s.Text, " ")
		if edge := s.Col + s.Width; edge > l.wrap && s.At > start && (!blank || edge > l.wrap+1 || s.End() == end) {
			if word == 0 || blank {
				word = s.At
			}
			return checkpoint{at: word}, true
		}
		if blank && s.Col >= l.wrap/3 {
			word = s.End()
		}
	}
	return checkpoint{}, false
}

// RowAt returns the row on which a caret at a position shows.
func (l *Layout) RowAt(at buffer.Offset) Row {
	line := l.doc.LineOf(at)
	row := Row{line, l.doc.LineStart(line), l.doc.LineEnd(line), true, true}
	if l.wrap > 0 {
		checkpoints, i := l.locate(row.Start, row.End, func(p checkpoint) bool { return p.at > at })
		row.Start, row.First = checkpoints[i].at, i == 0
		if i+1 < len(checkpoints) {
			row.End, row.Last = checkpoints[i+1].at, false
		}
	}
	return row
}

// Step returns the row n below r, or above it, stopping at the text's ends.
func (l *Layout) Step(r Row, n int) Row {
	if l.wrap == 0 && n == 1 && r.Line+1 < l.doc.Lines() {
		return Row{r.Line + 1, r.End + 1, l.doc.LineEnd(r.Line + 1), true, true}
	}
	if l.wrap == 0 {
		return l.RowAt(l.doc.LineStart(min(r.Line+n, l.doc.Lines()-1)))
	}
	for ; n > 0 && !r.Holds(l.doc.Len()); n-- {
		if r.Last {
			r.End++
		}
		r = l.RowAt(r.End)
	}
	for ; n < 0 && r.Start > 0; n++ {
		r = l.RowAt(r.Start - 1)
	}
	return r
}

// from returns a scanner on a row, starting from a place that is not past.
func (l *Layout) from(r Row, past func(checkpoint) bool) scanner {
	start := checkpoint{at: r.Start}
	if l.wrap == 0 && r.End-r.Start > stride {
		checkpoints, i := l.locate(r.Start, r.End, past)
		start = checkpoints[i]
	}
	return l.scan(l.doc, start.at, r.End, start.col)
}

// Glyphs yields a row's glyphs from the one that covers a column. If it gets to
// the row's end, the last has no Text and stands for that.
func (l *Layout) Glyphs(r Row, col int) iter.Seq[Glyph] {
	return func(yield func(Glyph) bool) {
		s := l.from(r, func(p checkpoint) bool { return p.col > col })
		for s.step() {
			if s.Col+s.Width > col && !yield(s.Glyph) {
				return
			}
		}
		yield(Glyph{At: s.At, Col: s.Col})
	}
}

// Column returns where on its row a caret shows.
func (l *Layout) Column(r Row, at buffer.Offset) int {
	s := l.from(r, func(p checkpoint) bool { return p.at > at })
	for s.step() && s.End() <= at {
		continue
	}
	return s.Col
}

// OffsetAt returns the caret on a row that is nearest to a column.
func (l *Layout) OffsetAt(r Row, col int) buffer.Offset {
	for g := range l.Glyphs(r, col) {
		if r.Holds(g.At) {
			return g.At
		}
	}
	last, _ := Around(l.doc, r.End-1)
	return max(last, r.Start)
}
