//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// piped runs tted on what a shell command prints. Killing the terminal kills tted.
func (u *user) piped(command, args string) *terminal {
	return u.terminal("sh", "-c", "rm -f fifo; mkfifo fifo; ("+command+") >fifo & exec tted "+args+" <fifo")
}

// kept returns the contents of the files in one of tted's state folders, sorted.
func (u *user) kept(folder string) (texts []string) {
	for _, path := range testkit.Must(filepath.Glob(u.path(".local/state/tted/" + folder + "/*"))) {
		texts = append(texts, string(testkit.Must(os.ReadFile(path))))
	}
	slices.Sort(texts)
	return texts
}

func (u *user) keeps(folder string, want ...string) {
	u.tb.Helper()
	if got := u.kept(folder); !slices.Equal(got, want) {
		u.tb.Errorf("%s holds %q, want %q", folder, got, want)
	}
}

func TestUnnamedTextAsksForAName(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.terminal("tted").shows("unnamed").press(ctrlQ).exits(0)
	term := u.terminal("tted").shows("unnamed").press("one" + ctrlS).shows("Save as").press("a.txt\r").shows("saved a.txt")
	term.press(" two" + ctrlS + ctrlQ).exits(0)
	u.awaitFile("a.txt", "one two")
	term = u.terminal("tted").shows("unnamed").press("new" + ctrlQ).shows("Save changes").press("y").shows("Save as")
	term.press("a.txt\r").shows("exists already").press("y").exits(0)
	u.awaitFile("a.txt", "new")
	u.terminal("tted").shows("unnamed").press("junk" + ctrlQ).shows("Save changes").press("n").exits(0)
	u.keeps("journal")
	u.keeps("rescue")
}

func TestStandardInputKeepsItsBytes(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ command, data, shown string }{
		"pipe":   {"cat in | tted", "a\r\nnée\r\n", "2 née"},
		"dash":   {"tted - <in >/dev/null", "\xff\xfen\x00\xe9\x00e\x00", "1 née"},
		"named":  {"cat in | tted --encoding koi8-r", "\xc4\xc1\n", "1 да"},
		"escape": {"cat in | tted +2", "\x1b[2J\nb", "2:1"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := newUser(t)
			u.write("in", c.data)
			term := u.terminal("sh", "-c", c.command).shows(c.shown).press(ctrlQ).shows("Save changes").press("y").shows("Save as")
			term.press("out\r").exits(0)
			u.awaitFile("out", c.data)
			u.keeps("journal")
		})
	}
}

func TestStandardInputIsReopenedInAnEncoding(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	term := u.piped(`printf '\304\301\n'`, "--encoding latin1").shows("ÄÁ").press("\x10Reopen").shows("Reopen in")
	term.press("\r").shows("such as").press("koi8-r\r").shows("да").kill()
	u.terminal("tted").shows("Recover it?").press("\r").shows("KOI8-R").press(ctrlS).shows("Save as").press("out\r")
	u.awaitFile("out", "\xc4\xc1\n")
}

func TestTypedAndSlowInput(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.terminal("tted", "-").shows("Ctrl+D").press("typed\r\x04").shows("1 typed").press(ctrlQ).shows("Save changes").press("n").exits(0)
	const slow = "echo early; exec sleep 60" // the terminal's hangup ends it
	u.piped(slow, "").shows("Ctrl+C edits").shows("6 bytes").kill()
	term := u.piped(slow, "").shows("6 bytes").press(ctrlC).shows(`"early"`).shows("Recover it?").press("n\r")
	term.shows("1 early").shows("1 more").press("\x1b").shows("Ctrl+C stopped the input")
	u.keeps("rescue", "early\n")
}

func TestInputBesideAFileIsLeftUnread(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	term := u.terminal("sh", "-c", "echo data | { tted a.txt; cat >rest; }").shows("standard input is left unread")
	term.press("keys" + ctrlS + ctrlQ).exits(0)
	u.awaitFile("a.txt", "keys")
	u.awaitFile("rest", "data\n")
}

func TestSeveralLostTextsAreOfferedInTurn(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	var lost []*terminal
	for _, text := range []string{"oldest", "middle", "newest"} {
		lost = append(lost, u.piped("echo "+text, "").shows("1 "+text))
	}
	running := u.terminal("tted").shows("unnamed").press("running").shows("running")
	for _, term := range lost {
		term.kill()
	}
	term := u.piped("echo fresh", "").shows(`"newest", and 2 more`).shows("Recover it?").press("n\r")
	term.shows(`"middle", and 1 more`).press("y\r").shows("1 middle").killAfter(u, "in the ")
	u.keeps("rescue", "fresh\n", "newest\n")
	for _, text := range []string{"in the middle", "oldest"} {
		term = u.terminal("tted").shows(`"` + text + `"`).shows("Recover it?").press("\r").shows("1 " + text)
		term.press(ctrlS).shows("Save as").press(text + "\r")
		u.awaitFile(text, text+"\n")
		term.press(ctrlQ).exits(0)
	}
	u.terminal("tted").shows("F1 help").press(ctrlQ).exits(0)
	running.press(ctrlQ).shows("Save changes").press("n").exits(0)
	u.keeps("journal")
}

func TestDamagedUnnamedJournalIsSetAside(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write(".local/state/tted/journal/unnamed-1.journal", strings.Repeat("junk", 20))
	u.terminal("tted").shows("the journal is damaged").press(ctrlQ).exits(0)
	u.keeps("journal", strings.Repeat("junk", 20))
}
