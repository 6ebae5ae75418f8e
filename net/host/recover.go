package host

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"tted/buffer"
	"tted/internal/journal"
	"tted/internal/textfile"
)

// load sets up the state from the file, and from the journal if there is one.
func (h *Host) load() error {
	crashed := h.claim.hasJournal()
	h.sweepIdle()
	var old state
	damage := journal.Replay(h.claim.journal(), old.replay)
	if errors.Is(damage, journal.ErrVersion) {
		return fmt.Errorf("%w; upgrade tted, or move %s away", damage, h.claim.journal())
	}
	if damage == nil && old.text == nil {
		damage = errors.New("it holds no text")
	}
	file, encoding, err := h.readFor(&old)
	if err != nil {
		return err
	}
	h.state, h.disk.known = newState(file, encoding), file.Stamp
	h.setGuessed(file.Guessed)
	if !h.claim.hasJournal() {
		return nil
	}
	if damage == nil {
		old.reopen()
	}
	plan := decide(found{
		text: old.text, onDisk: old.onDisk, saving: old.saving, orphaned: old.orphaned, damaged: damage != nil,
		crashed: crashed, guests: len(old.members) > 0,
		file: file.Text, missing: !file.Stamp.Exists(), recoding: old.encoding != h.opts.Encoding,
	})
	switch {
	case damage != nil:
		return h.setAside(&old, damage, plan)
	case plan.offer && h.opts.Recover != nil && !h.opts.Recover():
		return h.dropJournal(&old, recovery{rescueText: true}, "the work that was not recovered")
	case !plan.resume:
		return h.dropJournal(&old, plan, "the text from before the file was emptied or deleted")
	}
	return h.resume(&old, file, plan)
}

// readFor reads the file as the user asks or, if there is unsaved work, as that
// work needs it read.
func (h *Host) readFor(old *state) (textfile.File, string, error) {
	named := h.opts.Encoding
	if old.text == nil || named != old.encoding && old.text.SameText(old.onDisk) {
		file, err := textfile.Read(h.claim.path, named)
		return file, named, err
	}
	if old.encoding != "" {
		named = old.encoding
	}
	return reread(h.claim.path, old.onDisk, named, old.format.Encoding)
}

// sweepIdle takes up this file's idle journal, and removes any that has waited too long.
func (h *Host) sweepIdle() {
	dir := filepath.Dir(h.claim.stem)
	idle, _ := fs.Glob(os.DirFS(dir), "*.idle")
	for _, name := range idle {
		path := filepath.Join(dir, name)
		if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > maxAway {
			_ = os.Remove(path)
		}
	}
	if !h.claim.hasJournal() {
		_ = os.Rename(h.claim.idle(), h.claim.journal())
	}
}

func (h *Host) setAside(old *state, damage error, plan recovery) error {
	aside, err := journal.SetAside(h.claim.journal())
	if err != nil {
		return fmt.Errorf("its journal is damaged (%w) and cannot be moved: %w", damage, err)
	}
	h.alert("the journal is damaged (%v); it was set aside as %s", damage, aside)
	if plan.rescueText {
		_ = h.rescue("what could be read of the journal", old.format, old.text) // the journal has it too
	}
	return nil
}

func (h *Host) dropJournal(old *state, plan recovery, what string) error {
	if plan.rescueText {
		if err := h.rescue(what, old.format, old.text); err != nil {
			return err
		}
	}
	return os.Remove(h.claim.journal())
}

// rescue keeps a text that is about to be dropped, and tells the owner where.
func (h *Host) rescue(what string, format textfile.Format, text *buffer.Buffer) error {
	path, err := h.dirs.Rescue(h.name(), format, text)
	if err == nil {
		h.alert("%s is in %s", what, path)
	}
	return err
}

// reopen brings the members of an earlier run up to date: all are away.
func (s *state) reopen() {
	for _, m := range s.members {
		if m.Local {
			s.forget(m.Site)
		} else if m.Left == 0 { // it was here, and its Seen is not journalled as it grows
			m.Left = time.Now().Unix()
			m.Seen = max(m.Seen, s.order.Oldest(), s.order.Seq()-min(s.order.Seq(), maxMissed/2))
		}
	}
	s.expire()
}

// resume takes over an earlier run's state, and merges the file into it.
func (h *Host) resume(old *state, file textfile.File, plan recovery) error {
	if plan.saved {
		old.saved(file.Format)
	}
	if plan.torn {
		// Merging a save that was cut short would take its missing part for a deletion.
		if err := h.rescue("what an interrupted save left on disk", file.Format, file.Text); err != nil {
			return err
		}
		old.onDisk, old.clashes = file.Text, old.clashes.savedOver()
		file.Format = old.format
	}
	encoding, recent := h.encoding, time.Since(modTime(h.claim.journal())) < lately
	h.state, h.saving = *old, nil
	h.compareWithDisk()
	h.startRun()
	if h.canPurge() {
		h.purge()
	}
	h.typed.recall(h.text, authored(h.text), time.Now())
	h.startRewrite(true)
	h.finishRewrite()
	if file.Stamp.Exists() || h.onDisk.Len() > 0 {
		h.takeIn(file, encoding)
	}
	if plan.offer {
		h.alert("recovered unsaved work on %s", h.name())
	}
	if !recent {
		h.typed = typed{}
	}
	if !recent && !plan.offer {
		h.text.TrackAuthors()
	}
	return nil
}

func modTime(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}
