//go:build unix

package e2e

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// project makes the folder p, with some files that are shared and some that are not.
func (u *user) project() *user {
	for name, text := range map[string]string{
		"p/a.txt": "alpha\n", "p/src/b.go": "package b\r\n", "p/.gitignore": "*.log\nbuild/\n",
		"p/x.log": "secret", "p/build/out": "secret", "p/.env": "secret", "p/.git/config": "secret", "outside.txt": "secret",
	} {
		u.write(name, text)
	}
	for link, to := range map[string]string{"p/out": "../outside.txt", "p/up": "..", "p/env": ".env", "p/abs": u.path("outside.txt")} {
		testkit.Check(os.Symlink(to, u.path(link)))
	}
	return u
}

func (u *user) joined(args ...string) *piped {
	u.tb.Helper()
	var log syncBuffer
	p, in := u.pipe(&log, args...)
	u.tb.Cleanup(func() { kill(p.Cmd) })
	if !in {
		_ = p.Wait()
		u.tb.Fatal("cannot join: ", log.String())
	}
	return p
}

// must asks for something that has to work.
func (p *piped) must(tb testing.TB, format string, args ...any) reply {
	tb.Helper()
	r, _ := p.ask(format, args...)
	if !r.OK {
		tb.Fatalf("%s: %+v", fmt.Sprintf(format, args...), r)
	}
	return r
}

func (u *user) fails(want string, args ...string) {
	u.tb.Helper()
	out, errs, status := u.run("", append([]string{"tted"}, args...)...)
	if out != "" || status != 1 || !strings.Contains(errs, want) {
		u.tb.Errorf("%v: status %d, %q, %q; want an error with %q", args, status, out, errs, want)
	}
}

func (h headless) logs(tb testing.TB, text string) {
	tb.Helper()
	eventually(tb, func() bool { return strings.Contains(h.log.String(), text) }, func() string { return "want " + text + " in\n" + h.log.String() })
}

func TestPipeInAFolder(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t).project(), newUser(t)
	h := owner.host("p")
	h.logs(t, "/p: 3 files")
	var requests, want string
	for _, step := range [][2]string{
		{`{"op":"files"}`, `{"ok":true,"files":[".gitignore","a.txt","src/b.go"]}`},
		{`{"op":"open","path":"a.txt"}`, `{"ok":true,"length":6}`},
		{`{"op":"insert","pos":0,"text":"1"}`, ""},
		{`{"op":"insert","pos":0,"text":"2"}`, ""},
		{`{"op":"open","path":"src/b.go"}`, `{"ok":true,"length":10}`},
		{`{"op":"undo"}`, `{"ok":false,"error":"nothing to undo"}`},
		{`{"op":"insert","pos":10,"text":"é\n"}`, ""},
		{`{"op":"open","path":"./a.txt"}`, `{"ok":true,"length":8}`},
		{`{"op":"undo"}`, ""},
		{`{"op":"open","path":"new/dir/c.txt"}`, `{"ok":true,"length":0}`},
		{`{"op":"insert","pos":0,"text":"c"}`, ""},
		{`{"op":"save"}`, ""},
		{`{"op":"files"}`, `{"ok":true,"files":[".gitignore","a.txt","new/dir/c.txt","src/b.go"]}`},
	} {
		requests, want = requests+step[0]+"\n", want+cmp.Or(step[1], `{"ok":true}`)+"\n"
	}
	out, errs, status := guest.run(requests, "tted", "--pipe", "--join", h.lines["edit"])
	if want = `{"ok":true,"site":2,"length":0}` + "\n" + want; out != want || status != 0 {
		t.Errorf("got\n%s%s\nwant\n%s", out, errs, want)
	}
	owner.awaitFile("p/a.txt", "1alpha\n")
	owner.awaitFile("p/new/dir/c.txt", "c")
	guest.prints("package b\r\né\r\n", h.lines["view"], "--open", "src/b.go")
	guest.fails("--open", "--print", "--join", h.lines["edit"])
	guest.fails("no such file", "--print", "--join", h.lines["edit"], "--open", "none.txt")
	if r, _ := guest.joined(h.lines["edit"]).ask(`{"op":"insert","pos":0,"text":"x"}`); r.OK || !strings.Contains(r.Error, "no file is open") {
		t.Errorf("an edit with no file got %+v", r)
	}
}

