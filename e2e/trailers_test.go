//go:build unix

package e2e

import (
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

const bobsTrailer = "Co-authored-by: bob <bob@example.com>\n"

// committer returns a user with a repository in "main" and a linked work tree in "linked".
func committer(t *testing.T) *user {
	need(t, "git")
	u := newUser(t)
	u.write(".gitconfig", "[user]\nname = Alice\nemail = git@example.com\n[core]\neditor = tted\n")
	u.write("main/a.txt", "one\ntwo\n")
	u.write("main/b.txt", "three\n")
	u.write("main/c.txt", "four\n")
	u.sh("cd main && git init -q && git add . && git commit -qm first && git worktree add -q ../linked")
	return u
}

func (u *user) sh(script string) string {
	u.tb.Helper()
	out, errs, status := u.run("", "sh", "-c", script)
	if status != 0 {
		u.tb.Fatalf("%s: %s", script, errs)
	}
	return out
}

// typeLine saves a new first line through a pipe.
func (u *user) typeLine(target, path string, flags ...string) {
	u.tb.Helper()
	const requests = `{"op":"insert","pos":0,"text":"new\n"}` + "\n" + `{"op":"save"}`
	out, errs, status := u.run(requests, append([]string{"tted", "--join", target, "--pipe", "--open", path}, flags...)...)
	if status != 0 || errs != "" || strings.Contains(out, "error") {
		u.tb.Fatalf("%s%s", out, errs)
	}
}

func (u *user) wantLastMessage(dir, want string) {
	u.tb.Helper()
	if got := u.sh("git -C " + dir + " log -1 --format='%s|%(trailers)'"); got != want+"\n" {
		u.tb.Errorf("the commit has %q, want %q", got, want)
	}
}

func TestTheManualsHookCreditsTheOthers(t *testing.T) {
	alice := committer(t)
	h := alice.host("main", "--name", "alice", "--email", "alice@example.com")
	bob := newUser(t)
	bob.write(".config/tted/config.toml", "name = 'bob'\nemail = 'bob@example.com'\n")
	bob.typeLine(h.lines["edit"], "a.txt")
	newUser(t).typeLine(h.lines["edit"], "b.txt", "--name", "carol")
	alice.typeLine(h.lines["address"], "c.txt", "--name", "alice")
	out, errs, status := bob.run("", "tted", "--join", h.lines["edit"], "--trailers")
	if out != "Co-authored-by: alice <alice@example.com>\n" || !strings.Contains(errs, "carol has no trailer") || status != 0 {
		t.Errorf("bob gets %q, %q, status %d", out, errs, status)
	}

	hook := regexp.MustCompile("(?s)#!/bin/sh.*?\n```").Find(testkit.Must(os.ReadFile("../docs/git.md")))
	alice.write("main/.git/hooks/prepare-commit-msg", strings.NewReplacer("localhost:7337", h.lines["address"], "```", "").Replace(string(hook)))
	alice.write("subject.sh", `rest=$(tail -n +2 "$1"); printf 'second\n%s\n' "$rest" >"$1"`)
	alice.sh("cd main && chmod +x .git/hooks/prepare-commit-msg && GIT_EDITOR='sh ../subject.sh' git commit -qv b.txt")
	alice.wantLastMessage("main", "second|"+bobsTrailer)
	alice.sh("cd main && git commit -qam third")
	alice.wantLastMessage("main", "third|"+bobsTrailer)
	alice.sh("cd main && git commit -q --allow-empty -m fourth")
	alice.wantLastMessage("main", "fourth|")
}

func TestGitsEditorOffersTheTrailersAfterTheHostHasQuit(t *testing.T) {
	alice := committer(t)
	h := alice.host("linked")
	newUser(t).typeLine(h.lines["edit"], "a.txt", "--name", "bob", "--email", "bob@example.com")
	newUser(t).typeLine(h.lines["edit"], "b.txt", "--name", "carol", "--email", "carol@example.com")
	testkit.Check(h.Process.Signal(syscall.SIGTERM))
	testkit.Check(h.Wait())
	alice.sh("git -C linked commit -qm carols b.txt")

	editor := alice.terminal("git", "-C", "linked", "commit", "-qav").shows("adds 1 co-author")
	editor.press("Fix").press("\x1bY").shows("added 1 co-author").press(" it\x13").shows("saved").press("\x11").exits(0)
	alice.wantLastMessage("linked", "Fix it|"+bobsTrailer)
}

func TestAnSSHGuestHasOnlyTheirOwnAddress(t *testing.T) {
	alice := committer(t)
	host, _ := alice.serve("main", "--ssh", "127.0.0.1:0", "--email", "alice@example.com")
	invite := strings.Fields(host.shows("a.txt").press("c.txt\r").shows("four").press(f2).find(`ssh (-p \d+ \S+@[\d.]+)`))
	host.press(f2)
	guest := sshUser(t, "StrictHostKeyChecking no")
	join := func(name, file string, options ...string) *terminal {
		args := append([]string{guest.path("bin/ssh"), invite[0], invite[1], name + "+" + invite[2]}, options...)
		return guest.terminal(args...).shows("a.txt").press(file + "\r").shows("1:1").press("typed" + ctrlS).shows("saved")
	}
	join("bob", "a.txt", "-o", "SetEnv=TTED_EMAIL=bob@example.com")
	carol := join("carol", "b.txt")
	host.press("\x1bY").shows("copied 1 co-author; no address is set for carol")
	carol.press("\x1bE").shows("Your email").press("carol@example.com\r").shows("credit you as")

	host.press(f8).shows("everyone can see it").press("git commit -qa; echo done$?\r").shows("adds 2 co-authors")
	host.press("Fix\x1bY").shows("added 2").press(ctrlS).shows("saved COMMIT").press("\x11").shows("done0")
	alice.wantLastMessage("main", "Fix|"+bobsTrailer+"Co-authored-by: carol <carol@example.com>\n")
}

func TestAPipeListsChangesAndTakesThemBack(t *testing.T) {
	h := committer(t).host("main")
	bob := newUser(t)
	bob.typeLine(h.lines["edit"], "a.txt", "--name", "bob")
	bob.typeLine(h.lines["edit"], "b.txt", "--name", "bob")
	const requests = `{"op":"changes"}
{"op":"take-back","name":"bob"}
{"op":"changes"}
{"op":"undo"}
{"op":"open","path":"a.txt"}
{"op":"text"}
{"op":"take-back","name":"bob"}
{"op":"text"}
{"op":"undo"}
{"op":"open","path":"b.txt"}
{"op":"text"}`
	const want = `{"ok":true,"changes":[{"path":"a.txt","line":1,"added":1,"removed":0,"authors":["bob"]},{"path":"b.txt","line":1,"added":1,"removed":0,"authors":["bob"]}]}
{"ok":true}
{"ok":true,"changes":[]}
{"ok":true}
{"ok":true,"length":12}
{"ok":true,"text":"new\none\ntwo\n"}
{"ok":true}
{"ok":true,"text":"one\ntwo\n"}
{"ok":true}
{"ok":true,"length":10}
{"ok":true,"text":"new\nthree\n"}
`
	out, errs, _ := newUser(t).run(requests, "tted", "--join", h.lines["edit"], "--pipe")
	if _, got, _ := strings.Cut(out, "\n"); got != want {
		t.Errorf("got\n%s%s", got, errs)
	}
}
