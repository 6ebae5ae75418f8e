//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
)

func TestAbsentGuestIsMadeAViewer(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t), newUser(t)
	owner.write("a.txt", "shared")
	host, addr := owner.serve("a.txt")
	token := host.press(f2).find(`--join \S+/(\w+)`)
	proxy := proxytest.New(t, addr)
	term := guest.terminal("tted", "--join", proxy.Addr+"/"+token, "--name", "kim").shows("shared")
	proxy.Down(true)
	term.shows("offline").press("unsent ").shows("unsent shared")
	testkit.Check(term.cmd.Process.Signal(os.Interrupt))
	term.exits(1)

	host.shows("edit  away").press(down + "\r").shows("Let them only view").press("\r").shows("kim can only view").press(f2).shows("view  away")
	if _, errs, status := guest.run("", "tted", "--join", addr+"/"+token, "--recover", "--print"); status != 1 || !strings.Contains(errs, "rescue") {
		t.Errorf("--recover ended with %d, and said %q", status, errs)
	}
	if out, _, _ := guest.run("", "tted", "--join", addr+"/"+token, "--print"); out != "shared" {
		t.Errorf("the host has %q", out)
	}
	kept := testkit.Must(filepath.Glob(guest.path(".local/state/tted/rescue/*")))
	if len(kept) != 1 || string(testkit.Must(os.ReadFile(kept[0]))) != "unsent shared" {
		t.Errorf("the rescue files are %v", kept)
	}
}
