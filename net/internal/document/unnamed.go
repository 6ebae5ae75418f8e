package document

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/journal"
	"tted/internal/disk/textfile"
	"tted/internal/text/merge"
)

// A text with no name is a file that is empty on disk and has no path. All of
// it is thus unsaved work, in an ordinary journal whose name has this prefix.
const unnamed = "unnamed"

var errUnnamed = errors.New("it has no name yet; save it under one")

func unnamedPlace(dirs home.Dirs, id string) Place { return Place{"", id, dirs.State("journal", id)} }

func (p Place) isUnnamed() bool { return p.path == "" }

// input holds the bytes that have come so far, until the journal has the text.
func (p Place) input() string { return p.stem + ".input" }

// OpenUnnamed starts a text that has no file until a save as, from all that
// input gives. First it offers each such text that an earlier run left, the
// newest first. If one is taken instead, the input goes to a rescue file.
func OpenUnnamed(input io.Reader, opts Options, observer Observer) (*Document, error) {
	place := unnamedPlace(opts.Dirs, fmt.Sprintf("%s-%016x", unnamed, rand.Uint64()))
	return open(place, opts, observer, func(l *loader) error { return l.loadUnnamed(input) })
}

func (l *loader) loadUnnamed(input io.Reader) error {
	d := l.doc
	file, err := receive(input, d.claim.input(), d.opts.Encoding)
	if err != nil {
		_ = os.Remove(d.claim.input())
		return err
	}
	d.state = unnamedState(file, d.opts.Encoding)
	d.setGuessed(file.Guessed)
	if d.modified() {
		l.startJournal("storing the input")
		d.journal.finishRewrite()
	}
	_ = os.Remove(d.claim.input())

	lost := lostTexts(d.opts.Dirs)
	defer func() {
		for _, c := range lost {
			c.release()
		}
	}()
	for i := range lost {
		taken, err := l.offerLost(&lost[i], len(lost)-i-1)
		if err != nil {
			d.alert("an unnamed text stays in %s: %v", lost[i].Journal(), err)
		}
		if taken {
			break
		}
	}
	return nil
}

func unnamedState(file textfile.File, encoding string) state {
	s := newState(file, encoding)
	s.onDisk = buffer.New("")
	s.compareWithDisk()
	return s
}

// receive reads input to its end, and copies it to a file as it comes, so that a
// kill loses nothing of a slow one.
func receive(input io.Reader, copyTo, encoding string) (textfile.File, error) {
	spool, err := os.OpenFile(copyTo, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		defer spool.Close()
		input = io.TeeReader(input, &bestEffort{w: spool})
	}
	return textfile.ReadFrom(input, encoding)
}

// bestEffort writes until that fails. A full disk is for the journal to report.
type bestEffort struct {
	w   io.Writer
	err error
}

func (b *bestEffort) Write(p []byte) (int, error) {
	if b.err == nil {
		_, b.err = b.w.Write(p)
	}
	return len(p), nil
}

// lostTexts claims the unnamed texts that no running tted has, the newest first.
func lostTexts(dirs home.Dirs) (lost []claim) {
	names, _ := fs.Glob(os.DirFS(dirs.State("journal")), unnamed+"-*")
	for i, name := range names {
		names[i], _, _ = strings.Cut(name, ".")
	}
	for _, id := range slices.Compact(names) {
		c, err := newClaim(unnamedPlace(dirs, id))
		if err == nil {
			lost = append(lost, c)
		}
	}
	lost = slices.DeleteFunc(lost, func(c claim) bool {
		empty := modTime(c.work()).IsZero()
		if empty {
			c.release()
		}
		return empty
	})
	slices.SortFunc(lost, func(a, b claim) int { return modTime(b.work()).Compare(modTime(a.work())) })
	return lost
}

// work is the file that holds an unnamed text.
func (p Place) work() string {
	if p.hasJournal() {
		return p.Journal()
	}
	return p.input()
}

// offerLost asks about one lost text. If it is taken, lost becomes the claim
// that the document had.
func (l *loader) offerLost(lost *claim, more int) (taken bool, err error) {
	d := l.doc
	old, damage := lost.readUnnamed(d.opts.Encoding)
	switch {
	case damage != nil && (errors.Is(damage, journal.ErrVersion) || !lost.hasJournal()):
		return false, damage
	case damage != nil:
		return false, l.setAside(lost.Place, &old, damage, recovery{rescueText: old.text != nil})
	case old.text.Len() == 0:
		return false, lost.dropUnnamed()
	}
	if !l.wanted(Unsaved{When: modTime(lost.work()), Start: startOf(old.text), More: more}) {
		if err := l.rescue("the work that was not recovered", old.format, old.text); err != nil {
			return false, err
		}
		return false, lost.dropUnnamed()
	}
	if d.text.Len() > 0 && !d.text.SameText(old.text) {
		if err := l.rescue("the new input", d.format, d.text); err != nil {
			return false, err
		}
	}
	d.journal.close()
	_ = d.claim.dropUnnamed() // at worst it is offered next time
	d.claim, *lost = *lost, d.claim
	d.guessed = false
	old.reopen()
	err = l.resume(&old, textfile.File{}, recovery{resume: true, offer: true})
	if d.journal.failure == nil {
		_ = os.Remove(d.claim.input())
	}
	if more > 0 {
		d.alert("the next tted with no file offers more lost texts (%d)", more)
	}
	return true, err
}

func (p Place) readUnnamed(encoding string) (old state, damage error) {
	if p.hasJournal() {
		return replay(p.Journal())
	}
	file, err := textfile.Read(p.input(), encoding)
	if err != nil {
		return old, err
	}
	return unnamedState(file, encoding), nil
}

func (p Place) dropUnnamed() error {
	work := p.work()
	err := os.Remove(work)
	if work != p.input() {
		_ = os.Remove(p.input())
	}
	return err
}

// reopenUnnamed reads the text's own bytes in another encoding.
func (d *Document) reopenUnnamed(encoding string) error {
	d.mu.Lock()
	defer d.unlock()
	var data bytes.Buffer
	if err := d.format.Encode(&data, d.text); err != nil {
		return err
	}
	file, err := textfile.ReadFrom(&data, encoding)
	if err != nil {
		return err
	}
	op := d.text.Plan(diskSite, merge.Changes(d.text, file.Text)...)
	d.guessed = false
	d.stateChanged()
	return d.commitOutside(outside{Format: file.Format, Encoding: &encoding}, op)
}

func (p Place) name() string {
	if p.isUnnamed() {
		return unnamed
	}
	return filepath.Base(p.path)
}
