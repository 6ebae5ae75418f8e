//go:build unix

package e2e

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

func TestThreeTerminalsEditOneFile(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("a.go", "package a\r\n// \r\n// \r\n")
	host, addr := u.serve("a.go")
	one, two := u.terminal("tted", "--join", addr).shows("package a"), u.terminal("tted", "--join", addr).shows("package a")
	keys := map[*terminal]string{host: end + "bcdefg", one: down + end + "one é", two: down + down + end + "two 日本"}
	for term, text := range keys {
		term.press(text)
	}
	for term := range keys {
		term.shows("package abcdefg").shows("// one é").shows("// two 日本")
	}
	one.press(ctrlZ + ctrlS).shows("saved a.go")
	u.awaitFile("a.go", "package abcdefg\r\n// one \r\n// two 日本\r\n")
	one.press(ctrlQ).exits(0)
	host.press(ctrlQ).exits(0)
	two.shows("the host has quit").press("!").shows("offline, 1 waiting")
	u.terminal("tted", "a.go", "--serve", "--listen", addr).shows("日本!")
}

func TestNewFileIsCreatedOnSave(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.terminal("tted", "new.txt").shows("new.txt").press("a\x1b[200~b\r\n\tc\x1b[201~d" + ctrlS + ctrlQ).exits(0)
	u.awaitFile("new.txt", "ab\n\tcd")
	u.terminal("tted", "new.txt:2:2").shows("2:2")
}

func TestKillAndRecover(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	term := u.terminal("tted", "a.txt").shows("a.txt").press("precious").shows("precious")
	u.terminal("tted", "a.txt").shows("already open").exits(1)
	term.kill()
	term = u.terminal("tted", "a.txt").shows("Recover it?").press("\r").shows("precious").shows("recovered")
	term.press(end + " more").shows("precious more")
	testkit.Check(term.cmd.Process.Signal(syscall.SIGHUP))
	term.exits(1)
	term = u.terminal("tted", "a.txt").shows("Recover it?").press("y\r").shows("precious more")
	term.press(ctrlQ).shows("Save changes").press("n").exits(0)
	u.terminal("tted", "a.txt").shows("F1 help").press(ctrlQ).exits(0)
}

func TestGuestIsOfferedItsUnsentEdits(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	addr := u.host("a.txt").lines["address"]
	term := u.terminal("tted", "--join", addr).shows("a.txt").press("\x1b[18~held").shows("holding 4")
	eventually(t, func() bool {
		out, _, _ := u.run("", "sh", "-c", "cat .local/state/tted/spool/*.spool")
		return strings.Count(out, "\x01d") > 0
	}, term.screen)
	term.kill()
	u.terminal("tted", "--join", addr).shows("Add them now?").press("\r").shows("held")
	u.awaitFile("a.txt", "held")
}

func TestBadConfigNamesItsLine(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write(".config/tted/config.toml", "wrap = true\n[keys]\n\"ctrl+x\" = \"explode\"\n")
	u.terminal("tted", "a.txt").shows("config.toml line 3").press("works").shows("works")
}

func TestGitCommitAndSuspend(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	u := newUser(t)
	u.env = append(u.env, "EDITOR=tted", "PS1=ready> ")
	u.write(".gitconfig", "[user]\nname = a\nemail = a@example.org\n")
	shell := u.terminal("sh", "-i").press("git init -q . && git commit -q --allow-empty\r").shows("COMMIT_EDITMSG")
	shell.press("First\x1bz").shows("Stopped").press("fg\r").shows("COMMIT_EDITMSG")
	shell.press(" commit" + ctrlS + ctrlQ).find(`(?s)ready> fg.*ready>`) // the editor has let go of the keys
	shell.press("git --no-pager log --format='[%s]'\r").shows("[First commit]")
}

