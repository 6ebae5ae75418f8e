package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// oneFile is the fileSet and the sharing of a project of one file, or of one unnamed text.
// Its document is open for as long as the host is, and each link carries it. The
// access file is named after the file, and the file's journal keeps the members.
type oneFile struct {
	rules     atomic.Pointer[folder.Folder] // It remembers what git has said about the file.
	hasGuests atomic.Bool

	project *project
	named   string                 // This is the path as it was given, made absolute but with its links.
	path    atomic.Pointer[string] // This is where the file is now. It is empty for an unnamed text.
}

// Open reads a file, or recovers it from its journal. A file that does not
// exist is created by the first save.
func Open(path string, opts Options) (*Host, error) {
	return start(opts, func(h *Host) error {
		f := newOneFile(h.project)
		path := f.locate(path)
		err := f.open(func(opts document.Options, r *hostedDoc) (*document.Document, error) {
			return document.Open(path, opts, r)
		})
		if err != nil {
			return withRescues(fmt.Errorf("cannot open %s: %w", path, err), h.dirs, path)
		}
		h.workers.Go(func() { announceSwitches(h.project) })
		return nil
	})
}

// OpenUnnamed starts on a text that has no file until it is saved with a path.
// It holds all that input gives, decoded as a file would be. Unnamed texts that
// earlier runs left are offered first, the newest first; if one is taken, the
// input goes to a rescue file.
func OpenUnnamed(input io.Reader, opts Options) (*Host, error) {
	return start(opts, func(h *Host) error {
		err := newOneFile(h.project).open(func(opts document.Options, r *hostedDoc) (*document.Document, error) {
			return document.OpenUnnamed(input, opts, r)
		})
		if err != nil {
			return fmt.Errorf("cannot read the input: %w", err)
		}
		return nil
	})
}

func newOneFile(p *project) *oneFile {
	f := &oneFile{project: p}
	f.path.Store(new(""))
	p.files, p.sharing = f, f
	return f
}

// locate returns the path to open, which is the given one unless an earlier run followed
// the file to another.
func (f *oneFile) locate(path string) string {
	h := f.project.host
	if abs, err := textfile.Resolve(path); err == nil {
		switch to := document.Moves(h.dirs, []string{abs})[abs]; {
		case to == "":
		case mayFollow(abs, to):
			h.Alert(fmt.Sprintf("%s has been moved to %s", path, to))
			path, abs = to, to
		default:
			h.Alert(fmt.Sprintf("%s has been moved to %s, which opens only if you name it; any unsaved work is there", path, to))
		}
		f.path.Store(&abs)
	}
	f.named, _ = filepath.Abs(path) // If this fails, so does opening the file.
	return path
}

// open opens the document, and takes up the members whom its journal awaits.
func (f *oneFile) open(open func(document.Options, *hostedDoc) (*document.Document, error)) error {
	p, h := f.project, f.project.host
	r, err := p.registry.takeWith(folder.File{Path: f.name()}, func(r *hostedDoc) (*document.Document, error) {
		p.onLink = r
		opts := p.documentOptions(r)
		opts.Progress = h.opts.OnProgress
		return open(opts, r)
	})
	if err != nil {
		return err
	}
	p.listing.Set([]string{f.name()}, nil)
	away, unused := r.doc.Absentees()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.people.await(away, unused)
	return nil
}

func (f *oneFile) abs() string  { return *f.path.Load() }
func (f *oneFile) name() string { return f.show(f.abs()) }
func (f *oneFile) Dir() string  { return filepath.Dir(f.abs()) }
func (f *oneFile) Some() bool   { return true }
func (f *oneFile) Rescan()      {}

func (f *oneFile) List(context.Context) ([]string, error) { return []string{f.name()}, nil }

func (f *oneFile) Resolve(path string) (folder.File, error) {
	if path != f.name() {
		return folder.File{}, folder.ErrNotShared
	}
	return folder.File{Path: path, Abs: f.abs()}, nil
}

// Search reads the document and never the disk, where a link may have taken the file's place.
func (f *oneFile) Search(ctx context.Context, q search.Query, _ map[string]*buffer.Buffer, found func([]session.Hit)) error {
	return folder.SearchTexts(ctx, q, map[string]*buffer.Buffer{f.name(): f.project.onLink.doc.Snapshot()}, found)
}

func (f *oneFile) consoleFolder() (*folder.Folder, error) { return folder.OpenSome([]string{f.abs()}) }

func (f *oneFile) show(abs string) string {
	if abs == "" {
		return "unnamed"
	}
	return filepath.Base(abs)
}

func (f *oneFile) configure(_ *hostedDoc, opts *document.Options) {
	given := f.project.host.opts
	opts.PathGuard, opts.Recover = oneFileGuard{file: f}, given.Offer
	if given.Offer == nil && given.Recover != nil {
		opts.Recover = func(Unsaved) bool { return given.Recover() }
	}
}

func (f *oneFile) resolveTarget(q *wire.Request, role wire.Role) error {
	if role != wire.Owner {
		q.Follow = "" // Only the owner is told where the file may have gone.
	}
	if q.Rename != "" {
		return errors.New("the host shares one file, which cannot be renamed")
	}
	respellSaveAs(q)
	return nil
}

func (f *oneFile) batch(*hostedDoc, document.News) bool { return false }

