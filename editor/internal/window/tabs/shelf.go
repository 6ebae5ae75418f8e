// Package tabs owns which files are open in an editor, and the row that names them.
package tabs

import (
	"fmt"
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/loop"
	"tted/editor/internal/quota"
	"tted/internal/session"
)

const (
	maxRecent = 100
	fileBytes = 512 << 10 // about what an open file takes beside its text, here and at the host
)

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

	// For a guest's quota.
	opened  map[*doc.Doc]string // the path that each was granted under
	unsaved map[string]int      // bytes of each file that the host keeps for edits made here
}

// NewShelf returns a shelf with some sessions open.
func NewShelf(w session.Workspace, open []session.Session, l *loop.Loop, tabWidth int) *Shelf {
	s := &Shelf{space: w, loop: l, tabWidth: tabWidth, coming: map[string][]func(*doc.Doc, error){}}
	s.opened, s.unsaved = map[*doc.Doc]string{}, map[string]int{}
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
		if s.loop.Quota() != nil && len(s.coming) >= quota.MaxOpening {
			then(nil, fmt.Errorf("cannot open %s: %d files are on their way, which is the limit over SSH; try again soon", path, quota.MaxOpening))
			return
		}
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
			d, o.Err = s.add(o.Session)
			added = d
		}
	}
	waiting := s.coming[o.Path]
	delete(s.coming, o.Path)
	for _, then := range waiting {
		then(d, o.Err)
	}
	return added
}

// add gives a session a tab, or closes it if the user's quota has no room for it.
func (s *Shelf) add(opened session.Session) (*doc.Doc, error) {
	path, share := opened.Status().Path, s.loop.Quota()
	delete(s.unsaved, path)
	if len(s.space.Project().Unsaved) == 0 {
		clear(s.unsaved)
	}
	w := s.Weight()
	share.Note(quota.Edits, w.Text+w.Undo)
	if err := share.Open(path, fileBytes+opened.Text().Size()); err != nil {
		s.space.Close(opened, session.Drop{})
		return nil, fmt.Errorf("%s would be %w", path, err)
	}
	d := doc.New(opened, s.loop, s.tabWidth)
	s.docs, s.opened[d] = append(s.docs, d), path
	return d, nil
}

// Renamed updates what the shelf remembers under a file's old path.
func (s *Shelf) Renamed(d *doc.Doc, from string) {
	to := d.Status().Path
	if granted, ok := s.opened[d]; ok {
		s.loop.Quota().Rename(granted, to)
		s.opened[d] = to
	}
	if slices.Contains(s.recent, from) {
		s.recent = slices.DeleteFunc(s.recent, func(path string) bool { return path == to })
		s.recent[slices.Index(s.recent, from)] = to
	}
}

// Weight adds up that of the open files, and of those that were closed unsaved.
func (s *Shelf) Weight() (all doc.Weight) {
	for _, d := range s.docs {
		w := d.Weight()
		all = doc.Weight{Text: all.Text + w.Text, Undo: all.Undo + w.Undo, Carets: all.Carets + w.Carets}
	}
	for _, bytes := range s.unsaved {
		all.Text += bytes
	}
	return all
}

// Close ends a file's session.
func (s *Shelf) Close(d *doc.Doc, drop session.Drop) {
	s.loop.Quota().Close(s.opened[d])
	delete(s.opened, d)
	if status := d.Session().Status(); status.Modified && d.OwnEdits() > 0 {
		s.unsaved[status.Path] = fileBytes + d.Text().Size()
	}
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