// The terminal is sent only differences. They must add up to the text.
func TestScreenFollowsTheText(t *testing.T) {
	t.Parallel()
	const left, right, up = "\x1b[D", "\x1b[C", "\x1b[A"
	for seed := range uint64(3) {
		r, u := rand.New(rand.NewPCG(seed, 0)), newUser(t)
		u.write("a.txt", strings.Repeat("one two three\n", 8))
		term := u.terminal("tted", "a.txt").shows("one two")
		for step := range 40 {
			for range 1 + r.IntN(4) {
				term.press([]string{"x", "é", "e ", "日", "ab", "\x7f", left, right, right + right + right, up, down, end}[r.IntN(12)])
			}
			marker := fmt.Sprintf("<%d>", step)
			term.press(marker + ctrlS)
			var text string
			eventually(t, func() bool {
				text, _, _ = u.run("", "cat", "a.txt")
				want := ""
				for i, line := range strings.Split(text, "\n") {
					want += strings.TrimRight(fmt.Sprintf("%4d %s", i+1, line), " ") + "\n"
				}
				return strings.Contains(text, marker) && strings.HasPrefix(strings.NewReplacer("~", " ", "+", " ").Replace(term.screen()), want)
			}, func() string {
				return fmt.Sprintf("seed %d: the file is\n%s\nand the screen\n%s", seed, text, term.screen())
			})
			term.press(strings.Repeat("\x7f", len(marker)))
		}
	}
}

func TestBurstOfKeys(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	text := strings.Repeat("né 日本 \uFFFD word ", 600)
	u.terminal("tted", "a.txt").shows("a.txt").press(strings.ReplaceAll(text, "word", "wod\x1b[Dr\x1b[C") + ctrlS)
	u.awaitFile("a.txt", text)
}

func TestKeysForALargeFileReachNeitherAQuestionNorTheShell(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("big.txt", strings.Repeat("a line of the file\n", 1<<19))
	first := u.terminal("tted", "big.txt").press("é")
	u.awaitStored("journal", "é")
	// The shell takes one line, so that the next is waiting when tted starts.
	early := func() *terminal {
		return u.terminal("sh", "-c", `read x; "$0" big.txt; read x; echo "got [$x]"`, u.binary).press("\rno\r")
	}
	early().shows("already open").press("later\r").shows("got [later]")
	first.kill()
	early().shows("Recover it?").press("\r").shows("éa line")
}

func TestCopiesReachTheTerminalInOrderBeforeQuitting(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("a.txt", "one\ntwo\nsix\n")
	term := u.terminal("tted", "a.txt").shows("one")
	term.press(ctrlC + down + ctrlC + down + ctrlC + ctrlQ).exits(0)
	var got []string
	for _, match := range regexp.MustCompile(`\x1b\]52;c;([\w+/=]*)`).FindAllStringSubmatch(term.output.String(), -1) {
		got = append(got, string(testkit.Must(base64.StdEncoding.DecodeString(match[1]))))
	}
	if want := []string{"one\n", "two\n", "six\n"}; !slices.Equal(got, want) {
		t.Errorf("the clipboard got %q, want %q", got, want)
	}
}

func TestALargeFileShowsItsStartAndKeepsEarlyKeys(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	rest := strings.Repeat("a line of the file\n", 1<<20)
	u.write("big.txt", "start\n"+rest)
	term := u.terminal("tted", "big.txt").shows("start").press("x\r" + ctrlS).shows("saved")
	u.awaitFile("big.txt", "x\nstart\n"+rest)
	// Entering the alternate screen saves the cursor, so the shell's must be put back before a second time.
	const enter, restoreCursor = "\x1b[?1049h", "\x1b8"
	out := term.output.String()
	if parts := strings.Split(out, enter); len(parts) != 3 || !strings.Contains(parts[1], "reading the rest") || !strings.Contains(parts[1], restoreCursor) {
		t.Errorf("it drew %.300q", out)
	}
	u.terminal("tted", "big.txt").shows("tted: ").exits(1) // it is open in the first
	term.press(ctrlQ).exits(0)
}
