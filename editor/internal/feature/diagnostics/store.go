// Package diagnostics owns what language servers have to say about the project's files: the
// signs, underlines, messages and counts, and going from one problem to the next.
package diagnostics

import (
	"cmp"
	"slices"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/window/tabs"
	"tted/internal/service/language/api"
	"tted/internal/session"
)

// maxKept bounds the diagnostics of all files together. Those that come when it is reached are left out.
const maxKept = 20_000

// store holds the latest diagnostics of every file, and carries those of open files over edits.
type store struct {
	client *language.Client
	tabs   *tabs.List

	files  map[string]*report // The key is the host's path.
	open   map[*doc.Doc]*tracked
	counts [api.Hint + 1]int // The index is a severity.
	total  int
}

// report is the diagnostics that one update gave for a file.
type report struct{ all []api.Diagnostic }

// tracked is a report on an open document.
type tracked struct {
	*report

	mark *doc.Mark // It has a selection for each diagnostic.

	spans   []span // They are in the order of the text, as of the document's version.
	version int
}

// span is where a diagnostic lies now.
type span struct {
	*api.Diagnostic
	from, to buffer.Offset
	line     int
}

// set takes the diagnostics of one file. They show at the next sync.
func (s *store) set(path string, all []api.Diagnostic) {
	s.count(s.files[path], -1)
	delete(s.files, path)
	all = slices.Clone(all[:min(len(all), maxKept-s.total)])
	if len(all) == 0 {
		return
	}
	isOpen := s.client.Doc(path) != nil
	for i := range all {
		d := &all[i]
		d.Severity = min(max(d.Severity, api.Error), api.Hint)
		d.Place.Path, d.Place.External = path, false
		if !isOpen { // By the time that the file opens here, the host may have numbered its edits afresh.
			d.Place.Range = nil
		}
	}
	s.files[path] = &report{all}
	s.count(s.files[path], 1)
}

func (s *store) count(r *report, by int) {
	if r == nil {
		return
	}
	for _, d := range r.all {
		s.counts[d.Severity] += by
		s.total += by
	}
}

func (s *store) clear() {
	for path := range s.files {
		s.set(path, nil)
	}
}

// sync gives each open document its latest report. It is called after the documents have been polled.
func (s *store) sync() {
	if len(s.files) == 0 && len(s.open) == 0 {
		return
	}
	for d, t := range s.open {
		if !slices.Contains(s.tabs.Docs(), d) {
			s.untrack(d)
			for i := range t.all { // Their numbers mean nothing if the file is opened again.
				t.all[i].Place.Range = nil
			}
		}
	}
	for _, d := range s.tabs.Docs() {
		path, _ := s.client.Path(d)
		switch latest := s.files[path]; {
		case latest == nil:
			s.untrack(d)
		case s.open[d] == nil || s.open[d].report != latest:
			s.track(d, latest)
		}
	}
}

// track places a report in its document. If the report is on edits that have yet to arrive,
// the earlier one stays until a later sync.
func (s *store) track(d *doc.Doc, r *report) {
	sels := make([]buffer.Selection, len(r.all))
	for i, diagnostic := range r.all {
		sel, state := language.Resolve(d, diagnostic.Place)
		if state == session.NotYet {
			return
		}
		sels[i] = sel
	}
	s.untrack(d)
	mark := d.Mark(sels[0])
	mark.Set(sels...)
	s.open[d] = &tracked{report: r, mark: mark}
}

func (s *store) untrack(d *doc.Doc) {
	if t := s.open[d]; t != nil {
		t.mark.Release()
		delete(s.open, d)
	}
}

// spans returns the diagnostics of an open document, in the order of the text.
func (s *store) spans(d *doc.Doc) []span {
	t := s.open[d]
	if t == nil {
		return nil
	}
	if t.spans != nil && t.version == d.Version() {
		return t.spans
	}
	t.spans, t.version = t.spans[:0], d.Version()
	for i, sel := range t.mark.All() {
		from, to := edit.Range(d.Text(), sel)
		t.spans = append(t.spans, span{&t.all[i], from, to, d.Text().LineOf(from)})
	}
	slices.SortStableFunc(t.spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	return t.spans
}

// onLine returns the diagnostics that start on a line, the worst first.
func (s *store) onLine(d *doc.Doc, line int) []span {
	spans := s.spans(d)
	byLine := func(each span, line int) int { return cmp.Compare(each.line, line) }
	first, _ := slices.BinarySearchFunc(spans, line, byLine)
	end, _ := slices.BinarySearchFunc(spans, line+1, byLine)
	found := slices.Clone(spans[first:end])
	slices.SortStableFunc(found, func(a, b span) int { return cmp.Compare(a.Severity, b.Severity) })
	return found
}

// inOrder returns every diagnostic by path and position. Those of open files have their present places.
func (s *store) inOrder() []api.Diagnostic {
	var all []api.Diagnostic
	for path, r := range s.files {
		d := s.client.Doc(path)
		if s.open[d] == nil {
			all = append(all, r.all...)
			continue
		}
		for _, each := range s.spans(d) {
			now := *each.Diagnostic
			now.Place.Line, now.Place.Column = each.line+1, int(each.from-d.Text().LineStart(each.line))+1
			all = append(all, now)
		}
	}
	slices.SortStableFunc(all, func(a, b api.Diagnostic) int { return comparePlaces(a.Place, b.Place) })
	return all
}

func comparePlaces(a, b api.Place) int {
	return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}
