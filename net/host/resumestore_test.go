package host

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/disk/home"
	"tted/internal/testkit"
)

// layouts places the config and state folders under one root. The first is the default on macOS and Windows.
var layouts = map[string]struct{ config, state string }{
	"the same":                            {".", "."},
	"state inside config":                 {".", "state"},
	"config inside state":                 {"config", "."},
	"state is the folder of access":       {".", "folders"},
	"config is the resume stores' folder": {"folders", "."},
}

func laidOut(t *testing.T, layout string) *folderHost {
	e, root := unopened(t, "a", "text"), t.TempDir()
	e.opts.ConfigDir = filepath.Join(root, layouts[layout].config)
	e.opts.StateDir = filepath.Join(root, layouts[layout].state)
	return e
}

func TestInvitesAndGuestsOutlastARestartInEveryLayout(t *testing.T) {
	t.Parallel()
	for layout := range layouts {
		t.Run(layout, func(t *testing.T) {
			e := laidOut(t, layout)
			e.open()
			invites, guest := e.Invites(), e.editor()
			testkit.Check(e.Close())
			e.open()
			if e.Invites() != invites {
				t.Error("the invites changed")
			}
			if back := testkit.Must(e.back(guest)); back.welcome.Site != guest.welcome.Site {
				t.Errorf("site %d came back as %d", guest.welcome.Site, back.welcome.Site)
			}
		})
	}
}

// plant puts a fixture at the path that an earlier release gave to both the access file and the resume store.
func plant(t *testing.T, fixture string) (*folderHost, *Host) {
	e := laidOut(t, "the same")
	host := testkit.Must(OpenFolder(e.dir, e.opts))
	testkit.Check(home.WriteFile(host.project.sharing.accessPath(), testkit.Must(os.ReadFile(filepath.Join("testdata", fixture)))))
	return e, host
}

func TestAccessFileAtTheSharedPathOpens(t *testing.T) {
	t.Parallel()
	e, host := plant(t, "v1.orders.access.json")
	e.share(host)
	e.editor()
	testkit.Check(e.Close())
	if got, err := os.ReadFile(e.project.sharing.accessPath()); string(got) != string(testkit.Must(os.ReadFile("testdata/v1.orders.access.json"))) {
		t.Errorf("the access file holds %s (%v)", got, err)
	}
}

func TestResumeStoreAtTheSharedPathOpens(t *testing.T) {
	t.Parallel()
	for _, stateMoved := range []bool{false, true} {
		e, host := plant(t, "v1.ledger.json")
		if stateMoved {
			testkit.Check(host.Close())
			e.opts.StateDir = t.TempDir()
			host = testkit.Must(OpenFolder(e.dir, e.opts))
		}
		e.share(host)
		e.ownerLink().hears(t, "invites are new")
		invites := e.Invites()
		testkit.Check(e.Close())
		e.open()
		if e.Invites() != invites {
			t.Error("the new invites were not kept")
		}
		if site := e.editor().welcome.Site; site != 7 {
			t.Errorf("the next site is %d, not the resume store's", site)
		}
		e.mu.Lock()
		path := e.project.resumeStore.pathOf("MOVED", "old.txt")
		e.mu.Unlock()
		if path != "new.txt" {
			t.Errorf("the renamed file is at %s", path)
		}
	}
}

func TestDamagedFileAtTheSharedPathIsLeftAlone(t *testing.T) {
	t.Parallel()
	e, host := plant(t, "v1.invite")
	defer host.Close()
	_, err := host.takeUpAccess([32]byte{})
	testkit.WantError(t, err, "delete it to start with new invites")
	var left []string
	testkit.Check(filepath.WalkDir(filepath.Join(e.opts.StateDir, "folders"), func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && !strings.HasSuffix(path, ".lock") {
			left = append(left, path)
		}
		return err
	}))
	if len(left) != 1 || left[0] != host.project.sharing.accessPath() {
		t.Errorf("the folder holds %q", left)
	}
}
