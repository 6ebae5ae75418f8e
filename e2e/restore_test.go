//go:build unix

package e2e

import (
	"os"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestAFolderOpensWhereItWasLeft(t *testing.T) {
	t.Parallel()
	const splitRight, nextSplit = "\x1bv", "\x1bo"
	u := newUser(t).project()
	u.write("p/long.txt", strings.Repeat("x\n", 200)+"last\n")
	u.terminal("tted", "p").press("long:201:3\r").shows("last").press(ctrlO + "a.txt:1:3\r" + splitRight + ctrlO + "b.go:1:2\r").shows("package").press(ctrlQ).exits(0)

	term := u.terminal("tted", "p").shows("package").shows("alpha").press("1" + nextTab + "2" + nextSplit + "3")
	term.shows("la2st").shows("al3pha").press(saveAll).shows("saved all").press(ctrlQ).exits(0)
	u.awaitFile("p/src/b.go", "p1ackage b\r\n")
	if strings.Contains(term.output.String(), "4 files") {
		t.Error("the picker showed first")
	}

	// The file that had the focus has gone, and another has shrunk.
	testkit.Check(os.Remove(u.path("p/a.txt")))
	u.write("p/long.txt", "short")
	term = u.terminal("tted", "p").shows("3 files").press("long\r!").shows("sho!rt").press(saveAll).shows("saved all")
	term.press(ctrlQ).exits(0)
	if _, err := os.Stat(u.path("p/a.txt")); err == nil {
		t.Error("a.txt was created again")
	}
}

func TestEachGuestComesBackToTheirOwnPlace(t *testing.T) {
	t.Parallel()
	u := newUser(t).project()
	h := u.host("p")
	join := func(args ...string) *terminal {
		return u.terminal(append([]string{"tted", "--join", h.lines["edit"]}, args...)...)
	}
	term := join("--name", "kim").shows("3 files").press("a.txt:1:3\r").shows("alpha")
	u.awaitStored("layouts/*", `"column":2`)
	term.kill()
	join("--name", "lee").shows("3 files").press(ctrlQ).exits(0)
	join("--name", "kim").shows("alpha").press("1").shows("al1pha").press(ctrlQ).exits(0)
	join("--name", "kim", "--open", "src/b.go").shows("package").press("2").shows("2package")
}

func TestANamedGuestOnPlainSSHComesBack(t *testing.T) {
	need(t, "ssh")
	owner, guest := newUser(t).project(), sshUser(t, "StrictHostKeyChecking no")
	args := strings.Fields(owner.host("p", "--ssh", "127.0.0.1:0").lines["ssh-edit"])
	args[0], args[len(args)-1] = guest.path("bin/ssh"), "kim+"+args[len(args)-1]
	guest.terminal(args...).shows("3 files").press("b.go").shows("package b").press("\r" + ctrlO + "a.txt(1,3)\r" + ctrlQ).exits(0)
	guest.terminal(args...).shows("alpha").press("1" + nextTab + "2").shows("2package")
	owner.awaitFile("p/a.txt", "al1pha\n")
}

func TestBothFormsOfANameAreOneFile(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("p/u\u0308ber/ma\u0308rz.md", "old")
	p := u.joined(u.host("p").lines["edit"])
	p.must(t, `{"op":"open","path":"\u00fcber/m\u00e4rz.md"}`)
	p.must(t, `{"op":"insert","pos":0,"text":"1"}`)
	p.must(t, `{"op":"open","path":"\u00fcber/new.md"}`)
	p.must(t, `{"op":"insert","pos":0,"text":"2"}`)
	u.awaitFile("p/u\u0308ber/ma\u0308rz.md", "1old")
	p.must(t, `{"op":"save"}`)
	u.awaitFile("p/u\u0308ber/new.md", "2")
}

func TestAnUnnamedGuestOnPlainSSHComesBack(t *testing.T) {
	need(t, "ssh")
	owner, guest := newUser(t).project(), sshUser(t, "StrictHostKeyChecking no")
	args := strings.Fields(owner.host("p", "--ssh", "127.0.0.1:0").lines["ssh-edit"])
	args[0] = guest.path("bin/ssh")
	first := guest.terminal(args...).shows("3 files").press("a.txt:1:3\r").shows("alpha")
	owner.awaitStored("layouts/*", `"column":2`)
	// One who comes meanwhile by the same invite neither gets that place nor replaces it.
	guest.terminal(args...).shows("3 files").press("b.go\r").shows("package b").press(ctrlQ).exits(0)
	first.press(ctrlQ).exits(0)
	guest.terminal(args...).shows("alpha").press("1").shows("al1pha")
}

func TestTheTreeAndAMovedFileComeBack(t *testing.T) {
	t.Parallel()
	const tree, rename = "\x02", "\x1bR"
	u := newUser(t).project()
	invite := u.host("p").lines["edit"]
	join := func() *terminal { return u.terminal("tted", "--join", invite, "--name", "kim") }
	join().shows("3 files").press("a.txt:1:3\r").shows("alpha").press(tree).shows("src").press(ctrlQ).exits(0)
	u.terminal("tted", "--join", invite, "--name", "lee", "--open", "a.txt").shows("alpha").press(rename).shows("to:").press("\x15z.txt\r")
	u.awaitFile("p/z.txt", "alpha\n")
	u.awaitStored("layouts/*", "z.txt")
	join().shows("alpha").shows("src").press("1").shows("al1pha")
}
