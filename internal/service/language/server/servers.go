// Package server runs the host's language servers, one for each language and root. It keeps
// them in step with the live text and the disk, and collects their diagnostics. It starts
// none in a folder that the host has not trusted, and sends none a hidden file.
package server

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/uri"

	"tted/internal/disk/config"
	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/internal/service/list"
	"tted/internal/wake"
)

const (
	// MaxFile is the size in bytes of the largest text that a server is sent.
	MaxFile    = 4 << 20
	maxServers = 12
	// Edits are gathered for this long before servers are sent them, unless a request needs them sooner.
	gatherFor = 60 * time.Millisecond
)

var (
	// ErrUntrusted means that no server or formatter may run.
	ErrUntrusted = errors.New("language servers may not start in this folder; the host can trust it, or start tted with --lsp")
	// ErrNoServer means that no server is set for a file's language.
	ErrNoServer = errors.New("no language server is set for this kind of file; the host can name one in config.toml")

	errLarge   = fmt.Errorf("the file is over the limit of %d MiB for a language server", MaxFile>>20)
	errDeleted = errors.New("the file has been deleted; save it to use the language server in it again")
	errTooMany = fmt.Errorf("%d language servers are in use, which is the limit; close some files", maxServers)
)

// Files is the project's shared files.
type Files interface {
	// Dir returns the folder that the paths start from.
	Dir() string
	// Some reports whether the project is less than a whole folder.
	Some() bool
	// Resolve refuses a path that is not shared.
	Resolve(path string) (folder.File, error)
	List(context.Context) ([]string, error)
}

// Options says how to run servers.
type Options struct {
	Trusted bool        // The folder is trusted for this run.
	Dirs    home.Dirs   // They have config.toml, and the owner's answers.
	Listing *list.Cache // This is the latest list of the Files.
}

// Servers is a host's language servers. Any goroutine may call its methods.
type Servers struct {
	project service.Project
	files   Files
	options Options
	limits  limits

	ctx         context.Context
	stop        context.CancelFunc
	unsubscribe func()
	workers     sync.WaitGroup
	due         chan struct{}
	active      atomic.Bool // Servers may run, so edits matter.
	documents   sync.Map    // It has each open service.Document, and whether it has been saved since the last update.

	histories   histories
	diagnostics diagnostics
	changes     broadcast // It announces each change to the state or the diagnostics.
	log         logBuffer

	mu         sync.Mutex // It is held over calls to documents, so no event may wait for it.
	dir        string     // This is the folder that the settings were read for.
	permission api.Permission
	languages  []*language
	instances  []*instance
	assigned   map[string]*instance // It has the server of each open file, by its absolute path.
	// hadFile has the open documents whose files have been seen on disk.
	hadFile map[service.Document]bool
}

// New returns at once. Servers start in the background, as files of their languages open.
func New(project service.Project, files Files, options Options) *Servers {
	return newServers(project, files, options, usualLimits)
}

func newServers(project service.Project, files Files, options Options, limits limits) *Servers {
	s := &Servers{project: project, files: files, options: options, limits: limits, due: make(chan struct{}, 1)}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.histories.of = map[service.Document]*history{}
	s.diagnostics = diagnostics{changes: &s.changes, of: map[string][]*report{}}
	s.active.Store(options.Trusted)
	s.unsubscribe = project.Subscribe(s.hear)
	for _, d := range project.Documents() {
		s.documents.Store(d, false)
	}
	s.wake()
	s.workers.Go(s.run)
	return s
}

// Close returns once no process is left.
func (s *Servers) Close() {
	s.unsubscribe()
	s.mu.Lock()
	s.stop()
	s.mu.Unlock()
	s.workers.Wait()
}

func (s *Servers) wake() { wake.Raise(s.due) }

func (s *Servers) hear(event service.Event) {
	switch e := event.(type) {
	case service.Edited:
		if !s.active.Load() {
			return
		}
		s.histories.add(e)
	case service.Opened:
		s.documents.Store(e.Document, false)
	case service.Saved:
		s.documents.CompareAndSwap(e.Document, false, true)
	case service.Closed:
		s.documents.Delete(e.Document)
		s.histories.forget(e.Document)
	}
	s.wake()
}

func (s *Servers) run() {
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-s.due:
		}
		if sleep(s.ctx, gatherFor) {
			s.update()
		}
	}
}

// configure reads the settings and the permission, if it has not for this folder. An unnamed
// text gets its folder when it is saved.
func (s *Servers) configure() {
	dir := s.files.Dir()
	if dir == s.dir {
		return
	}
	settings, err := config.Load(s.options.Dirs.Config("config.toml"), func(string, string) error { return nil })
	if err != nil {
		s.log.printf("%v; using the default settings", err)
	}
	s.dir, s.languages = dir, languagesWith(settings.Languages)
	if s.options.Trusted {
		s.reset(api.Trusted)
	} else {
		s.reset(permissionFor(s.options.Dirs, dir, settings.TrustedFolders))
	}
}

// reset stops every server. The next update starts those that are needed and allowed.
func (s *Servers) reset(permission api.Permission) {
	for _, in := range s.instances {
		in.stop()
	}
	s.permission, s.instances, s.assigned = permission, nil, nil
	s.active.Store(permission == api.Trusted)
	s.changes.announce()
	s.wake()
}

