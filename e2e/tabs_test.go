//go:build unix

package e2e

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tted/internal/testkit/proxytest"
)

const (
	ctrlO, ctrlT, hold                               = "\x0f", "\x14", "\x1b[18~"
	nextTab, previousTab, closeTab, saveAll, grepKey = "\x1b.", "\x1b,", "\x1bq", "\x1bS", "\x1bg"
)

func TestFolderAloneRecoversEveryFileOnce(t *testing.T) {
	t.Parallel()
	u := newUser(t).project()
	term := u.terminal("tted", "p").shows("3 files").press("a.t\r1").shows("1alpha").press(ctrlO + "b.go\r2").shows("2package")
	term.press(ctrlO + ".env" + ctrlT + "3").shows("3secret")
	u.terminal("tted", "p/a.txt").shows("already open").exits(1)
	u.awaitStored("journal", "\x013")
	term.kill()

	term = u.terminal("tted", "p").shows("a.txt, src/b.go").shows("Recover").press("\r").shows(".env has unsaved").press("\r")
	term.shows("3secret").press(ctrlQ).shows("Save changes to .env, a.txt, src/b.go?").press("y").exits(0)
	for name, want := range map[string]string{"p/a.txt": "1alpha\n", "p/src/b.go": "2package b\r\n", "p/.env": "3secret"} {
		u.awaitFile(name, want)
	}
	u.terminal("tted", "p").shows("a.txt ").press(ctrlQ).exits(0)
}

func TestNamedFilesOpenInTabs(t *testing.T) {
	t.Parallel()
	u := newUser(t).project()
	term := u.terminal("tted", "p/a.txt:1:3", "p/src/b.go", "p/new.txt").shows("alpha").press("1" + nextTab + "2" + nextTab + "3")
	term.press(ctrlO + "outside\r4").shows("4secret").press(grepKey + "2pack").shows("p/src/b.go:1").press("\r")
	term.press(saveAll).shows("saved all").press(ctrlQ).exits(0)
	for name, want := range map[string]string{"p/a.txt": "al1pha\n", "p/src/b.go": "2package b\r\n", "p/new.txt": "3", "outside.txt": "4secret"} {
		u.awaitFile(name, want)
	}
}

func TestOneFileOpensAnother(t *testing.T) {
	t.Parallel()
	u := newUser(t).project()
	term := u.terminal("tted", "p/a.txt").shows("alpha").press("1" + ctrlO + "b.go\r2").shows("2package")
	term.press(ctrlO + u.path("p/up/p/a.txt") + "\r").shows("1alpha") // another spelling of an open file
	term.press(closeTab).shows("Save changes to p/a.txt?").press("n").shows("2package")
	u.terminal("tted", "p/src/b.go").shows("already open").exits(1)
	term.kill()

	term = u.terminal("tted", "p/a.txt").shows("p/src/b.go has unsaved work").press("\r").shows(" alpha").press(nextTab).shows("2package")
	term.press(ctrlQ).shows("Save changes to p/src/b.go?").press("n").exits(0)
	u.terminal("tted", "p/a.txt").shows("alpha").press(ctrlQ).exits(0)
	if left, _ := os.ReadDir(u.path(".local/state/tted/opened")); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestPrivateFilesStayPrivate(t *testing.T) {
	t.Parallel()
	for shared, files := range map[string]int{"p": 3, "p/a.txt": 1, "p/a.txt p/src/b.go": 2} {
		t.Run(shared, func(t *testing.T) {
			t.Parallel()
			u := newUser(t).project()
			host, addr := u.serve(strings.Fields(shared)...)
			if shared != "p" {
				host.press(ctrlO)
			}
			host.press(u.path("p/.env") + "\r").shows("is private").press("1").shows("1secret")
			guest := u.terminal("tted", "--join", addr, "--open", "a.txt", "--name", "kim").shows("alpha").press("2" + f2).shows("kim (you)")
			host.press(f2).shows("kim").shows("Invite to edit").press(f2 + ctrlO + u.path("p/a.txt") + "\r").shows("2alpha")
			host.press(saveAll).shows("saved all")
			u.awaitFile("p/.env", "1secret")
			u.awaitFile("p/a.txt", "2alpha\n")
			p := u.joined(addr)
			listed := p.must(t, `{"op":"files"}`).Files
			if r, _ := p.ask(`{"op":"open","path":".env"}`); r.OK || len(listed) != files || slices.Contains(listed, ".env") || strings.Contains(guest.output.String(), ".env") {
				t.Errorf("a guest got %+v and %v, and saw\n%s", r, listed, guest.screen())
			}
		})
	}
}

func TestGuestIsOfferedTheEditsOfEveryFileOnce(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t).project(), newUser(t)
	h := owner.host("p")
	proxy := proxytest.New(t, h.lines["address"])
	join := []string{"tted", "--join", proxy.Addr + "/" + h.token()}
	term := guest.terminal(join...).shows("3 files").press("a.txt\r").shows("alpha").press(ctrlO + "b.go\r").shows("package")
	proxy.Down(true)
	term.shows("offline").press("é" + previousTab + "日")
	guest.awaitStored("spool", "é")
	guest.awaitStored("spool", "日")
	term.kill()
	proxy.Down(false)
	guest.terminal(join...).shows("a.txt, src/b.go").press("\r").shows("a.txt ").press(ctrlQ).exits(0)
	owner.awaitFile("p/a.txt", "日alpha\n")
	owner.awaitFile("p/src/b.go", "épackage b\r\n")
	guest.terminal(join...).shows("a.txt ")
}

func TestPlainSSHInAFolder(t *testing.T) {
	need(t, "ssh")
	owner, guest := newUser(t).project(), sshUser(t, "StrictHostKeyChecking no")
	h := owner.host("p", "--ssh", "127.0.0.1:0")
	term := guest.terminal(append([]string{guest.path("bin/ssh")}, strings.Fields(h.lines["ssh-edit"])[1:]...)...)
	term.shows("3 files").press("a.txt\r1").shows("1alpha").press(grepKey + "package").shows("src/b.go:1").press("\r2").shows("2package")
	for _, path := range []string{".env", owner.path("outside.txt"), "../outside.txt", "out"} {
		term.press(ctrlO + path + ctrlT).find(`(?s)open \S*` + regexp.QuoteMeta(path[max(len(path)-14, 0):]) + `:.*not\s+shared`)
	}
	term.press(saveAs).shows("only what is shared").press(hold + "held").shows("holding 4").press(previousTab).shows("1alpha")
	if strings.Contains(term.output.String(), "secret") {
		t.Error("a guest saw a file that is not shared")
	}
	term.kill()
	h.logs(t, "left with edits on hold in src/b.go")
	owner.awaitStored("rescue", "2heldpackage")
	owner.awaitFile("p/a.txt", "1alpha\n")
	owner.awaitFile("p/src/b.go", "2package b\r\n")
}
