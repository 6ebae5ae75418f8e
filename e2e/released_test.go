//go:build unix

package e2e

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
)

// TestReleased holds today's binary to that of each commit in release/commits.
func TestReleased(t *testing.T) {
	t.Parallel()
	inParallel(t, forEachRelease(func(t *testing.T, old string, hasFolders bool) {
		checks := map[string]func(*testing.T){
			"old host":  func(t *testing.T) { pair(t, old, binary) },
			"old guest": func(t *testing.T) { pair(t, binary, old) },
			"old host's files": func(t *testing.T) {
				newUser(t).hasOnly("a.txt", "alpha\n", newUser(t).project().running(old).host("p/a.txt").lines["edit"])
			},
			"bridge to an old host": func(t *testing.T) { bridgesTo(t, old) },
			"journal in a folder":   func(t *testing.T) { opensJournalInFolder(t, old) },
			"journal":               func(t *testing.T) { opensJournal(t, old) },
			"spool":                 func(t *testing.T) { opensSpool(t, old) },
			"keys and invites":      func(t *testing.T) { opensKeysAndInvites(t, old) },
			"known hosts":           func(t *testing.T) { opensKnownHosts(t, old) },
			"config":                func(t *testing.T) { opensConfig(t, old) },
		}
		if hasFolders {
			maps.Copy(checks, folderChecks(old))
		} else {
			checks["old guest of a folder"] = func(t *testing.T) {
				newUser(t).running(old).fails("upgrade", "--print", "--join", newUser(t).project().host("p").lines["edit"])
			}
		}
		inParallel(t, checks)
	}))
}

// forEachRelease returns a subtest for each commit in release/commits, which calls test with that commit's binary.
func forEachRelease(test func(t *testing.T, old string, hasFolders bool)) map[string]func(*testing.T) {
	tests := map[string]func(*testing.T){}
	foldersSeen := false
	for line := range strings.Lines(string(testkit.Must(os.ReadFile("../release/commits")))) {
		fields := strings.Fields(line)
		if len(fields) == 0 || line[0] == '#' {
			continue
		}
		foldersSeen = foldersSeen || strings.Contains(line, "folder access")
		commit, hasFolders := fields[0], foldersSeen
		tests[commit[:7]] = func(t *testing.T) { test(t, buildCommit(t, commit), hasFolders) }
	}
	return tests
}

// commitBuilds has a lock for each commit, so that only the first test to need its binary builds it.
var commitBuilds sync.Map

// buildCommit returns the binary of a commit.
func buildCommit(t *testing.T, commit string) string {
	entry, _ := commitBuilds.LoadOrStore(commit, new(sync.Mutex))
	building := entry.(*sync.Mutex)
	building.Lock()
	defer building.Unlock()
	dir := filepath.Join(filepath.Dir(binary), commit)
	built := filepath.Join(dir, "tted")
	if _, err := os.Stat(built); err == nil {
		return built
	}
	const noHistory = 3
	out, err := exec.Command("../release/unpack", commit, dir).CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == noHistory {
		t.Skipf("%s", out)
	}
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	build := goBuild("./cmd/tted")
	build.Dir = dir
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return built
}

// running returns the same person, in the same home, with another binary.
func (u *user) running(binary string) *user {
	return &user{u.tb, u.home, binary, slices.Clone(u.env)}
}

func (u *user) prints(want string, join ...string) {
	u.tb.Helper()
	out, errs, status := u.run("", append([]string{"tted", "--print", "--join"}, join...)...)
	if out != want || status != 0 {
		u.tb.Errorf("printed %q and ended with %d, want %q: %s", out, status, want, errs)
	}
}

func (u *user) cannotEdit(target string) {
	u.tb.Helper()
	out, errs, _ := u.run(`{"op":"insert","pos":0,"text":"no"}`+"\n"+`{"op":"save"}`, "tted", "--pipe", "--join", target)
	if !strings.HasPrefix(out, `{"ok":true`) || strings.Count(out, `"ok":false`) != 2 {
		u.tb.Errorf("a viewer got %s%s", out, errs)
	}
}

