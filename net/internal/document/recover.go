package document

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/disk/journal"
	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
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
	if !crashed {
		_ = os.Rename(d.claim.Idle(), d.claim.Journal()) // There is one if guests may resume.
	}
	r, err := examine(d.claim.Place, d.opts, crashed)
	if err != nil {
		return err
	}
	d.state, l.file.known = newState(r.file, r.encoding), r.file.Stamp
	d.transient = d.opts.Transient
	d.setGuessed(r.file.Guessed)
	switch {
	case !d.claim.hasJournal():
		return nil
	case r.damage != nil:
		return l.setAside(d.claim.Place, &r.old, r.damage, r.plan)
	case r.plan.offer && !l.wanted(r.work()):
		return l.dropJournal(&r.old, recovery{rescueText: true}, "the work that was not recovered")
	case !r.plan.resume:
		r.plan.rescueText = r.plan.rescueText && !committedAt(d.claim.path).has(r.old.format, r.old.text)
		return l.dropJournal(&r.old, r.plan, "the text from before the file was emptied or deleted")
	}
	return l.resume(&r.old, r.file, r.plan)
}

// remains is a file, what its journal holds, and what to do about the two.
type remains struct {
	place    Place
	file     textfile.File
	encoding string
	old      state
	damage   error
	plan     recovery
}

// examine changes nothing on disk. The place must be claimed.
func examine(place Place, opts Options, crashed bool) (_ *remains, err error) {
	r := &remains{place: place}
	doing := "reading the unsaved work on " + place.name()
	r.old, r.damage = replayWithProgress(place.Journal(), func(done, total int) { opts.Progress.Report(doing, done, total) })
	if errors.Is(r.damage, journal.ErrVersion) {
		return nil, fmt.Errorf("%w; upgrade tted, or move %s away", r.damage, place.Journal())
	}
	old := &r.old
	opts.Progress.Report("reading "+place.name(), 0, 0)
	r.file, r.encoding, err = readFor(old, place.path, opts)
	if err != nil {
		return nil, err
	}
	if r.damage == nil {
		old.reopen()
	}
	r.plan = decide(found{
		text: old.text, onDisk: old.onDisk, saving: old.saving, orphaned: old.orphaned, damaged: r.damage != nil,
		crashed: crashed, guests: len(old.sites) > 0, resuming: opts.Resuming,
		file: r.file.Text, missing: !r.file.Stamp.Exists(), recoding: old.encoding != opts.Encoding,
	})
	return r, nil
}

// work describes what the plan offers.
func (r *remains) work() Unsaved {
	changed := !r.plan.saved && !r.plan.torn && r.file.Text.Len() > 0 && !r.file.Text.SameText(r.old.onDisk)
	return Unsaved{When: modTime(r.place.Journal()), Start: startOf(r.old.text), Changed: changed}
}

func replay(path string) (old state, damage error) {
	return replayWithProgress(path, func(int, int) {})
}

func replayWithProgress(path string, progress func(done, total int)) (old state, damage error) {
	damage = journal.ReplayWithProgress(path, old.replay, progress)
	if damage == nil && old.text == nil {
		damage = errors.New("it holds no text")
	}
	return old, damage
}

// Unsaved describes work that an earlier run left.
type Unsaved struct {
	When    time.Time // This is the time of its last edit.
	Start   string    // These are its first words, which may not be safe to print.
	Changed bool      // The file has changed since, and would be merged in.
	Path    string    // In a folder, this is its file's relative path, with "/".
	More    int       // This many older unnamed texts wait.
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
func readFor(old *state, path string, opts Options) (textfile.File, string, error) {
	named := opts.Encoding
	if old.text == nil || named != old.encoding && old.text.SameText(old.onDisk) {
		file, err := opts.PathGuard.Read(path, named)
		return file, named, err
	}
	if old.encoding != "" {
		named = old.encoding
	}
	return reread(opts.PathGuard, path, old.onDisk, named, old.format.Encoding)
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
	d.opts.Progress.Report("writing a rescue file for "+d.name(), 0, 0)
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
	d.turns.end(d.text)
	d.transient = d.opts.Transient
	d.compareWithDisk()
	d.startRun()
	if d.canPurge() {
		d.purge()
	}
	// The merge is made while the fresh journal is written, which gets its record at the end.
	l.startJournal("recovering " + d.name())
	d.typed.recall(d.text, authored(d.text), time.Now())
	if file.Stamp.Exists() || d.onDisk.Len() > 0 {
		l.file.takeIn(file, encoding)
	}
	d.journal.finishRewrite()
	if plan.offer {
		notice := wire.Notice{Text: "recovered unsaved work on " + d.name(), Alert: true}
		d.news = append(d.news, News{Notice: notice, Event: Recovered, Private: true})
	}
	if !recent {
		d.typed = typed{}
	}
	if !recent && !plan.offer {
		d.text.TrackAuthors()
	}
	return nil
}

// startJournal begins a durable journal of the state, and reports how much of it is written.
func (l *loader) startJournal(doing string) {
	d := l.doc
	total := d.text.Size()
	if d.modified() {
		total += d.onDisk.Size()
	}
	progress := d.opts.Progress
	progress.Report(doing, 0, 0)
	d.journal.startRewriteWithProgress(true, func(size int) {
		if size < total {
			progress.Report(doing, size, total)
		} else {
			progress.Report(doing+": waiting for the disk", 0, 0)
		}
	})
}

func modTime(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}
