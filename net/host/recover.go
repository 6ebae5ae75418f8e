package host

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/net/internal/document"
)

// recover opens the files that earlier runs left journals for, with one question
// for all of their work. The work on a path that cannot be opened is rescued.
func (f *sharedFolder) recover() {
	p := f.project
	h, opts := p.host, p.documentOptions(nil)
	opts.Progress = h.opts.OnProgress
	if f.Some() {
		for from, to := range document.Moves(h.dirs, f.scope().Named) {
			h.Alert(fmt.Sprintf("%s has been moved to %s", from, to))
			if opts.PathGuard.Follow(to) == nil {
				p.resumeStore.pending = append(p.resumeStore.pending, rename{opts.PathGuard.Show(from), opts.PathGuard.Show(to)})
			}
		}
	}
	left := document.Leftovers(opts, f.scope())
	var work []Unsaved
	for _, l := range left {
		if l.Work != nil {
			l.Work.Path = opts.PathGuard.Show(l.Path)
			work = append(work, *l.Work)
		}
	}
	wanted := len(work) == 0 || h.opts.wants(work)
	offer := func(Unsaved) bool { return wanted }
	doing := "recovering the unsaved work"
	if !wanted {
		doing = "writing rescue files"
	}
	var recovered []string
	stored := p.resumeStore.storedAt() // It has every move from before then.
	p.noticeBatcher.starting = true
	for i, l := range left {
		path := opts.PathGuard.Show(l.Path)
		if l.From != "" && f.scope().Holds(l.From) && l.MovedAt.After(stored) {
			p.resumeStore.pending = append(p.resumeStore.pending, rename{opts.PathGuard.Show(l.From), path})
		}
		err := l.Refusal
		if err == nil {
			err = p.reopen(path, opening{offer: offer, progress: opts.Progress.ForFile(doing, i, len(left))})
		}
		if err != nil {
			p.cannotRecover(l, err)
		} else if l.Work != nil && wanted {
			recovered = append(recovered, path)
		}
	}
	h.mu.Lock()
	p.noticeBatcher.starting = false
	h.mu.Unlock()
	if recovered != nil {
		h.Alert("recovered unsaved work on " + some(recovered))
	}
}

// reopen opens a file for its unsaved work, which keeps it open if the offer is taken.
func (p *project) reopen(path string, how opening) error {
	file, err := p.files.Resolve(path)
	if err != nil {
		return err
	}
	r, err := p.registry.take(file, how)
	if err == nil {
		p.registry.release(r, false)
	}
	return err
}

// cannotRecover deals with the journal of a path that does not open.
func (p *project) cannotRecover(l document.Leftover, why error) {
	h, stamp := p.host, textfile.StampOf(l.Path)
	switch {
	case errors.Is(why, errHidden) && !l.Transient && stamp.Regular() == stamp.Exists():
		// The owner had it open by itself, and opening it that way offers the work.
		h.opts.Log.Info("an earlier run left a journal for a file that is not shared; open that file to recover its work", "file", l.Path)
	case errors.Is(why, errHidden) || errors.Is(why, document.ErrReplaced):
		if told := rescueJournal(h.dirs, l.Path); told != "" {
			h.Alert(fmt.Sprintf("%s is no longer a shared file; %s", l.Path, told))
		}
	default:
		h.Alert(fmt.Sprintf("what an earlier run left of %s stays in its journal: %v", l.Path, why))
	}
}

// rescueJournal ends a path's journal, and says where any unsaved work is.
func rescueJournal(dirs home.Dirs, path string) string {
	rescued, err := document.Rescue(dirs, path)
	switch {
	case rescued != "":
		return "its unsaved work from an earlier run is in " + rescued
	case err != nil:
		return fmt.Sprintf("what an earlier run left of it stays in its journal: %v", err)
	}
	return ""
}

// withRescues adds, to the error of a start that failed, the fate of any unsaved work on
// the named paths where no file can be any more.
func withRescues(err error, dirs home.Dirs, paths ...string) error {
	for _, path := range paths {
		abs, _ := textfile.Resolve(path)
		info, statErr := os.Stat(abs)
		if !errors.Is(statErr, syscall.ENOTDIR) && (statErr != nil || info.Mode().IsRegular()) {
			continue
		}
		if told := rescueJournal(dirs, abs); told != "" {
			err = errors.Join(err, fmt.Errorf("%s: %s", filepath.Base(abs), told))
		}
	}
	return err
}

// wants asks about the work on several files, once.
func (opts Options) wants(work []Unsaved) bool {
	switch {
	case opts.OfferAll != nil:
		return opts.OfferAll(work)
	case opts.Offer != nil:
		return opts.Offer(work[0])
	}
	return opts.Recover == nil || opts.Recover()
}
