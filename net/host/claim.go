package host

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"

	"tted/internal/home"
	"tted/internal/safe"
	"tted/net/internal/wire"
)

// claim is this process's sole right to a file and to its journal.
type claim struct {
	path   string // absolute, with links followed
	id     string // names the file in tted's folders
	stem   string // the journal's path, less its extension
	unlock func()
}

func newClaim(dirs home.Dirs, path string) (claim, error) {
	digest := sha256.Sum256([]byte(path))
	c := claim{path: path, id: fmt.Sprintf("%x", digest[:16])}
	c.stem = dirs.State("journal", c.id)
	var err error
	// Any other failure means no usable state folder, which the journal reports.
	c.unlock, err = home.Lock(c.stem + ".lock")
	if !errors.Is(err, home.ErrLocked) {
		c.publish("")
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
	return claim{}, fmt.Errorf("it is already open in another tted (process %d); %s", pid, how)
}

// publish leaves a note for a second tted on how to join this one.
func (c claim) publish(address string) {
	_ = os.WriteFile(c.stem+".open", fmt.Appendln(nil, os.Getpid(), address), 0o600)
}

func (c claim) release() {
	if c.unlock != nil {
		_ = os.Remove(c.stem + ".open")
		c.unlock()
	}
}

func (c claim) journal() string { return c.stem + ".journal" }

func (c claim) hasJournal() bool {
	_, err := os.Lstat(c.journal())
	return err == nil
}

// idle is where a journal with no unsaved work waits for guests to come back.
func (c claim) idle() string { return c.stem + ".idle" }
