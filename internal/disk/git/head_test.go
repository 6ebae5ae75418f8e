package git

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestOnlyASwitchChangesTheHead(t *testing.T) {
	t.Parallel()
	dir := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	git := func(line string) string { return strings.TrimSpace(testkit.Git(t, dir, strings.Fields(line)...)) }
	conflict := func(line string) {
		cmd := exec.Command("git", strings.Fields("-c user.name=t -c user.email=t@example.org "+line)...)
		cmd.Dir = dir
		if cmd.Run() == nil {
			t.Fatalf("git %s had no conflict", line)
		}
	}
	write := func(text string) { testkit.Check(os.WriteFile(filepath.Join(dir, "a"), []byte(text), 0o644)) }
	commit := func(text string) {
		write(text)
		git("add a")
		git("commit -m " + text)
	}
	var repos Repos
	want := func(head, branch, doing string) {
		t.Helper()
		r := testkit.Must(repos.Around(dir))
		if got := [3]string{repos.Head(dir), testkit.Must(r.Branch()), r.Doing()}; got != [3]string{head, branch, doing} {
			t.Errorf("got %q, want %q, %q and %q", got, head, branch, doing)
		}
	}
	git("init")
	want("the branch main", "main", "")
	commit("first")
	git("checkout -b a/topic")
	commit("topic")
	want("the branch a/topic", "a/topic", "")
	git("checkout main")
	commit("second")
	for _, c := range []struct{ start, doing, end string }{
		{"merge a/topic", "merging", "merge --abort"},
		{"rebase a/topic", "rebasing", "rebase --abort"},
		{"rebase --apply a/topic", "rebasing", "rebase --abort"},
		{"pull --rebase . a/topic", "rebasing", "rebase --abort"},
		{"cherry-pick a/topic", "cherry-picking", "cherry-pick --abort"},
	} {
		conflict(c.start)
		want("the branch main", "main", c.doing)
		git(c.end)
	}
	write("unsaved")
	for _, line := range []string{"stash", "stash pop", "reset --hard HEAD~", "pull --ff-only . a/topic"} {
		git(line)
		want("the branch main", "main", "")
	}
	git("checkout --detach HEAD~")
	at := git("rev-parse HEAD")[:shortID]
	want("the commit "+at, at, "")
	git("merge main")
	want("the commit "+at, git("rev-parse HEAD")[:shortID], "")
}
