package host

import (
	"cmp"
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
	h.sweepIdle()
	var old state
	damage := journal.Replay(h.claim.journal(), old.replay)
	if errors.Is(damage, journal.ErrVersion) {
		return fmt.Errorf("%w; upgrade tted, or move %s away", damage, h.claim.journal())
	}
	encoding := h.opts.Encoding
	if damage == nil && old.text == nil {
		damage = errors.New("it holds no text")
	} else if damage == nil && !old.text.SameText(old.onDisk) {
		encoding = cmp.Or(old.encoding, encoding) // unsaved work only makes sense in its own
	}
	file, err := textfile.Read(h.claim.path, encoding)
	if err != nil {
		return err
	}
	h.state, h.disk.known = newState(file, encoding), file.Stamp
	if !h.claim.hasJournal() {
		return nil
	}
	if damage != nil {
		return h.setAside(&old, damage)
	}
	return h.recover(&old, file)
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

func (h *Host) setAside(old *state, damage error) error {
	aside, err := journal.SetAside(h.claim.journal())
	if err != nil {
		return fmt.Errorf("its journal is damaged (%w) and cannot be moved: %w", damage, err)
	}
	h.alert("the journal is damaged (%v); it was set aside as %s", damage, aside)
	if old.text != nil && !old.text.SameText(h.text) {
		_ = h.rescue("what could be read of the journal", old.format, old.text) // the journal has it too
	}
	return nil
}

// rescue keeps a text that is about to be dropped, and tells the owner where.
func (h *Host) rescue(what string, format textfile.Format, text *buffer.Buffer) error {
	path, err := h.dirs.Rescue(h.name(), format, text)
	if err == nil {
		h.alert("%s is in %s", what, path)
	}
	return err
}

// recover takes over an earlier run's state, where that is of any use.
func (h *Host) recover(old *state, file textfile.File) error {
	torn := old.saving != nil && !file.Text.SameText(old.onDisk)
	if torn && file.Text.SameText(old.saving) {
		old.saved(file.Format)
		torn = false
	}
	old.saving = nil
	for _, m := range old.members {
		if m.Local {
			old.forget(m.Site)
		} else if m.Left == 0 { // it was here, and its Seen is not journalled as it grows
			m.Left = time.Now().Unix()
			m.Seen = max(m.Seen, old.order.Oldest(), old.order.Seq()-min(old.order.Seq(), maxMissed/2))
		}
	}
	old.expire()
	old.compareWithDisk()
	unsaved := (old.modified() || torn) && !old.text.SameText(file.Text)
	if unsaved && h.opts.Recover != nil && !h.opts.Recover() {
		if err := h.rescue("the work that was not recovered", old.format, old.text); err != nil {
			return err
		}
		return os.Remove(h.claim.journal())
	}
	// With nothing unsaved the file has the last word, even if it is gone.
	if !unsaved && (len(old.members) == 0 || old.encoding != h.encoding || looksUnfinished(old.onDisk, file.Text)) {
		return os.Remove(h.claim.journal())
	}
	if torn {
		// Merging a save that was cut short would take its missing part for a deletion.
		if err := h.rescue("what an interrupted save left on disk", file.Format, file.Text); err != nil {
			return err
		}
		old.onDisk = file.Text
		old.compareWithDisk()
	}
	h.state = *old
	h.startRun()
	if h.canPurge() {
		h.purge()
	}
	h.startRewrite(true)
	h.finishRewrite()
	if !file.Text.SameText(h.onDisk) {
		h.takeIn(file)
	}
	if !unsaved {
		h.text.TrackAuthors()
		return nil
	}
	h.alert("recovered unsaved work on %s", h.name())
	return nil
}
