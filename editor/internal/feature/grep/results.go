package grep

import (
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
	"tted/ttf"
)

const (
	maxText = 240 // This many characters of a line are kept, as in the host's hits.
	lead    = 60  // A line that is cut keeps this many before the match.
	reach   = 200 // A line that has moved is looked for this many lines away.
)

// result is a line that was found.
type result struct {
	hit  session.Hit // This is the line as it was last seen.
	gone bool        // The line has been deleted.
	file *resultFile
	nth  int // This is its index among the file's results.
}

// resultFile is the results in one file. While it is open, marks carry them over everyone's edits.
type resultFile struct {
	path    string
	results []*result

	doc            *doc.Doc
	lines, matches *doc.Mark // These have a selection for each of the first few results.
}

// results is the lines that one search has found, in the order in which they came.
type results struct {
	all   []*result
	files []*resultFile
}

func (r *results) add(hit session.Hit) {
	if len(r.files) == 0 || r.files[len(r.files)-1].path != hit.Path {
		r.files = append(r.files, &resultFile{path: hit.Path})
	}
	file := r.files[len(r.files)-1]
	added := &result{hit: hit, file: file, nth: len(file.results)}
	r.all, file.results = append(r.all, added), append(file.results, added)
}

// follow puts marks in the files that have opened, and takes them out of those that have closed.
func (r *results) follow(open *tabs.List) {
	if len(r.files) == 0 {
		return
	}
	docs := open.Docs()
	for _, file := range r.files {
		if file.doc != nil && !slices.Contains(docs, file.doc) {
			file.release()
		}
	}
	for _, d := range docs {
		path := d.Status().Path
		for _, file := range r.files {
			if file.doc == d || file.doc == nil && file.path == path {
				file.path = path
				file.mark(d)
			}
		}
	}
}

func (r *results) clear() {
	for _, file := range r.files {
		file.release()
	}
	*r = results{}
}

func (f *resultFile) marked() int {
	if f.doc == nil {
		return 0
	}
	return len(f.lines.All())
}

// mark adds marks for the results that have none.
func (f *resultFile) mark(d *doc.Doc) {
	if f.marked() == len(f.results) {
		return
	}
	if f.doc == nil {
		f.doc, f.lines, f.matches = d, d.Mark(buffer.Selection{}), d.Mark(buffer.Selection{})
		f.lines.Set()
		f.matches.Set()
	}
	text, lines, matches := d.Text(), f.lines.All(), f.matches.All()
	previous, moved := -1, 0
	if n := len(lines); n > 0 {
		previous = text.LineOf(text.ToView(matches[n-1].Anchor))
		moved = previous - (f.results[n-1].hit.Line - 1)
	}
	for _, r := range f.results[len(lines):] {
		line, found := findLine(text, r.hit, r.hit.Line-1+moved, previous)
		if found && !r.gone {
			previous, moved = line, line-(r.hit.Line-1)
		}
		start, end := text.LineStart(line), text.LineEnd(line)
		from := min(start+buffer.Offset(max(r.hit.Column, 1)-1), end)
		lines = append(lines, edit.Select(text, start, min(end+1, text.Len())))
		matches = append(matches, edit.Select(text, from, min(from+buffer.Offset(r.hit.Len), end)))
	}
	f.lines.Set(lines...)
	f.matches.Set(matches...)
}

// findLine returns the line nearest to a guess that has a hit's text and comes after another. If there
// is none, it returns the guess.
func findLine(text *buffer.Buffer, hit session.Hit, guess, after int) (line int, found bool) {
	guess = max(min(guess, text.Lines()-1), 0)
	length := buffer.Offset(ttf.Count(hit.Text))
	for i := range 2 * reach {
		line := guess + (i+1)/2*(i%2*2-1)
		if line <= after || line >= text.Lines() {
			continue
		}
		from, end := text.LineStart(line)+buffer.Offset(hit.Skipped), text.LineEnd(line)
		fits := from+length == end || from+length < end && length >= maxText
		if fits && ttf.Plain(text.Slice(from, from+length)) == hit.Text {
			return line, true
		}
	}
	return guess, false
}

// release notes where the results are, and lets go of the marks.
func (f *resultFile) release() {
	if f.doc == nil {
		return
	}
	for _, r := range f.results {
		r.hit, r.gone = r.now()
	}
	f.lines.Release()
	f.matches.Release()
	f.doc = nil
}

// now returns the result as the text has it, and whether its line has been deleted.
func (r *result) now() (hit session.Hit, gone bool) {
	f := r.file
	if r.nth >= f.marked() {
		hit = r.hit
		hit.Path = f.path
		return hit, r.gone
	}
	text := f.doc.Text()
	lineFrom, lineTo := edit.Range(text, f.lines.All()[r.nth])
	from, to := edit.Range(text, f.matches.All()[r.nth])
	line := text.LineOf(from)
	start, end := text.LineStart(line), text.LineEnd(line)
	shown := start
	if end-start > maxText {
		shown = max(from-lead, start)
	}
	return session.Hit{
		Path: f.path, Line: line + 1, Column: int(from-start) + 1, Len: int(min(to, end) - from),
		Text: ttf.Plain(text.Slice(shown, min(shown+maxText, end))), Skipped: int(shown - start),
	}, r.gone || lineFrom == lineTo
}

// bookmark is the row that was chosen when a search began again. It keeps its place among the
// new results even if it no longer matches, so that the next row is still the next result.
type bookmark struct {
	hit     session.Hit
	gone    bool
	visited bool
	last    string // This is the path of the latest new result.
}

// is reports whether a new result is the bookmark's own line.
func (b *bookmark) is(hit session.Hit) bool {
	return !b.gone && hit.Path == b.hit.Path && hit.Line == b.hit.Line
}

// comesBefore is given each new result in turn. The owner's open files are searched ahead of
// the rest, so the order of paths may start again.
func (b *bookmark) comesBefore(hit session.Hit) bool {
	order, leftFile := strings.Compare(hit.Path, b.hit.Path), b.last == b.hit.Path
	b.last = hit.Path
	return order > 0 || order == 0 && hit.Line >= b.hit.Line || order < 0 && leftFile
}
