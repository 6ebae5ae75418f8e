//go:build unix

package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

const saveAs = "\x1bs"

func TestSaveCreatesTheFolder(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	term := u.terminal("tted", "a/b/new.txt").shows("new.txt").press("1").shows("1 1")
	if _, err := os.Stat(u.path("a")); err == nil {
		t.Error("the folder is there before the save")
	}
	term.press(ctrlS).shows("saved new.txt, and created its folder")
	u.awaitFile("a/b/new.txt", "1")
	term.press(saveAs).shows("Save as").press("c/d.txt\r").shows("saved c/d.txt, and created its folder")
	testkit.Check(os.RemoveAll(u.path("c")))
	term.shows("deleted on disk").press("2" + ctrlQ).shows("Save changes").press("y").exits(0)
	term.shows("tted: saved d.txt, and created its folder")
	u.awaitFile("c/d.txt", "12")
}

func TestFoldersOfAHeadlessHostAndOfAGuestsCopy(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t), newUser(t)
	h := owner.host("a/new.txt")
	term := guest.terminal("tted", "--join", h.lines["edit"]).shows("new.txt").press("1").shows("saved new.txt, and created its folder")
	owner.awaitFile("a/new.txt", "1")
	term.press(saveAs).shows("Save a copy as").press("x/y/z\r").shows("saved a copy as x/y/z, and created its folder")
	guest.awaitFile("x/y/z", "1")
}

func TestJournalIsFoundBelowALinkAndAMissingFolder(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("real/other", "")
	testkit.Check(os.Symlink("real", u.path("link")))
	u.terminal("tted", u.path("link/a/f")).shows("F1 help").killAfter(u, "first words")
	// The first release filed it under the path as it was given.
	digest := sha256.Sum256([]byte(u.path("link/a/f")))
	for _, journal := range testkit.Must(filepath.Glob(u.path(".local/state/tted/journal/*.journal"))) {
		testkit.Check(os.Rename(journal, filepath.Join(filepath.Dir(journal), fmt.Sprintf("%x.journal", digest[:16]))))
	}
	term := u.terminal("tted", u.path("link/a/f")).shows("Recover it?").press("\r").shows("first words")
	term.press(ctrlS).shows("created its folder").killAfter(u, "later words")
	u.terminal("tted", u.path("link/a/f")).shows("Recover it?").press("\r").shows("later words")
}

// killAfter pastes some text, and kills the editor once a journal has it.
func (t *terminal) killAfter(u *user, text string) {
	t.tb.Helper()
	t.press("\x1b[200~" + text + "\x1b[201~")
	u.awaitStored("journal", text)
	t.kill()
}
