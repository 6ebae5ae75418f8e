//go:build unix

package e2e

import (
	"strings"
	"testing"
)

// refusesDumb checks that a program with TERM=dumb ends with the reason, and sends no escape.
func refusesDumb(t *testing.T, term *terminal) {
	t.Helper()
	term.shows("TERM is dumb").exits(1)
	if out := term.output.String(); strings.Contains(out, "\x1b") {
		t.Errorf("a dumb terminal was sent %q", out)
	}
}

func TestADumbTerminalIsRefused(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.env = append(u.env, "TERM=dumb")
	u.write("a.txt", "text")
	refusesDumb(t, u.terminal("tted", "a.txt"))
	_, address := newUser(t).serve("b.txt")
	refusesDumb(t, u.terminal("tted", "--join", address))
}

func TestAGuestsDumbTerminalIsRefused(t *testing.T) {
	need(t, "ssh")
	owner, guest := newUser(t), sshUser(t, "StrictHostKeyChecking accept-new")
	owner.write("a.txt", "text")
	host, _ := owner.serve("a.txt", "--ssh", "127.0.0.1:0")
	invite := strings.Fields(host.press(f2).find(`ssh (-p \d+ \S+@[\d.]+)`))
	guest.env = append(guest.env, "TERM=dumb")
	refusesDumb(t, guest.terminal(guest.path("bin/ssh"), invite[0], invite[1], invite[2]))
}