func TestAPipeMovesOnFromAFileThatIsNoLongerShared(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t).project(), newUser(t)
	p := guest.joined(owner.host("p").lines["edit"], "--open", "a.txt")
	owner.write("p/.ttedignore", "a.txt\n")
	eventually(t, func() bool {
		_, _ = p.ask(`{"op":"insert","pos":0,"text":"x"}`)
		r, _ := p.ask(`{"op":"sync"}`)
		return strings.Contains(r.Error, "no longer shared")
	}, func() string { return "the file is still shared" })
	p.must(t, `{"op":"open","path":"src/b.go"}`)
	p.must(t, `{"op":"sync"}`)
}

func TestPathsThatAreNotShared(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t).project(), newUser(t)
	h := owner.host("p")
	p := guest.joined(h.lines["edit"], "--open", "a.txt")
	p.must(t, `{"op":"insert","pos":0,"text":"held "}`)
	refusals := map[string]bool{}
	for _, path := range []string{
		owner.path("outside.txt"), owner.path("none.txt"), owner.path("p/a.txt"), "../outside.txt", "../none.txt", "src/../../outside.txt",
		"out", "abs", "up/outside.txt", "up/none.txt", "env", ".env", "src/.env", "./.env", "x.log", "none.log", "build/out", "build/none",
		".git/config", ".git/none", "src/../.git/config",
	} {
		r, _ := p.ask(`{"op":"open","path":%q}`, path)
		if r.OK {
			t.Fatalf("%s opened", path)
		}
		refusals[strings.NewReplacer(" "+path+":", "", " "+filepath.Clean(path)+":", "").Replace(r.Error)] = true
	}
	if len(refusals) != 1 {
		t.Errorf("the refusals tell paths apart: %v", refusals)
	}
	guest.fails("not shared", "--print", "--join", h.lines["edit"], "--open", ".env")
	guest.prints("alpha\n", h.lines["edit"], "--open", "a.txt") // a refused open did not sync
	if r := p.must(t, `{"op":"text"}`); r.Text != "held alpha\n" {
		t.Errorf("the pipe is now in %q", r.Text)
	}

	p.must(t, `{"op":"open","path":".gitignore"}`)
	p.ask(`{"op":"delete","pos":0,"len":6}`)
	p.ask(`{"op":"save"}`)
	owner.prints("*.log\nbuild/\n", h.lines["edit"], "--open", ".gitignore")
}

func TestViewerOfAFolder(t *testing.T) {
	t.Parallel()
	owner := newUser(t).project()
	p := newUser(t).joined(owner.host("p").lines["view"])
	for _, path := range []string{"a.txt", "new/c.txt"} {
		p.ask(`{"op":"open","path":%q}`, path)
		for _, request := range []string{`{"op":"insert","pos":0,"text":"x"}`, `{"op":"save"}`} {
			if r, alive := p.ask("%s", request); r.OK || !alive {
				t.Errorf("in %s, a viewer's %s got %+v", path, request, r)
			}
		}
	}
	p.must(t, `{"op":"open","path":"a.txt"}`)
	if _, err := os.Stat(owner.path("p/new")); err == nil || p.must(t, `{"op":"text"}`).Text != "alpha\n" {
		t.Error("a viewer changed something")
	}
}

func TestOneFileStaysOneFile(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t).project(), newUser(t)
	h := owner.host("p/a.txt")
	guest.hasOnly("a.txt", "alpha\n", h.lines["edit"])
	kill(h.Cmd)
	owner.host("p", "--listen", h.lines["address"])
	guest.fails("invite", "--print", "--join", h.lines["edit"], "--open", "a.txt")
}

