package document

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/journal"
	"tted/internal/textfile"
	"tted/ttf"
)

// loader brings a document up, before any other goroutine knows of it. What to
// do is for decide to say.
type loader struct {
	doc  *Document
	file *tracker
}

// load sets up the state from the file, and from the journal if there is one.
func (l *loader) load() error {
	d := l.doc
	crashed := d.claim.hasJournal()
	l.sweepIdle()
	old, damage := replay(d.claim.Journal())
	if errors.Is(damage, journal.ErrVersion) {
		return fmt.Errorf("%w; upgrade tted, or move %s away", damage, d.claim.Journal())
	}
	file, encoding, err := l.readFor(&old)
	if err != nil {
		return err
	}
	d.state, l.file.known = newState(file, encoding), file.Stamp
	d.setGuessed(file.Guessed)
	if !d.claim.hasJournal() {
		return nil
	}
	if damage == nil {
		old.reopen()
	}
	plan := decide(found{
		text: old.text, onDisk: old.onDisk, saving: old.saving, orphaned: old.orphaned, damaged: damage != nil,
		crashed: crashed, guests: len(old.sites) > 0,
		file: file.Text, missing: !file.Stamp.Exists(), recoding: old.encoding != d.opts.Encoding,
	})
	changed := plan.offer && !plan.saved && !plan.torn && file.Text.Len() > 0 && !file.Text.SameText(old.onDisk)
	switch {
	case damage != nil:
		return l.setAside(d.claim.Place, &old, damage, plan)
	case plan.offer && !l.wanted(Unsaved{When: modTime(d.claim.Journal()), Start: startOf(old.text), Changed: changed}):
		return l.dropJournal(&old, recovery{rescueText: true}, "the work that was not recovered")
	case !plan.resume:
		return l.dropJournal(&old, plan, "the text from before the file was emptied or deleted")
	}
	return l.resume(&old, file, plan)
}

func replay(path string) (old state, damage error) {
	damage = journal.Replay(path, old.replay)
	if damage == nil && old.text == nil {
		damage = errors.New("it holds no text")
	}
	return old, damage
}

// Unsaved describes work that an earlier run left.
type Unsaved struct {
	When    time.Time // of its last edit
	Start   string    // its first words, as they are
	Changed bool      // the file has changed since, and would be merged in
	More    int       // how many older unnamed texts wait
}

func (l *loader) wanted(work Unsaved) bool {
	ask := l.doc.opts.Recover
	return ask == nil || ask(work)
}

func startOf(text *buffer.Buffer) string {
	line, _, _ := strings.Cut(strings.TrimSpace(ttf.Plain(text.Slice(0, min(text.Len(), 400)))), "\n")
	return fmt.Sprintf("%.30s", line)
}

// readFor reads the file as the user asks or, if there is unsaved work, as that
// work needs it read.
func (l *loader) readFor(old *state) (textfile.File, string, error) {
	d := l.doc
	named := d.opts.Encoding
	if old.text == nil || named != old.encoding && old.text.SameText(old.onDisk) {
		file, err := textfile.Read(d.claim.path, named)
		return file, named, err
	}
	if old.encoding != "" {
		named = old.encoding
	}
	return reread(d.claim.path, old.onDisk, named, old.format.Encoding)
}

// sweepIdle takes up this file's idle journal, and removes any that has waited too long.
func (l *loader) sweepIdle() {
	d := l.doc
	dir := filepath.Dir(d.claim.stem)
	idle, _ := fs.Glob(os.DirFS(dir), "*.idle")
	for _, name := range idle {
		path := filepath.Join(dir, name)
		if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > MaxAway {
			_ = os.Remove(path)
		}
	}
	if !d.claim.hasJournal() {
		_ = os.Rename(d.claim.Idle(), d.claim.Journal())
	}
}

func (l *loader) setAside(place Place, old *state, damage error, plan recovery) error {
	aside, err := journal.SetAside(place.Journal())
	if err != nil {
		return fmt.Errorf("its journal is damaged (%w) and cannot be moved: %w", damage, err)
	}
	l.doc.alert("the journal is damaged (%v); it was set aside as %s", damage, aside)
	if plan.rescueText {
		_ = l.rescue("what could be read of the journal", old.format, old.text) // the journal has it too
	}
	return nil
}

func (l *loader) dropJournal(old *state, plan recovery, what string) error {
	if plan.rescueText {
		if err := l.rescue(what, old.format, old.text); err != nil {
			return err
		}
	}
	return os.Remove(l.doc.claim.Journal())
}

// rescue keeps a text that is about to be dropped, and tells the owner where.
func (l *loader) rescue(what string, format textfile.Format, text *buffer.Buffer) error {
	d := l.doc
	path, err := d.opts.Dirs.Rescue(d.name(), format, text)
	if err == nil {
		d.alert("%s is in %s", what, path)
	}
	return err
}

// reopen brings the sites of an earlier run up to date: all are away.
func (s *state) reopen() {
	for _, m := range s.sites {
		if m.Local {
			s.forget(m.ID)
		} else if m.Left == 0 { // it was here, and its Seen is not journalled as it grows
			m.Left = time.Now().Unix()
			m.Seen = max(m.Seen, s.order.Oldest(), s.order.Seq()-min(s.order.Seq(), maxMissed/2))
		}
	}
	s.expire()
}

// resume takes over an earlier run's state, and merges the file into it.
func (l *loader) resume(old *state, file textfile.File, plan recovery) error {
	d := l.doc
	if plan.saved {
		old.saved(file.Format)
	}
	if plan.torn {
		// Merging a save that was cut short would take its missing part for a deletion.
		if err := l.rescue("what an interrupted save left on disk", file.Format, file.Text); err != nil {
			return err
		}
		old.onDisk, old.clashes = file.Text, old.clashes.savedOver()
		file.Format = old.format
	}
	encoding, recent := d.encoding, time.Since(modTime(d.claim.Journal())) < lately
	d.state, d.saving = *old, nil
	d.compareWithDisk()
	d.startRun()
	if d.canPurge() {
		d.purge()
	}
	d.typed.recall(d.text, authored(d.text), time.Now())
	d.journal.startRewrite(true)
	d.journal.finishRewrite()
	if file.Stamp.Exists() || d.onDisk.Len() > 0 {
		l.file.takeIn(file, encoding)
	}
	if plan.offer {
		d.alert("recovered unsaved work on %s", d.name())
	}
	if !recent {
		d.typed = typed{}
	}
	if !recent && !plan.offer {
		d.text.TrackAuthors()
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
