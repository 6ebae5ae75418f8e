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
	fileBytes = 512 << 10 // An open file takes about this much beside its text, here and at the host.
)

// List is the open files of a workspace, in the order of their tabs.
type List struct {
	// ReadExternal fetches the text for a path from doc.ExternalPath. The feature that makes such paths sets it.
	ReadExternal func(name string, done func(text string, err error))

	workspace session.Workspace
	loop      *loop.Loop
	tabWidth  int

	docs    []*doc.Doc
	blank   *doc.Doc
	opening map[string][]func(*doc.Doc, error)
	current *doc.Doc
	recent  []string // These paths were current earlier. The latest is first.

	// The fields below are for a guest's quota.
	opened  map[*doc.Doc]string // The quota granted each document under this path.
	unsaved map[string]int      // The host keeps this many bytes for each file that was closed unsaved.
}

// NewList returns a list with some sessions open.
func NewList(w session.Workspace, open []session.Session, lp *loop.Loop, tabWidth int) *List {
	l := &List{workspace: w, loop: lp, tabWidth: tabWidth, opening: map[string][]func(*doc.Doc, error){}}
	l.opened, l.unsaved = map[*doc.Doc]string{}, map[string]int{}
	for _, each := range open {
		l.docs = append(l.docs, doc.New(each, lp, tabWidth))
	}
	return l
}

// Docs returns the open files. The caller must not change the list.
func (l *List) Docs() []*doc.Doc { return l.docs }

// First returns the first tab, or a blank.
func (l *List) First() *doc.Doc {
	if len(l.docs) > 0 {
		return l.docs[0]
	}
	if l.blank == nil {
		l.blank = doc.NewBlank(l.workspace, l.loop)
	}
	return l.blank
}

// Beside returns the tab so many after d, going round. It is d if there is none.
func (l *List) Beside(d *doc.Doc, by int) *doc.Doc {
	n := len(l.docs)
	if n == 0 {
		return d
	}
	return l.docs[(max(slices.Index(l.docs, d), 0)+by+n)%n]
}

// Find returns the open file with a path, or nil.
func (l *List) Find(path string) *doc.Doc {
	for _, d := range l.docs {
		if d.Status().Path == path {
			return d
		}
	}
	return nil
}

// Open starts opening a file that Find does not have.
func (l *List) Open(path string, then func(*doc.Doc, error)) {
	name, external := doc.ExternalName(path)
	first := l.opening[path] == nil
	if first && l.loop.Quota() != nil && len(l.opening) >= quota.MaxOpening {
		then(nil, fmt.Errorf("cannot open %s: %d files are still loading, which is the limit over SSH; try again soon", name, quota.MaxOpening))
		return
	}
	l.opening[path] = append(l.opening[path], then)
	switch {
	case !first:
	case external && l.ReadExternal != nil:
		l.openExternal(name)
	default:
		l.workspace.Open(path)
	}
}

// Take takes the result of an Open, and returns the file if it is a new one.
// Another spelling of an open file gives that one.
func (l *List) Take(o session.Opened) (added *doc.Doc) {
	var d *doc.Doc
	if o.Err == nil {
		d = l.Find(o.Session.Status().Path)
		if d == nil {
			d, o.Err = l.add(o.Session)
			added = d
		}
	}
	waiting := l.opening[o.Path]
	delete(l.opening, o.Path)
	for _, then := range waiting {
		then(d, o.Err)
	}
	return added
}

// add gives a session a tab, or closes it if the user's quota has no room for it.
func (l *List) add(opened session.Session) (*doc.Doc, error) {
	path, share := opened.Status().Path, l.loop.Quota()
	delete(l.unsaved, path)
	if len(l.workspace.Project().Unsaved) == 0 {
		clear(l.unsaved)
	}
	w := l.MemoryUse()
	share.Note(quota.Edits, w.Text+w.Undo)
	if err := share.Open(l.quotaKey(path), fileBytes+opened.Text().Size()); err != nil {
		name, external := doc.ExternalName(path)
		if !external {
			l.workspace.Close(opened, session.Drop{})
		}
		return nil, fmt.Errorf("%s would be %w", name, err)
	}
	d := doc.New(opened, l.loop, l.tabWidth)
	l.docs, l.opened[d] = append(l.docs, d), l.quotaKey(path)
	return d, nil
}

// Renamed updates what the list remembers under a file's old path.
func (l *List) Renamed(d *doc.Doc, from string) {
	to := d.Status().Path
	if granted, ok := l.opened[d]; ok {
		l.loop.Quota().Rename(granted, to)
		l.opened[d] = to
	}
	if slices.Contains(l.recent, from) {
		l.recent = slices.DeleteFunc(l.recent, func(path string) bool { return path == to })
		l.recent[slices.Index(l.recent, from)] = to
	}
}

// MemoryUse adds up the memory of the open files, and of those that were closed unsaved.
func (l *List) MemoryUse() (all doc.MemoryUse) {
	for _, d := range l.docs {
		w := d.MemoryUse()
		all = doc.MemoryUse{Text: all.Text + w.Text, Undo: all.Undo + w.Undo, Carets: all.Carets + w.Carets}
	}
	for _, bytes := range l.unsaved {
		all.Text += bytes
	}
	return all
}

// Close ends a file's session.
func (l *List) Close(d *doc.Doc, drop session.Drop) {
	l.loop.Quota().Close(l.opened[d])
	delete(l.opened, d)
	if status := d.Session().Status(); status.Modified && d.OwnEdits() > 0 {
		l.unsaved[status.Path] = fileBytes + d.Text().Size()
	}
	d.Bulk().Stop()
	d.Deletion().Stop()
	d.History().Stop()
	l.docs = slices.DeleteFunc(slices.Clone(l.docs), func(other *doc.Doc) bool { return other == d })
	if !d.External() {
		l.workspace.Close(d.Session(), drop)
	}
}

// Enter notes which file has the focus, and tells the others.
func (l *List) Enter(d *doc.Doc) {
	was := l.current
	if d == was {
		return
	}
	l.current = d
	if was != nil && was.Status().Path != "" {
		path := was.Status().Path
		l.recent = slices.DeleteFunc(l.recent, func(old string) bool { return old == path })
		l.recent = slices.Insert(l.recent[:min(len(l.recent), maxRecent-1)], 0, path)
	}
	if d.Blank() || d.External() {
		l.workspace.Enter(nil)
	} else {
		l.workspace.Enter(d.Session())
	}
}

// Recent returns the paths that the user has been in, the latest first, and then
// the other open ones. The present one is last, as nobody opens it.
func (l *List) Recent() []string {
	paths := slices.Clone(l.recent)
	for _, d := range l.docs {
		if !slices.Contains(paths, d.Status().Path) {
			paths = append(paths, d.Status().Path)
		}
	}
	here := l.current.Status().Path
	paths = append(slices.DeleteFunc(paths, func(path string) bool { return path == here }), here)
	return slices.DeleteFunc(paths, func(path string) bool {
		_, external := doc.ExternalName(path)
		return path == "" || external
	})
}