// moved also lets the invites follow the file.
func (f *oneFile) moved(r *hostedDoc, to string) {
	p, h := f.project, f.project.host
	h.storing.Lock()
	defer h.storing.Unlock()
	p.registry.move(r, to, func() { f.path.Store(new(r.doc.Status().Place.Path())) })
	p.listing.Set([]string{f.name()}, nil)
	if a := h.access; a != nil {
		_ = os.Remove(a.path)
		a.path = f.accessPath()
		h.writeAccess()
		f.judgeRules()
	}
}

func (f *oneFile) accessPath() string {
	return f.project.host.dirs.Config("files", f.project.onLink.doc.Status().Place.ID()+".json")
}

func (f *oneFile) prepare() error {
	if err := f.checkNamedPath(); err != nil {
		return err
	}
	f.judgeRules()
	return nil
}

func (f *oneFile) begin() {}

// storeMembers has the journal keep each member as it is now, or forget one that is gone.
func (f *oneFile) storeMembers(members ...*member) {
	r := f.project.onLink
	r.turn.Lock()
	defer r.turn.Unlock()
	for _, m := range members {
		r.host.mu.Lock()
		gone, rights := m.gone, m.rights
		r.host.mu.Unlock()
		if gone {
			r.doc.Forget(m.Site)
		} else {
			r.doc.SetBadge(m.Site, document.NewBadge(rights))
		}
	}
}

// oneFileGuard keeps a host that shares one file from following it to a secret's name.
type oneFileGuard struct {
	document.OneFile
	file *oneFile
}

// Check also notices that git has come to read the file as settings.
func (w oneFileGuard) Check(path string) error {
	if w.file.hasGuests.Load() {
		w.file.judgeRules()
	}
	return w.OneFile.Check(path)
}

func (w oneFileGuard) Follow(to string) error {
	h := w.file.project.host
	h.mu.Lock()
	shared := h.access != nil
	h.mu.Unlock()
	if shared && !mayFollow(w.file.abs(), to) {
		return folder.ErrNotShared
	}
	return w.Check(to)
}

// mayFollow judges a move as it would be judged among several named files. Only the
// names that the move has changed count.
func mayFollow(from, to string) bool {
	// This is the first name on the old path that the new one lacks.
	left := from
	for !(document.Scope{Dir: filepath.Dir(left)}).Holds(to) && left != filepath.Dir(left) {
		left = filepath.Dir(left)
	}
	// A folder cannot be named, so a file beside it stands for it.
	f, err := folder.OpenSome([]string{filepath.Join(filepath.Dir(left), ".tted-moved")})
	if err != nil {
		return false
	}
	path, err := filepath.Rel(f.Dir(), to)
	return err == nil && f.Follow(filepath.ToSlash(path)) == nil
}

// holdsRules reports whether only the owner may change a file that is shared by itself.
// That goes for all of git's own files, but for the messages that it has people edit.
// It asks git only once a guest has come, so that the first screen does not wait for that.
func (f *oneFile) holdsRules() bool {
	abs := f.abs()
	names := strings.Split(filepath.ToSlash(abs), "/")
	if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, ".git") }) {
		return !strings.HasSuffix(abs, "_EDITMSG") && !strings.HasSuffix(abs, "_MSG")
	}
	rules := f.rules.Load()
	if rules == nil || filepath.Join(rules.Dir(), rules.Named()[0]) != abs {
		var err error
		if rules, err = folder.OpenSome([]string{abs}); err != nil {
			return false
		}
		f.rules.Store(rules)
	}
	if f.hasGuests.Load() {
		rules.ExpectGuests()
	}
	file, err := rules.Resolve(rules.Named()[0])
	return err == nil && file.Rules
}

// judgeRules notes whether guests may change the one file at its present path.
func (f *oneFile) judgeRules() {
	f.project.registry.judged(f.project.onLink, folder.File{Path: f.name(), Rules: f.holdsRules()})
}

// admitting judges the file afresh for each guest.
func (f *oneFile) admitting() {
	f.hasGuests.Store(true)
	f.judgeRules()
}

// asViewers returns the people as they are in a file that only the owner may change.
func asViewers(people []wire.Person) []wire.Person {
	people = slices.Clone(people)
	for i, p := range people {
		if p.Role == wire.Editor {
			people[i].Role = wire.Viewer
		}
	}
	return people
}

// checkNamedPath refuses to share a file through a link that has taken the place of a
// file that was served, as in a checkout. A target that has been served itself passes.
func (f *oneFile) checkNamedPath() error {
	served := func(abs string) bool {
		_, err := os.Lstat(f.project.host.dirs.Config("files", document.IDOf(abs)+".json"))
		return !errors.Is(err, os.ErrNotExist)
	}
	target := f.abs()
	now, _ := textfile.Resolve(f.named)
	if f.named == "" || now != target || served(target) {
		return nil
	}
	below := ""
	for path := f.named; path != filepath.Dir(path); path = filepath.Dir(path) {
		below = filepath.Join(filepath.Base(path), below)
		dir, err := filepath.EvalSymlinks(filepath.Dir(path))
		if err == nil && served(filepath.Join(dir, below)) {
			return fmt.Errorf("%s was served before, but a link now leads it to %s; to serve that file, name it", f.named, target)
		}
	}
	return nil
}
