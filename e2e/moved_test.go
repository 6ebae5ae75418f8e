//go:build unix

package e2e

import (
	"os"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// moveAndChange leaves the host unsure whether p/a.txt has become p/new.txt.
func moveAndChange(owner *user) {
	owner.write("p/new.txt", "alpha\nadded\n")
	testkit.Check(os.Remove(owner.path("p/a.txt")))
}

func TestAnSSHGuestIsAskedWhereToSaveAMovedFile(t *testing.T) {
	need(t, "ssh")
	owner, guest := newUser(t).project(), sshUser(t, "StrictHostKeyChecking no")
	host, _ := owner.serve("p", "--ssh", "127.0.0.1:0")
	invite := strings.Fields(host.shows("a.txt").press("a.txt\r").shows("alpha").press(f2).find(`ssh (-p \d+ \S+@[\d.]+)`))
	term := guest.terminal(append([]string{guest.path("bin/ssh")}, invite...)...)
	term.resize(80, 24)
	term.shows("a.txt").press("a.txt\r").shows("alpha").press("mine\r").shows("mine")
	moveAndChange(owner)
	term.press(ctrlS).shows("may have been moved to new.txt").shows("m save in the moved file").press("m")
	owner.awaitFile("p/new.txt", "mine\nalpha\nadded\n")
	if _, err := os.Stat(owner.path("p/a.txt")); err == nil {
		t.Error("the old name is back")
	}
}

func TestAPipeCannotSaveAFileThatMayHaveMoved(t *testing.T) {
	t.Parallel()
	owner := newUser(t).project()
	h := owner.host("p")
	p, _ := newUser(t).pipe(os.Stderr, h.lines["edit"], "--open", "a.txt")
	defer kill(p.Cmd)
	p.ask(`{"op":"insert","pos":0,"text":"mine\n"}`)
	moveAndChange(owner)
	if r, _ := p.ask(`{"op":"save"}`); r.OK || !strings.Contains(r.Error, "may have been moved to new.txt") {
		t.Errorf("the save gave %+v", r)
	}
}
