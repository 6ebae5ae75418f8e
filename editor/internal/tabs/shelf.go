// Package tabs owns which files are open in an editor, and the row that names them.
package tabs

import (
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/loop"
	"tted/internal/session"
)

const maxRecent = 100

// Shelf is the open files of a workspace, in the order of their tabs.
type Shelf struct {
	space    session.Workspace
	loop     *loop.Loop
	tabWidth int

	docs    []*doc.Doc
	blank   *doc.Doc
	coming  map[string][]func(*doc.Doc, error)
	current *doc.Doc
	recent  []string // of those that were current before it, the latest first
}

// NewShelf returns a shelf with some sessions open.
func NewShelf(w session.Workspace, open []session.Session, l *loop.Loop, tabWidth int) *Shelf {
	s := &Shelf{space: w, loop: l, tabWidth: tabWidth, coming: map[string][]func(*doc.Doc, error){}}
	for _, each := range open {
		s.docs = append(s.docs, doc.New(each, l, tabWidth))
	}
	return s
}

// Docs returns the open files. The caller must not change the list.
func (s *Shelf) Docs() []*doc.Doc { return s.docs }

// First returns the first tab, or a blank.
func (s *Shelf) First() *doc.Doc {
	if len(s.docs) > 0 {
		return s.docs[0]
	}
	if s.blank == nil {
		s.blank = doc.NewBlank(s.space, s.loop)
	}
	return s.blank
}

// Beside returns the tab so many after d, going round. It is d if there is none.
func (s *Shelf) Beside(d *doc.Doc, by int) *doc.Doc {
	n := len(s.docs)
	if n == 0 {
		return d
	}
	return s.docs[(max(slices.Index(s.docs, d), 0)+by+n)%n]
}

// Find returns the open file with a path, or nil.
func (s *Shelf) Find(path string) *doc.Doc {
	for _, d := range s.docs {
		if d.Status().Path == path {
			return d
		}
	}
	return nil
}

// Open starts opening a file that Find does not have.
func (s *Shelf) Open(path string, then func(*doc.Doc, error)) {
	if s.coming[path] == nil {
		s.space.Open(path)
	}
	s.coming[path] = append(s.coming[path], then)
}

// Take takes the result of an Open, and returns the file if it is a new one.
// Another spelling of an open file gives that one.
func (s *Shelf) Take(o session.Opened) (added *doc.Doc) {
	var d *doc.Doc
	if o.Err == nil {
		d = s.Find(o.Session.Status().Path)
		if d == nil {
			d = doc.New(o.Session, s.loop, s.tabWidth)
			s.docs, added = append(s.docs, d), d
		}
	}
	waiting := s.coming[o.Path]
	delete(s.coming, o.Path)
	for _, then := range waiting {
		then(d, o.Err)
	}
	return added
}

// Close ends a file's session.
func (s *Shelf) Close(d *doc.Doc, drop session.Drop) {
	d.Bulk().Stop()
	d.History().Stop()
	s.docs = slices.DeleteFunc(slices.Clone(s.docs), func(other *doc.Doc) bool { return other == d })
	s.space.Close(d.Session(), drop)
}

// Enter notes which file has the keys, and tells the others.
func (s *Shelf) Enter(d *doc.Doc) {
	was := s.current
	if d == was {
		return
	}
	s.current = d
	if was != nil && was.Status().Path != "" {
		path := was.Status().Path
		s.recent = slices.DeleteFunc(s.recent, func(old string) bool { return old == path })
		s.recent = slices.Insert(s.recent[:min(len(s.recent), maxRecent-1)], 0, path)
	}
	if d.Blank() {
		s.space.Enter(nil)
	} else {
		s.space.Enter(d.Session())
	}
}

// Recent returns the paths that the user has been in, the latest first, and then
// the other open ones. The present one is last, as nobody opens it.
func (s *Shelf) Recent() []string {
	paths := slices.Clone(s.recent)
	for _, d := range s.docs {
		if !slices.Contains(paths, d.Status().Path) {
			paths = append(paths, d.Status().Path)
		}
	}
	here := s.current.Status().Path
	paths = append(slices.DeleteFunc(paths, func(path string) bool { return path == here }), here)
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}
