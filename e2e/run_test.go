//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
)

const f8, f9, f10 = "\x1b[19~", "\x1b[20~", "\x1b[21~"

// check fails with a place until a.txt is mended, and tries to reach the terminal.
const check = `printf '\033]0;owned\007\033]52;c;eA==\007\033[5n'; grep -q mended a.txt || { printf '\033[31ma.txt:2:3: wrong\n'; exit 1; }`

func TestAGuestOnSSHRunsMendsAndRunsAgain(t *testing.T) {
	need(t, "ssh")
	owner, guest := newUser(t), sshUser(t, "StrictHostKeyChecking no")
	owner.write("p/a.txt", "one\ntwo\n")
	h := owner.host("p", "--ssh", "127.0.0.1:0", "--run", check)
	h.logs(t, "can run anything as you")
	watcher := newUser(t).terminal("tted", "--join", h.lines["view"], "--open", "a.txt").shows("two")
	invite := strings.Fields(h.lines["ssh-edit"])

	kim := guest.terminal(guest.path("bin/ssh"), invite[1], invite[2], "kim+"+invite[3]).shows("a.txt").press("\r").shows("two")
	kim.press(f9).shows("failed (kim)").shows("a.txt:2:3: wrong").press("\r" + f10 + "mended" + f9).shows("passed (kim)")
	owner.awaitFile("p/a.txt", "\none\ntwmendedo\n")
	watcher.shows("passed (kim)").press(f9).shows("only view")
	kim.press(f8).shows("only the host can start")
	if out := kim.output.String(); strings.Contains(out, "owned") && strings.Contains(out, "\x1b]0;") || strings.Contains(out, "\x1b]52;") || strings.Contains(out, "\x1b[5n") {
		t.Error("a program's bytes reached the guest's terminal")
	}
}

func TestRunAlone(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"p/b.txt"}, {"p/b.txt", "p/a.txt"}, {"p"}} {
		u := newUser(t)
		u.write("p/a.txt", "one\ntwo\n")
		u.write("p/b.txt", "bee\n")
		term := u.terminal(append([]string{"tted", "--run", check}, args...)...).shows("b.txt")
		term.press(f9).shows("failed (").press(f10 + "mended" + f9).shows("passed (")
		term.press(f8).find(`Terminal +×`) // and nobody else can see it
		term.press(f8 + ctrlQ).exits(0)
		u.awaitFile("p/a.txt", "one\ntwmendedo\n")
	}
}

func TestAClashStopsARun(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("a.txt", "limit = 10\n")
	host, addr := u.serve("a.txt", "--run", "echo it-$((1+1))")
	guest := u.terminal("tted", "--join", addr).shows("limit").press(end + "0")
	host.shows("limit = 100")
	u.write("a.txt", "limit = 20\n")
	guest.shows("clash").press(f9).shows("not run: a.txt has a clash")
	host.shows("not run (")
	u.awaitFile("a.txt", "limit = 20\n")
}

func TestSharedTerminal(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.env = append(u.env, "SHELL=/bin/sh")
	u.write("a.txt", "text\n")
	host, addr := u.serve("a.txt")
	host.press(f8).shows("everyone can see it").press("echo first-$((1+1))\r").shows("first-2")
	guest := u.terminal("tted", "--join", addr, "--name", "kim").shows("F8 watches").press(f8).shows("first-2").press("x").shows("only watch")
	host.press(f2 + down + "\r").shows("Let them type").press(down + down + "\r")
	guest.shows("kim may type").press("echo second-$((1+2))\r")
	host.shows("second-3").press(f2 + down + "\r").shows("Stop them typing").press("\r")
	guest.shows("no longer type")
	host.press("exit\r").shows("the shell has ended").press(ctrlQ).exits(0)
}

// echoTimes types 200 keys, and returns how long each took to show, in order of that.
func echoTimes(t *terminal) (times []time.Duration) {
	for i := range 200 {
		char := string(rune('α' + i%20))
		seen, start := t.output.Len(), time.Now()
		t.press(char)
		for !t.output.HasAfter(seen, char) && time.Since(start) < patience {
			time.Sleep(20 * time.Microsecond)
		}
		times = append(times, time.Since(start))
		t.press("\x7f")
		time.Sleep(25 * time.Millisecond)
	}
	slices.Sort(times)
	return times
}

// BenchmarkTypingBesideOutput times the host's keys in the text, with the panel open.
func BenchmarkTypingBesideOutput(b *testing.B) {
	for _, command := range []string{"yes", "for i in $(seq 100); do cat big; done"} {
		u := newUser(b)
		u.write("a.go", testkit.GoSource(130_000))
		u.write("big", testkit.GoSource(10_000_000))
		host, _ := u.serve("a.go", "--run", command)
		time.Sleep(time.Second)
		quiet := echoTimes(host)
		loud := echoTimes(host.press(f9).shows("running"))
		host.shows("running").press(ctrlQ + "n").exits(0)
		at := func(i int) string {
			return fmt.Sprintf("%v against %v (%.2f x)", loud[i], quiet[i], float64(loud[i])/float64(quiet[i]))
		}
		b.Logf("%.3s: median %s, 95th percentile %s", command, at(100), at(190))
	}
}