// awaitStored waits until a file in a folder of the user's state holds some text.
// One that is yet to be renamed into place would not outlast a kill, so it does not count.
func (u *user) awaitStored(folder, text string) {
	u.tb.Helper()
	eventually(u.tb, func() bool {
		return slices.ContainsFunc(testkit.Must(filepath.Glob(u.path(".local/state/tted/"+folder+"/*"))), func(path string) bool {
			data, _ := os.ReadFile(path) // it may have been replaced
			return !strings.Contains(filepath.Base(path), ".new") && bytes.Contains(data, []byte(text))
		})
	}, func() string { return "no " + folder + " holds " + text })
}

func pair(t *testing.T, hosts, guests string) {
	owner := newUser(t).running(hosts)
	writer, reader := newUser(t).running(guests), newUser(t).running(guests)
	owner.write("a.txt", "one\r\ntwo\r\n")
	host, addr := owner.serve("a.txt")
	edit := host.press(f2).find(`--join \S+/(\w+)`)
	view := host.find(`(?s)--join \S+/\w+.*--join \S+/(\w+)`)
	host.press(f2)
	proxy := proxytest.New(t, addr)
	editor := writer.terminal("tted", "--join", proxy.Addr+"/"+edit, "--name", "kim").shows("two")
	viewer := reader.terminal("tted", "--join", addr+"/"+view, "--name", "lee").shows("two")
	allShow := func(pattern string) {
		t.Helper()
		for _, term := range []*terminal{host, editor, viewer} {
			term.find(pattern)
		}
	}

	viewer.press("x")
	host.press(end + " é")
	editor.press(down + end + "\x7f\x7fen 日本")
	allShow(`one é.*\n.*ten 日本`)
	viewer.find(`ten 日本.*kim`) // the editor's caret
	reader.cannotEdit(addr + "/" + view)

	proxy.Down(true)
	editor.shows("offline").press(" away").shows("away")
	host.press(" meanwhile").shows("meanwhile")
	proxy.Down(false)
	allShow(`one é meanwhile.*\n.*ten 日本 away`)

	editor.press(ctrlS).shows("saved a.txt")
	owner.awaitFile("a.txt", "one é meanwhile\r\nten 日本 away\r\n")
	const outside = "one é meanwhile\r\nten 日本 away\r\nfrom disk\r\n"
	owner.write("a.txt", outside)
	allShow("from disk")
	reader.prints(outside, addr+"/"+view)
	editor.press(ctrlQ).exits(0)
	host.press(ctrlQ).exits(0)
	viewer.shows("the host has quit")
}

func opensJournal(t *testing.T, old string) {
	u := newUser(t)
	u.write("a.txt", "one\r\ntwo\r\n")
	host, addr := u.running(old).serve("a.txt")
	host.press("saved " + ctrlS).shows("saved a.txt").press("é ").shows("saved é one")
	out, errs, status := u.running(old).run(`{"op":"delete","pos":12,"len":2}`+"\n"+`{"op":"update","pos":12,"text":"日"}`, "tted", "--pipe", "--join", addr)
	if status != 0 {
		t.Fatal(out, errs)
	}
	host.shows("日")
	u.awaitStored("journal", "é")
	host.kill()
	u.awaitFile("a.txt", "saved one\r\ntwo\r\n")

	u.terminal("tted", "a.txt").shows("Recover it?").press("\r").shows("recovered").press(ctrlS)
	u.awaitFile("a.txt", "saved é one\r\n日\r\n")
}

func opensJournalInFolder(t *testing.T, old string) {
	u := newUser(t).project()
	term := u.running(old).terminal("tted", "p/a.txt").shows("alpha").press("é")
	u.awaitStored("journal", "é")
	term.kill()
	u.prints("éalpha\n", u.host("p").lines["edit"], "--open", "a.txt")
}

