// Package edit owns what each edit does. An edit is a pure function from a text
// and a list of selections to an operation and new selections. One caret is a
// list of one.
package edit

import (
	"tted/buffer"
	"tted/ttf"
)

// Input is what an edit starts from.
type Input struct {
	Text       *buffer.Buffer
	Site       ttf.Site
	Selections []buffer.Selection // Selections are in the form that Tidy returns.
	Style      Style
	// Typing reports that the carets are just after text that the user has been typing.
	Typing bool
	// MaxRuns, if it is not 0, is about how many runs a lone selection's deletion may have.
	// What lies beyond them is left in the Result's Rest.
	MaxRuns int
}

// Style is what an edit may ask about the kind of text.
type Style interface {
	// Indentation returns how the text is indented.
	Indentation() Indentation
	// BlockOpener returns the length in bytes of a line's code, if that opens a block, or else 0.
	BlockOpener(line string) int
	// Openers returns the characters that indent the next line. Prose has none.
	Openers() string
	// Quoted reports whether a character is in a string or a comment.
	Quoted(buffer.Offset) bool
	// Column returns where on the screen's row a position shows.
	Column(buffer.Offset) int
}

// Result is an edit that has not been made yet.
type Result struct {
	Op         ttf.Op
	Selections []buffer.Selection // Selections has one for each of the Input's, as it is after Op.
	// Rest covers the text that Op has left for EraseEnd to delete. It lies just after the caret.
	Rest ttf.Op
}

// splice is what an edit does at one selection. The caret goes to its end.
type splice struct {
	from, to buffer.Offset
	text     string
	back     int           // The caret stays this many characters short of the new text's end.
	beyond   buffer.Offset // If this is not 0, the caret goes on to this position instead.
	inPlace  bool          // Characters are updated in place, as far as the old and new text overlap.
}

// each makes one edit of a splice at each selection. Where two would overlap,
// the later one gives way.
func (in Input) each(plan func(i int, from, to buffer.Offset) splice) Result {
	var out ttf.Builder
	var grew, floor ttf.Pos
	var reached buffer.Offset
	carets := make([]buffer.Selection, len(in.Selections))
	type planned struct {
		from, to buffer.Offset // This is the selection.
		splice   splice
	}
	planAt := func(i int) planned {
		from, to := Range(in.Text, in.Selections[i])
		return planned{from, to, plan(i, from, to)}
	}
	var next planned
	for i, sel := range in.Selections {
		if i == 0 {
			next = planAt(0)
		}
		from, to, s := next.from, next.to, next.splice
		s.from = max(s.from, reached)
		s.to = max(s.to, s.from)
		if r, ok := in.inParts(s); ok {
			return r
		}
		isLast := i == len(in.Selections)-1
		if !isLast {
			next = planAt(i + 1)
		}
		var lines splice
		if isLast || next.splice.from > s.to { // Otherwise the next splice needs the break after this one.
			s, lines = in.byLines(s, from)
		}
		// Inserting at the caret's own model position keeps the user's letters apart from
		// those of someone who types at the same spot.
		at := sel.Caret
		if from < to || s.from != from || s.to != from {
			s.text = in.clear(&out, s)
			at = in.Text.ToModel(s.to)
		}
		at = max(at, floor)
		size := ttf.Count(s.text)
		out.Add(ttf.Run{At: at, Len: size, Text: s.text, New: true})
		grew += ttf.Pos(size)
		carets[i] = CaretAt(at + grew - ttf.Pos(s.back))
		reached, floor = s.to, at
		if s.beyond > s.to {
			reached, floor = s.beyond, in.Text.ToModel(s.beyond)
			carets[i] = CaretAt(floor + grew)
		}
		if lines != (splice{}) {
			in.clear(&out, lines)
			reached, floor = lines.to, in.Text.ToModel(lines.to)
			size = ttf.Count(lines.text)
			out.Add(ttf.Run{At: floor, Len: size, Text: lines.text, New: true})
			grew += ttf.Pos(size)
			if size > 0 { // The caret goes before the last of the new breaks.
				carets[i] = CaretAt(floor + grew - 1)
			}
		}
	}
	return Result{Op: out.Op(in.Site), Selections: carets}
}

// byLines is ByLinesAt for a splice. One that is not split comes back as it is, with the zero splice.
func (in Input) byLines(s splice, caret buffer.Offset) (within, lines splice) {
	if s.inPlace || s.back > 0 || s.beyond > 0 || in.Typing && s.text != "" {
		return s, splice{}
	}
	a, b, ok := ByLinesAt(in.Text, buffer.Change{From: s.from, To: s.to, Text: s.text}, caret)
	if !ok {
		return s, splice{}
	}
	return splice{from: a.From, to: a.To, text: a.Text}, splice{from: b.From, to: b.To, text: b.Text}
}

// clear adds the runs that do away with a splice's old text, and returns what
// is left to insert.
func (in Input) clear(out *ttf.Builder, s splice) (rest string) {
	rest = s.text
	if s.inPlace {
		shared := min(int(s.to-s.from), ttf.Count(s.text))
		cut := ttf.Skip(s.text, shared)
		for r := range in.Text.PlanUpdate(in.Site, s.from, s.text[:cut]).Runs() {
			out.Add(r)
		}
		s.from += buffer.Offset(shared)
		rest = s.text[cut:]
	}
	old := in.Text.Plan(in.Site, buffer.Change{From: s.from, To: s.to})
	out.Grow(old.NumRuns() + 1)
	for r := range old.Runs() {
		out.Add(r)
	}
	return rest
}

// Selecting reports whether any text is selected.
func (in Input) Selecting() bool {
	for _, sel := range in.Selections {
		if from, to := Range(in.Text, sel); from < to {
			return true
		}
	}
	return false
}

func size(text string) buffer.Offset { return buffer.Offset(ttf.Count(text)) }
