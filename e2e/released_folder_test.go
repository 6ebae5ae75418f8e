//go:build unix

package e2e

import (
	"slices"
	"testing"

	"tted/internal/testkit/proxytest"
)

// folderChecks are the checks against a release that can share a folder.
func folderChecks(old string) map[string]func(*testing.T) {
	return map[string]func(*testing.T){
		"old host of a folder":  func(t *testing.T) { pairInFolder(t, old, binary) },
		"old guest of a folder": func(t *testing.T) { pairInFolder(t, binary, old) },
		"folder access":         func(t *testing.T) { opensFolderAccess(t, old) },
		"folder ledger":         func(t *testing.T) { opensLedger(t, old) },
		"folder journals":       func(t *testing.T) { opensFolderJournals(t, old) },
		"folder spools":         func(t *testing.T) { opensFolderSpools(t, old) },
		"opened marker":         func(t *testing.T) { opensMarker(t, old) },
	}
}

// openBoth opens the two source files of the test project, and ends in src/b.go.
func (t *terminal) openBoth() *terminal {
	t.tb.Helper()
	return t.shows("3 files").press("a.txt\r").shows("alpha").press(ctrlO + "b.go\r").shows("package b")
}

func pairInFolder(t *testing.T, hosts, guests string) {
	owner, guest := newUser(t).project().running(hosts), newUser(t).running(guests)
	host, addr := owner.serve("p")
	host.openBoth()
	edit := host.press(f2).find(`--join \S+/(\w+)`)
	view := host.find(`(?s)--join \S+/\w+.*--join \S+/(\w+)`)
	host.press(f2)
	proxy := proxytest.New(t, addr)
	editor := guest.terminal("tted", "--join", proxy.Addr+"/"+edit, "--name", "kim").openBoth()
	editor.press("é ")
	host.shows("é package b")

	proxy.Down(true)
	editor.shows("offline").press("away " + previousTab + "日 ").shows("日 alpha")
	host.press(end + " meanwhile").shows("meanwhile")
	proxy.Down(false)
	host.shows("é away package b meanwhile").press(previousTab).shows("日 alpha")

	editor.press(grepKey + "meanwhile").shows("src/b.go:1").press("\r").shows("é away package b meanwhile")
	editor.press(saveAll).shows("saved all")
	owner.awaitFile("p/a.txt", "日 alpha\n")
	owner.awaitFile("p/src/b.go", "é away package b meanwhile\r\n")
	owner.write("p/a.txt", "日 alpha\nfrom disk\n")
	editor.press(previousTab).shows("from disk")

	script := guest.joined(addr+"/"+edit, "--open", "new/c.txt")
	script.must(t, `{"op":"insert","pos":0,"text":"c"}`)
	script.must(t, `{"op":"save"}`)
	owner.awaitFile("p/new/c.txt", "c")
	if got := script.must(t, `{"op":"files"}`).Files; !slices.Equal(got, []string{".gitignore", "a.txt", "new/c.txt", "src/b.go"}) {
		t.Errorf("the files are %v", got)
	}
	viewer := newUser(t).running(guests)
	viewer.fails("not shared", "--print", "--join", addr+"/"+view, "--open", ".env")
	if r, _ := viewer.joined(addr+"/"+view, "--open", "a.txt").ask(`{"op":"insert","pos":0,"text":"no"}`); r.OK {
		t.Error("a viewer could edit")
	}
	host.press(ctrlQ).exits(0)
	editor.shows("the host has quit")
}

func opensFolderAccess(t *testing.T, old string) {
	owner, known := newUser(t).project(), newUser(t)
	host, addr := owner.running(old).serve("p")
	host.openBoth()
	edit := host.press(f2).find(`--join (\S+/\w+)`)
	view := host.find(`(?s)--join \S+/\w+.*--join (\S+/\w+)`)
	host.press(f2)
	knock := known.running(old).terminal("tted", "--join", addr, "--name", "kim").shows("knocking")
	host.shows("kim").press(f2).shows("their key").press("\r").shows("Yes, to edit").press(down + "\r")
	knock.shows("3 files").kill()
	host.kill()

	h := owner.host("p", "--listen", addr)
	if h.lines["edit"] != edit || h.lines["view"] != view {
		t.Errorf("the invites were %s and %s, and are now %v", edit, view, h.lines)
	}
	// With no invite, only the host's record of the guest's key lets it in.
	script := known.joined(addr, "--open", "a.txt")
	script.must(t, `{"op":"insert","pos":0,"text":"still "}`)
	script.must(t, `{"op":"save"}`)
	owner.awaitFile("p/a.txt", "still alpha\n")
}

