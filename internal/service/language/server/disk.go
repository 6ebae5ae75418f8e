package server

import (
	"os"
	"path/filepath"
	"sync"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
)

const (
	pollEvery = 500 * time.Millisecond
	pollShare = 50 // Polling takes at most one part in this many of the time.
)

// diskWatch is the files on disk as a process was last told of them.
type diskWatch struct {
	mu       sync.Mutex
	stamps   map[string]textfile.Stamp // It is nil before the first look.
	patterns []filePattern             // The server had registered for these at the last look.
	began    time.Time                 // This is the time of the first look.
	root     *folder.Folder            // This is the server's root, once a host of named files has listed it.
}

func (p *process) watchDisk() {
	for pause := pollEvery; sleep(p.ctx, pause); {
		began := time.Now()
		p.checkDisk(false)
		pause = max(pollEvery, pollShare*time.Since(began))
		p.instance.servers.wake() // No event says that an open file has been hidden.
	}
}

// listFiles returns the files that the sharing rules do not hide, and the folder that their
// paths start from. For a host of named files, they are those of the server's root.
func (p *process) listFiles(fresh bool) (dir string, paths []string, err error) {
	s := p.instance.servers
	if !s.files.Some() {
		if latest := s.options.Listing.Latest(); latest.Listed && !fresh {
			return s.files.Dir(), latest.Paths, nil
		}
		paths, err = s.files.List(p.ctx)
		return s.files.Dir(), paths, err
	}
	if !mayBeRoot(p.instance.root) {
		return "", nil, nil
	}
	if p.disk.root == nil {
		p.disk.root, err = folder.Open(p.instance.root, s.options.Dirs.Config(), s.options.Dirs.State())
		if err != nil {
			return "", nil, err
		}
	}
	paths, err = p.disk.root.List(p.ctx)
	return p.disk.root.Dir(), paths, err
}

// watches reports whether a file is of the server's language, or matches one of its patterns.
func (p *process) watches(patterns []filePattern, abs string) bool {
	return p.instance.language.watches(abs) || anyMatches(patterns, abs)
}

func modifiedSince(abs string, since time.Time) bool {
	const clockTick = 10 * time.Millisecond // A file's time can lag by this much.
	info, err := os.Stat(abs)
	return err == nil && info.ModTime().After(since.Add(-clockTick))
}

// checkDisk tells the server which files have come, changed or gone.
func (p *process) checkDisk(fresh bool) {
	w := &p.disk
	w.mu.Lock()
	defer w.mu.Unlock()
	dir, paths, err := p.listFiles(fresh)
	if err != nil && paths == nil {
		return
	}
	stamps, patterns := map[string]textfile.Stamp{}, p.client.patterns.all()
	for _, path := range paths {
		abs := filepath.Join(dir, filepath.FromSlash(path))
		if p.watches(patterns, abs) {
			if stamp := textfile.StampOf(abs); stamp.Exists() {
				stamps[abs] = stamp
			}
		}
	}
	was, oldPatterns := w.stamps, w.patterns
	w.stamps, w.patterns = stamps, patterns
	if was == nil {
		w.began = time.Now()
		return
	}
	var changes []protocol.FileEvent
	for abs, stamp := range stamps {
		if old, known := was[abs]; !known {
			if !p.watches(oldPatterns, abs) && !modifiedSince(abs, w.began) {
				continue // Only the pattern is new.
			}
			changes = append(changes, protocol.FileEvent{URI: uri.File(abs), Type: protocol.FileChangeTypeCreated})
		} else if old != stamp {
			changes = append(changes, protocol.FileEvent{URI: uri.File(abs), Type: protocol.FileChangeTypeChanged})
		}
	}
	for abs := range was {
		if _, listed := stamps[abs]; !listed && !textfile.StampOf(abs).Exists() {
			changes = append(changes, protocol.FileEvent{URI: uri.File(abs), Type: protocol.FileChangeTypeDeleted})
			p.instance.servers.diagnostics.deleted(p, abs)
		}
	}
	if changes == nil {
		return
	}
	p.notify(protocol.MethodWorkspaceDidChangeWatchedFiles, protocol.DidChangeWatchedFilesParams{Changes: changes})
	if !p.client.watchesFiles.Load() { // Such a server reads the disk again only when a text changes.
		p.documents.resend()
	}
	p.documents.mu.Lock()
	defer p.documents.mu.Unlock()
	p.documents.lastSent = time.Now()
}