// update starts the servers that the open documents need, and sends them the live texts.
// It returns what each running one then has open.
func (s *Servers) update() map[*process]map[string]*File {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.configure()
	if s.permission != api.Trusted {
		return nil
	}
	var live []liveFile
	var saved []service.Document
	assigned, hadFile := map[string]*instance{}, map[service.Document]bool{}
	for key := range s.documents.Range {
		d := key.(service.Document)
		if s.documents.CompareAndSwap(d, true, false) {
			saved = append(saved, d)
		}
		info := d.Info()
		if info.Hidden || info.Abs == "" {
			continue
		}
		text, seq := d.Version()
		if text.Size() > MaxFile || languageOf(s.languages, info.Abs) == nil {
			continue
		}
		onDisk := textfile.StampOf(info.Abs).Exists()
		hadFile[d] = onDisk || s.hadFile[d]
		if !onDisk && s.isDeleted(d, info) {
			continue
		}
		if in, err := s.instanceFor(info.Abs); err == nil {
			assigned[info.Abs] = in
			live = append(live, liveFile{File{URI: uri.File(info.Abs), Abs: info.Abs, Path: info.Path, Document: d, Seq: seq, Mapper: Mapper{Text: text}}, in})
		}
	}
	s.assigned, s.hadFile = assigned, hadFile
	open := map[*process]map[string]*File{}
	for _, in := range s.instances {
		if p := in.status.Load().process; p != nil {
			open[p] = p.documents.update(live)
			for _, d := range saved {
				p.documents.saved(d)
			}
		}
	}
	return open
}

// isDeleted reports, under mu, whether a document that has no file on disk is only left over from a
// deleted one. It is not if it is new, or has edits that saving all files would write.
func (s *Servers) isDeleted(d service.Document, info service.Info) bool {
	return !info.Edited && (s.hadFile[d] || d.Snapshot().Len() > 0)
}

// instanceFor finds or starts the server for a file, under mu.
func (s *Servers) instanceFor(abs string) (*instance, error) {
	l := languageOf(s.languages, abs)
	switch {
	case s.ctx.Err() != nil:
		return nil, errors.New("the host is quitting")
	case s.permission != api.Trusted:
		return nil, ErrUntrusted
	case l == nil || l.commands == nil:
		return nil, ErrNoServer
	case s.assigned[abs] != nil:
		return s.assigned[abs], nil
	}
	root := l.rootOf(abs, s.dir, !s.files.Some())
	i := slices.IndexFunc(s.instances, func(in *instance) bool { return in.language == l && in.root == root })
	if i < 0 {
		if len(s.instances) >= maxServers && !s.stopIdle() {
			return nil, errTooMany
		}
		i = len(s.instances)
		s.instances = append(s.instances, startInstance(s, l, root))
	}
	if s.assigned == nil {
		s.assigned = map[string]*instance{}
	}
	s.assigned[abs] = s.instances[i]
	return s.instances[i], nil
}

// retryMissing forgets the servers that were missing and have been installed since.
func (s *Servers) retryMissing() {
	s.instances = slices.DeleteFunc(s.instances, func(in *instance) bool {
		if in.status.Load().phase != api.Missing {
			return false
		}
		_, installed := in.language.command()
		if installed {
			s.assigned = nil
		}
		return installed
	})
}

// stopIdle stops the oldest server that has no open file, and reports whether there was one.
func (s *Servers) stopIdle() bool {
	used := map[*instance]bool{}
	for _, in := range s.assigned {
		used[in] = true
	}
	i := slices.IndexFunc(s.instances, func(in *instance) bool { return !used[in] })
	if i >= 0 {
		s.instances[i].stop()
		s.instances = slices.Delete(s.instances, i, i+1)
	}
	return i >= 0
}

// Shared returns the path that guests know for an absolute one, if that file is shared.
func (s *Servers) Shared(abs string) (path string, ok bool) {
	path, inside := folder.Base(s.files.Dir()).Within(abs)
	if !inside {
		return "", false
	}
	file, err := s.files.Resolve(path)
	return file.Path, err == nil
}

// Formatter is a program that reads a text and writes it formatted. See shell.Program.
type Formatter struct {
	Args []string // They are empty if the settings name none.
	Dir  string
}

// Formatter returns the one that the settings name for a shared file. It needs the same trust as a server.
func (s *Servers) Formatter(path string) (Formatter, error) {
	file, err := s.files.Resolve(path)
	if err != nil {
		return Formatter{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.configure()
	if s.permission != api.Trusted {
		return Formatter{}, ErrUntrusted
	}
	if l := languageOf(s.languages, file.Abs); l != nil {
		return Formatter{l.formatter, filepath.Dir(file.Abs)}, nil
	}
	return Formatter{}, nil
}

// broadcast wakes any number of waiters. The zero value is ready.
type broadcast struct {
	mu      sync.Mutex
	waiting chan struct{}
}

// next returns a channel that the next announce closes.
func (b *broadcast) next() <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.waiting == nil {
		b.waiting = make(chan struct{})
	}
	return b.waiting
}

func (b *broadcast) announce() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.waiting != nil {
		close(b.waiting)
		b.waiting = nil
	}
}
