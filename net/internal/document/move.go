package document

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
)

// saveAs writes another file, and moves the session to it.
func (s *saver) saveAs(path string, r wire.Request) error {
	return s.doc.move(path, func() error {
		if err := s.doc.opts.PathGuard.Check(path); err != nil {
			return err
		}
		stamp := textfile.StampOf(path)
		if stamp.Regular() && !r.Force { // the write refuses other kinds
			return errExists
		}
		return s.write(path, stamp, r)
	}, nil, "")
}

// rename moves the file and the session. What is unsaved stays so, and a file that
// is not on disk only changes its name.
func (s *saver) rename(r request) error {
	d, guard := s.doc, s.doc.opts.PathGuard
	settled := s.file.settled()
	from := d.claim.path
	if r.Rename == from {
		return nil
	}
	check := func() error {
		if err := cmp.Or(guard.Check(from), guard.Check(r.Rename)); err != nil {
			return err
		}
		if textfile.StampOf(r.Rename).Exists() {
			return fmt.Errorf("%w; pick another name", errExists)
		}
		if !settled {
			return errBusy
		}
		return nil
	}
	err := d.move(r.Rename, check, func() error { return guard.Rename(from, r.Rename) }, "")
	if errors.Is(err, ErrClaimed) {
		err = ErrClaimed // The rest of the message is not for a guest.
	}
	if err != nil {
		return fmt.Errorf("cannot rename %s to %s: %w", guard.Show(from), guard.Show(r.Rename), textfile.Cause(err))
	}
	d.mu.Lock()
	defer d.unlock()
	notice := wire.Notice{Text: fmt.Sprintf("%s renamed %s to %s", r.who, guard.Show(from), guard.Show(r.Rename))}
	d.news = append(d.news, News{Notice: notice, Event: Renamed, Except: r.site})
	return nil
}

// move claims a path, calls prepare, and goes on under that path. It is for the
// worker's goroutine. The rename is nil if the file is there once prepare returns.
// The origin is for a move that another program made.
//
// A kill may come at any step, so their order matters. The new journal is first, and
// names the path that it comes from. Then the file is renamed, and the observer stores
// the new path. The old journal goes last. While both exist, the disk tells a restart
// which one counts.
func (d *Document) move(path string, prepare, rename func() error, origin string) error {
	next, release, err := d.claimTarget(path)
	if err != nil {
		return err
	}
	defer release()
	err = prepare()
	var old claim
	if err == nil {
		old, err = d.switchTo(next, rename, origin)
	}
	if err != nil {
		next.release()
		return err
	}
	d.finishMove(old)
	return nil
}

// claimTarget reserves and claims a path that the document may move to.
func (d *Document) claimTarget(path string) (next claim, release func(), err error) {
	release, err = d.opts.PathGuard.Reserve(path)
	if err != nil {
		return claim{}, nil, err
	}
	next, err = newClaim(placeOf(d.opts.Dirs, path))
	if err == nil && next.hasJournal() {
		next.release()
		err = errors.New("it has unsaved work from an earlier run; open it first")
	}
	if err != nil {
		release()
		return claim{}, nil, err
	}
	return next, release, nil
}

// finishMove tells the observer of the new path, and then gives up the old one.
func (d *Document) finishMove(old claim) {
	d.readRules()
	d.observer.Moved()
	d.mu.Lock()
	defer d.unlock()
	d.former = append(d.former, old)
	if d.journal.w != nil || !d.modified() && !d.hasGuests() {
		d.dropFormerJournals()
	}
}

// switchTo goes on under another claim, and returns the old one. No edit comes between
// the new journal's start and the rename.
func (d *Document) switchTo(next claim, rename func() error, origin string) (old claim, err error) {
	d.mu.Lock()
	defer d.unlock()
	d.journal.finishRewrite()
	moved := d.state
	moved.origin, moved.lastMove = origin, move{d.claim.path, time.Now()}
	fresh, failure := moved.writeJournal(next.Place)
	if rename != nil {
		if failure != nil && (d.modified() || d.hasGuests()) {
			return old, fmt.Errorf("the rename cannot be journalled (%w); make room in tted's state folder", textfile.Cause(failure))
		}
		if err := rename(); err != nil {
			if failure == nil {
				fresh.Close()
				_ = os.Remove(next.Journal())
			}
			return old, err
		}
	}
	old, d.claim = d.claim, next
	d.origin, d.lastMove = moved.origin, moved.lastMove
	_ = os.Remove(d.claim.Idle())
	d.journal.replace(fresh, failure)
	d.barred = nil
	d.stateChanged()
	return old, nil
}

// dropFormerJournals removes the journals of earlier paths, once the text is in the
// present journal or in the file. Until then they are all that a crash would leave.
func (d *Document) dropFormerJournals() {
	for _, c := range d.former {
		_ = os.Remove(c.Journal())
		c.release()
	}
	d.former = nil
}
