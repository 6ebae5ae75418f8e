package document

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

// Place is a file, and what is kept about it in tted's folders.
type Place struct {
	path string // It is absolute, with links followed, or empty for a text with no name.
	id   string
	stem string // This is the journal's path, less its extension.
}

func placeOf(dirs home.Dirs, path string) Place {
	id := IDOf(path)
	return Place{path, id, dirs.State("journal", id)}
}

// IDOf returns the ID of the Place that has a path.
func IDOf(path string) string {
	digest := sha256.Sum256([]byte(path))
	return fmt.Sprintf("%x", digest[:16])
}

// ID names the file in tted's folders.
func (p Place) ID() string { return p.id }

// Path is the file's own: absolute, with links followed.
func (p Place) Path() string { return p.path }

// Journal is the path of the file's journal.
func (p Place) Journal() string { return p.stem + ".journal" }

// Idle is where a journal with no unsaved work waits for guests to come back.
func (p Place) Idle() string { return p.stem + ".idle" }

func (p Place) hasJournal() bool {
	_, err := os.Lstat(p.Journal())
	return err == nil
}

// Advertise leaves a note for a second tted on where to join this one.
func (p Place) Advertise(address string) {
	_ = os.WriteFile(p.stem+".open", fmt.Appendln(nil, os.Getpid(), address), 0o600)
}

// ErrClaimed means that another document has the file.
var ErrClaimed = errors.New("it is already open in another tted")

// claim is this process's sole right to a file and to its journal.
type claim struct {
	Place
	unlock func()
}

func newClaim(place Place) (claim, error) {
	c := claim{Place: place}
	var err error
	// Any other failure means no usable state folder, which the journal reports.
	c.unlock, err = home.Lock(c.stem + ".lock")
	if !errors.Is(err, home.ErrLocked) {
		c.Advertise("")
		return c, nil
	}
	var pid int
	var address string
	note, _ := os.ReadFile(c.stem + ".open")
	_, _ = fmt.Sscan(string(note), &pid, &address) // either may be missing
	how := "join it with: tted --join " + safe.Line(address, wire.MaxText)
	if address == "" {
		how = "to share it, start that one with --serve and use tted --join localhost"
	}
	return claim{}, fmt.Errorf("%w (process %d); %s", ErrClaimed, pid, how)
}

// adopt takes over a journal that is filed under the path as it was given. An
// earlier tted did not follow the links above a folder that was missing.
func (c claim) adopt(dirs home.Dirs, given string) {
	path, err := filepath.Abs(given)
	if err != nil || c.hasJournal() || !placeOf(dirs, path).hasJournal() {
		return
	}
	if resolved, _ := textfile.Resolve(path); resolved != c.path {
		return // Abs has dropped a "link/.."
	}
	if c.isAnotherFile(placeOf(dirs, path)) {
		return
	}
	former, err := newClaim(placeOf(dirs, path))
	if err == nil {
		_ = os.Rename(former.Journal(), c.Journal())
		former.release()
	}
}

// isAnotherFile reports whether the journal of a path that leads here is about a file that
// a link has since replaced. The release that misfiled journals recorded no Identity.
func (c claim) isAnotherFile(given Place) bool {
	if _, err := os.Readlink(given.path); err == nil {
		return true
	}
	old, _ := replay(given.Journal())
	neverSaved := old.text != nil && old.onDisk.Len() == 0
	return old.identity != textfile.Identity{} || neverSaved && textfile.StampOf(c.path).Size() > 0
}

func (c claim) release() {
	if c.unlock != nil {
		_ = os.Remove(c.stem + ".open")
		c.unlock()
	}
}
