//go:build unix

package e2e

import (
	"strconv"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

func TestKeysOfOtherTerminals(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ env, keys, want string }{
		{"TERM=linux", "\x1b[[Z\x1b[4~!" + ctrlS, "text!"},
		{"TERM=rxvt", "\x1b[8~!" + ctrlS, "text!"},
		{"TERM=xterm", "!\x1b[27;5;83~", "!text"},
		{"TERM=xterm-kitty", "?\x1b[1103::122;5u!\x1b[1099::115;5u", "!text"},
		{"LANG=en_US.ISO-8859-1", "\xe9" + ctrlS, "étext"},
		{"TERM=tmux", "  a\r  b\r\tc\r" + ctrlS, "  a\n  b\n\tc\ntext"},
	} {
		u := newUser(t)
		u.env = append(u.env, c.env)
		u.write("a.txt", "text")
		u.terminal("tted", "a.txt").shows("text").press(c.keys)
		u.awaitFile("a.txt", c.want)
	}
}

func TestKeysAfterAStopFromOutside(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("a.txt", "text")
	u.write("run", "echo started $$.; read go; exec tted a.txt")
	term := u.terminal("bash", "--norc", "-i").press("sh run\r")
	pid := testkit.Must(strconv.Atoi(term.find(`started (\d+)\.`)))
	t.Cleanup(func() { _ = syscall.Kill(pid, syscall.SIGKILL) })
	// By the second key, tted has read the terminal's replies to its queries, which the shell would otherwise get.
	term.press("\r").shows("1 text").press("x").shows("1 xtext").press("\x7f").shows("1 text")
	testkit.Check(syscall.Kill(pid, syscall.SIGSTOP))
	term.shows("Stopped").press("fg\r")
	eventually(t, func() bool { return !strings.Contains(term.screen(), "Stopped") }, term.screen)
	term.shows("1 text").press("!" + ctrlS)
	u.awaitFile("a.txt", "!text")
}
