//go:build unix

package e2e

import (
	"os/exec"
	"strings"
	"testing"
)

func TestAsGitsEditor(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	u := newUser(t)
	u.env = append(u.env, "EDITOR=tted", "GIT_CONFIG_NOSYSTEM=1")
	u.write(".gitconfig", "[user]\nname = test\nemail = test@example.invalid\n")
	u.run("", "git", "init")
	commit := func() *terminal { return u.terminal("git", "commit", "--allow-empty") }
	commit().shows("F1 help").press(ctrlQ).exits(1)
	commit().shows("F1 help").press("first" + ctrlS + ctrlQ).exits(0)

	// The message of a commit that was cut off is not taken into another unasked.
	u.terminal("tted", ".git/COMMIT_EDITMSG").shows("F1 help").killAfter(u, "stale ")
	commit().shows("[y/N]").press("\r").shows("F1 help").press("second" + ctrlS + ctrlQ).exits(0)
	if log, _, _ := u.run("", "git", "log", "--format=%s"); log != "second\nfirst\n" {
		t.Errorf("the subjects are %q", log)
	}
	if kept := u.kept("rescue"); len(kept) != 1 || !strings.HasPrefix(kept[0], "stale first") {
		t.Errorf("rescued %q", kept)
	}
}
