//go:build unix

package host

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/internal/wire"
)

func TestOnlyASwitchOfBranchIsAnnouncedAsOne(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "one\n", "b", "one\n")
	ownerLink := e.ownerLink()
	b := ownerLink.open("b")
	e.git("checkout", "-b", "topic")
	ownerLink.hears(t, "git switched to the branch topic")
	e.write("b", "two\n")
	e.commit()
	b.comesTo("two\n")
	b.hears(t, "on disk")
	notices := func() int { return len(ownerLink.heard("")) + len(b.heard("")) }
	told := notices()

	// The rebase stops at the first commit, with HEAD detached.
	rebase := exec.Command("git", "-c", "sequence.editor=sed -i.old 1s/pick/edit/", "-c", "user.name=t", "-c", "user.email=t@example.org", "rebase", "-i", "--root")
	rebase.Dir = e.abs(".")
	testkit.Check(rebase.Run())
	b.comesTo("one\n")
	eventually(t, "a notice of the change", func() bool { return b.request(wire.Request{}) == nil && notices() > told })
	if got := ownerLink.heard("git "); len(got) != 1 {
		t.Errorf("heard %v", got)
	}
}

func TestAHostOfOneFileNamesTheNewBranch(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "one\n")
	e.git("init")
	e.commit()
	e.path = e.abs("a")
	e.start()
	guest, switches := e.join(), 0
	// The host takes its first look in the background, so it may take the first switch for the start.
	guest.until("a notice of a switch", func(client.Status) bool {
		if switches < 50 {
			switches++
			e.git("checkout", "-b", fmt.Sprint("topic", switches))
		}
		return strings.Contains(guest.notices, "git switched to the branch topic")
	})
}