// hasOnly checks the requests of a folder on a one-file host.
func (u *user) hasOnly(name, text, target string) {
	u.tb.Helper()
	u.prints(text, target, "--open", name)
	u.fails(name, "--print", "--join", target, "--open", "src/b.go")
	p := u.joined(target)
	if r := p.must(u.tb, `{"op":"files"}`); !slices.Equal(r.Files, []string{name}) {
		u.tb.Errorf("got %+v", r)
	}
	if r, _ := p.ask(`{"op":"open","path":"src/b.go"}`); r.OK || p.must(u.tb, `{"op":"open","path":%q}`, name).Length != len(text) {
		u.tb.Errorf("another file got %+v, or this one another length", r)
	}
}

func TestNamedFilesAreAllThatIsShared(t *testing.T) {
	t.Parallel()
	owner := newUser(t).project()
	p := newUser(t).joined(owner.host("p/src/b.go", "p/x.log").lines["edit"])
	if r := p.must(t, `{"op":"files"}`); !slices.Equal(r.Files, []string{"src/b.go", "x.log"}) {
		t.Errorf("got %+v", r)
	}
	if r, _ := p.ask(`{"op":"open","path":"a.txt"}`); r.OK || p.must(t, `{"op":"open","path":"x.log"}`).Length != 6 {
		t.Errorf("a file that was not named got %+v", r)
	}
}

func TestPipeGoesThroughMoreFilesThanMayBeOpen(t *testing.T) {
	t.Parallel()
	owner, requests := newUser(t).project(), ""
	const files = 260
	for i := range files {
		requests += fmt.Sprintf(`{"op":"open","path":"n/%d"}`+"\n"+`{"op":"insert","pos":0,"text":"x"}`+"\n", i)
	}
	out, errs, status := newUser(t).run(requests, "tted", "--pipe", "--join", owner.host("p").lines["edit"])
	if _, failure, failed := strings.Cut(out, `"ok":false`); failed || status != 0 {
		t.Fatalf("%.200s%s", failure, errs)
	}
	for i := range files {
		owner.awaitFile(fmt.Sprint("p/n/", i), "x")
	}
}

func TestHomeIsNotServedUnasked(t *testing.T) {
	t.Parallel()
	u := newUser(t).project()
	u.fails("home folder", "--serve", "--headless", "--listen", "127.0.0.1:0", ".")
	serve := []string{"tted", "--serve", ".", "--listen", "127.0.0.1:0"}
	u.terminal(serve...).shows("[y/N]").press("\r").exits(1)
	u.terminal(serve...).shows("[y/N]").press("y\r").shows("outside.txt")
}

func TestCheckoutOfHundredsOfFiles(t *testing.T) {
	need(t, "git")
	u := newUser(t)
	git := func(script string) {
		if _, errs, status := u.run("", "sh", "-ec", "cd p; "+script); status != 0 {
			t.Fatal(errs)
		}
	}
	u.write(".gitconfig", "[user]\nname = a\nemail = a@example.org\n")
	for _, branch := range []string{"one", "two"} {
		for i := range 200 {
			u.write(fmt.Sprintf("p/both/%d.txt", i), fmt.Sprintf("head\n\n%s %d\n", branch, i))
			u.write(fmt.Sprintf("p/%s/only%[1]s%d.txt", branch, i), "x")
		}
		git("git init -q; git checkout -qb " + branch + "; git add .; git commit -qm x; test " + branch + " = two || rm -r one")
	}
	term, addr := u.serve("p")
	term.shows("400 files").press("both/1.txt\r").shows("two 1").press(ctrlO + "both/2.txt\r").shows("two 2").press("my ").shows("my head")
	git("git checkout -q one")
	term.shows("one 2").shows("my head").press(previousTab).shows("one 1").press(ctrlO + "onlyone").shows("200 of 400 files")
	files := u.joined(addr).must(t, `{"op":"files"}`).Files
	if len(files) != 400 || files[399] != "one/onlyone99.txt" {
		t.Errorf("got %d files, up to %s", len(files), files[len(files)-1])
	}
}