// Both ends are killed and upgraded, and the guest's edit is sent once.
func opensSpool(t *testing.T, old string) {
	owner, guest := newUser(t), newUser(t)
	owner.write("a.txt", "shared")
	h := owner.running(old).host("a.txt")
	term := guest.running(old).terminal("tted", "--join", h.lines["edit"]).shows("shared").press("sent ")
	owner.awaitFile("a.txt", "sent shared")
	kill(h.Cmd)
	term.shows("offline").press("unsent 日")
	guest.awaitStored("spool", "日")
	term.kill()

	owner.host("a.txt", "--listen", h.lines["address"])
	guest.prints("sent unsent 日shared", h.lines["edit"], "--recover")
	owner.awaitFile("a.txt", "sent unsent 日shared")
}

func opensKeysAndInvites(t *testing.T, old string) {
	owner, known, stranger := newUser(t), newUser(t), newUser(t)
	owner.write("a.txt", "shared")
	host, addr := owner.running(old).serve("a.txt", "--ssh", "127.0.0.1:0")
	edit := host.press(f2).find(`--join (\S+/\w+)`)
	view := host.find(`(?s)--join \S+/\w+.*--join (\S+/\w+)`)
	sshKey := host.find(`SHA256:\S{43}`)
	host.press(f2)
	knock := known.running(old).terminal("tted", "--join", addr, "--name", "kim").shows("knocking")
	host.shows("kim").press(f2).shows("their key").press("\r").shows("Yes, to edit").press(down + "\r")
	knock.shows("shared").kill()
	host.kill()

	h := owner.host("a.txt", "--listen", addr, "--ssh", "127.0.0.1:0")
	if h.lines["edit"] != edit || h.lines["view"] != view {
		t.Errorf("the invites were %s and %s, and are now %v", edit, view, h.lines)
	}
	eventually(t, func() bool { return strings.Contains(h.log.String(), sshKey) },
		func() string { return "the ssh host key was " + sshKey + ", but the log has\n" + h.log.String() })
	// With no invite, only the guest's old key and the host's record of it let it in.
	out, errs, status := known.run(`{"op":"insert","pos":0,"text":"still "}`, "tted", "--pipe", "--join", addr)
	if status != 0 {
		t.Fatal("a guest who was let in before is now refused: ", out, errs)
	}
	stranger.prints("still shared", edit)
	newUser(t).cannotEdit(view)
}

func opensKnownHosts(t *testing.T, old string) {
	guest := newUser(t)
	h := newUser(t).running(old).host("a.txt")
	guest.running(old).terminal("tted", "--join", h.lines["edit"]).shows("a.txt").kill()
	kill(h.Cmd)

	newUser(t).host("a.txt", "--listen", h.lines["address"])
	if _, errs, status := guest.run("", "tted", "--print", "--join", h.lines["address"]); status != 1 || !strings.Contains(errs, "has changed") {
		t.Errorf("another host at a pinned address gave status %d: %s", status, errs)
	}
}

// People write their config, so the check is that both binaries read it alike.
func opensConfig(t *testing.T, old string) {
	u := newUser(t)
	u.write(".config/tted/config.toml", string(testkit.Must(os.ReadFile("../internal/disk/config/testdata/v1.toml"))))
	u.write("a.txt", "\tx\n"+strings.Repeat("long ", 30)+"tail")
	for _, tted := range []string{old, binary} {
		term := u.running(tted).terminal("tted", "--serve", "a.txt", "--listen", "127.0.0.1:0").shows("tail") // wrap
		term.find(`^ +1 {9}x`)                                                                                // tab_width
		term.press("\x05").shows("1:3")                                                                       // Ctrl+E, of the emacs keymap
		term.press(f2).shows("ada")                                                                           // name
		term.press(f2 + "\x17").exits(0)                                                                      // Ctrl+W, of [keys]
	}
}
