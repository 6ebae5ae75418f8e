//go:build unix

package host

import (
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestAGuestCannotMakeARepositoryOrEditItsSettings(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "src/a", "ref: refs/heads/main\n", "topic.cfg", "")
	e.git("config", "includeIf.onbranch:topic.path", "../topic.cfg")
	guest := e.editor()
	for _, path := range []string{"src/config", "src/objects/k", "src/refs/k"} {
		testkit.Check(guest.open(path).add("[core]\nfsmonitor = false\n").save())
	}
	guest.refused(wire.Ask{Doc: &wire.AskDoc{Path: "src/HEAD"}}, "only the host")
	testkit.WantError(t, guest.open("src/a").request(wire.Request{Rename: "src/HEAD"}), "only the host")
	testkit.WantError(t, guest.open("topic.cfg").tryAdd("[alias]"), "only the host")
	if dir := testkit.Git(t, e.abs("src"), "rev-parse", "--absolute-git-dir"); dir != e.abs(".git")+"\n" {
		t.Errorf("git in src obeys %s", dir)
	}
}

func TestARefusalIsTheSameWhetherOrNotAHiddenFileIsInTheWay(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, ".gitignore", "*\n!*/\n!*.go", "payroll.csv", "secret")
	for _, guest := range []*rawLink{e.editor(), e.viewer()} {
		_, there := guest.tryOpen(wire.AskDoc{Path: "payroll.csv/x.go"})
		_, missing := guest.tryOpen(wire.AskDoc{Path: "nothing.csv/x.go"})
		if there == nil || missing == nil || there.Error() != strings.Replace(missing.Error(), "nothing", "payroll", 1) {
			t.Errorf("got %v, and %v", there, missing)
		}
	}
	testkit.Check(e.ownerLink().open("new/x.go").add("package new").save())
}

func TestTheOwnerHearsThatGitFails(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "")
	ownerLink, guest := e.ownerLink(), e.editor()
	e.write(".git/config", "[broken")
	ownerLink.hears(t, "git cannot read the repository")
	guest.open("a")
	if heard := guest.heard("git cannot"); len(heard) > 0 {
		t.Errorf("a guest heard %v", heard)
	}
}