// The ledger says who may come back and where renamed files went. A guest who was
// away during a rename and an upgrade needs both to deliver its edit.
func opensLedger(t *testing.T, old string) {
	const renameKey, eraseLine = "\x1bR", "\x15"
	owner, guest := newUser(t).project(), newUser(t)
	h := owner.running(old).host("p")
	proxy := proxytest.New(t, h.lines["address"])
	away := guest.running(old).terminal("tted", "--join", proxy.Addr+"/"+h.token(), "--open", "a.txt").shows("alpha").press("sent ")
	owner.awaitFile("p/a.txt", "sent alpha\n")
	proxy.Down(true)
	away.shows("offline").press("unsent ").shows("sent unsent alpha")
	other := newUser(t).running(old).terminal("tted", "--join", h.lines["edit"], "--open", "a.txt").shows("sent alpha")
	other.press(renameKey).shows("Rename").press(eraseLine + "moved.txt\r")
	owner.awaitFile("p/moved.txt", "sent alpha\n")
	owner.awaitStored("folders", "moved.txt")
	other.shows("moved.txt ×").kill()
	kill(h.Cmd)

	owner.host("p", "--listen", h.lines["address"])
	proxy.Down(false)
	owner.awaitFile("p/moved.txt", "sent unsent alpha\n")
}

func opensFolderJournals(t *testing.T, old string) {
	u := newUser(t).project()
	term := u.running(old).terminal("tted", "p").openBoth().press("é" + previousTab + "日")
	u.awaitStored("journal", "é")
	u.awaitStored("journal", "日")
	term.kill()

	term = u.terminal("tted", "p").shows("a.txt, src/b.go").shows("Recover").press("\r")
	term.shows("recovered").press("a.txt\r").shows("日alpha").press(saveAll)
	u.awaitFile("p/a.txt", "日alpha\n")
	u.awaitFile("p/src/b.go", "épackage b\r\n")
}

// Both ends are killed and upgraded, and the guest's edit of each file is sent once.
func opensFolderSpools(t *testing.T, old string) {
	owner, guest := newUser(t).project(), newUser(t)
	h := owner.running(old).host("p")
	term := guest.running(old).terminal("tted", "--join", h.lines["edit"]).openBoth().press("sent " + previousTab + "sent ")
	owner.awaitFile("p/a.txt", "sent alpha\n")
	owner.awaitFile("p/src/b.go", "sent package b\r\n")
	kill(h.Cmd)
	term.shows("offline").press("日" + nextTab + "é")
	guest.awaitStored("spool", "日")
	guest.awaitStored("spool", "é")
	term.kill()

	owner.host("p", "--listen", h.lines["address"])
	guest.prints("sent 日alpha\n", h.lines["edit"], "--recover", "--open", "a.txt")
	owner.awaitFile("p/a.txt", "sent 日alpha\n")
	owner.awaitFile("p/src/b.go", "sent épackage b\r\n")
}

// Only the marker tells that a command had a second, private file open.
func opensMarker(t *testing.T, old string) {
	u := newUser(t).project()
	term := u.running(old).terminal("tted", "p/a.txt").shows("alpha").press(ctrlO + "b.go\r").shows("package").press("é")
	u.awaitStored("journal", "é")
	u.awaitStored("opened/*", "b.go")
	term.kill()

	term = u.terminal("tted", "p/a.txt").shows("p/src/b.go has unsaved work").press("\r").shows(" alpha")
	term.press(nextTab).shows("épackage").press(ctrlS)
	u.awaitFile("p/src/b.go", "épackage b\r\n")
}
