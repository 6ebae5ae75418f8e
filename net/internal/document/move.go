package document

import (
	"errors"
	"fmt"
	"os"

	"tted/internal/textfile"
	"tted/net/internal/wire"
)

// saveAs writes another file, and moves the session to it.
func (s *saver) saveAs(path string, r wire.Request) error {
	return s.move(path, func(stamp textfile.Stamp) error {
		if stamp.Regular() && !r.Force { // the write refuses other kinds
			return errExists
		}
		return s.write(path, stamp, r)
	})
}

// rename moves the file and the session. What is unsaved stays so, and a file that
// is not on disk only changes its name.
func (s *saver) rename(r request) error {
	d := s.doc
	from := d.claim.path
	if r.Rename == from {
		return nil
	}
	err := s.move(r.Rename, func(stamp textfile.Stamp) error {
		if err := d.opts.Warden.Check(from); err != nil {
			return err
		}
		switch {
		case stamp.Exists():
			return fmt.Errorf("%w; pick another name", errExists)
		case !s.file.settled():
			return errBusy
		case !textfile.StampOf(from).Exists():
			return nil
		}
		return d.opts.Warden.Rename(from, r.Rename)
	})
	if errors.Is(err, ErrClaimed) {
		err = ErrClaimed // the rest is not for a guest
	}
	if err != nil {
		return fmt.Errorf("cannot rename %s to %s: %w", d.opts.Warden.Show(from), d.opts.Warden.Show(r.Rename), textfile.Cause(err))
	}
	d.mu.Lock()
	defer d.unlock()
	notice := wire.Notice{Text: fmt.Sprintf("%s renamed %s to %s", r.who, d.opts.Warden.Show(from), d.opts.Warden.Show(r.Rename))}
	d.news = append(d.news, News{Notice: notice, Except: r.site})
	return nil
}

// move claims a path, has put get the file there, and goes on under that name.
func (s *saver) move(path string, put func(there textfile.Stamp) error) error {
	d := s.doc
	if err := d.opts.Warden.Check(path); err != nil {
		return err
	}
	release, err := d.opts.Warden.Reserve(path)
	if err != nil {
		return err
	}
	defer release()
	next, err := newClaim(placeOf(d.opts.Dirs, path))
	if err != nil {
		return err
	}
	if next.hasJournal() {
		err = errors.New("it has unsaved work from an earlier run; open it first")
	} else {
		err = put(textfile.StampOf(path))
	}
	if err != nil {
		next.release()
		return err
	}
	d.moveTo(next).release()
	d.readRules()
	d.observer.Moved()
	return nil
}

// moveTo goes on under another claim, and returns the old one.
func (d *Document) moveTo(next claim) (old claim) {
	d.mu.Lock()
	defer d.unlock()
	d.journal.finishRewrite()
	d.journal.close()
	old, d.claim = d.claim, next
	_ = os.Remove(d.claim.Idle())
	d.journal.need()
	_ = os.Remove(old.Journal())
	d.barred = nil
	d.stateChanged()
	return old
}
