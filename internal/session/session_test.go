package session

import (
	"strings"
	"testing"

	"tted/internal/service/call"
)

func TestListedNamesTwelveAndCountsTheRest(t *testing.T) {
	const twelve = "a, b, c, d, e, f, g, h, i, j, k, l"
	paths := strings.Split("abcdefghijklmn", "")
	for _, c := range []struct{ got, want string }{
		{Listed(nil), ""},
		{Listed(paths[:12]), twelve},
		{Listed(paths[:13]), twelve + " and 1 more"},
		{ListedAnd(paths[:2], 5), "a, b and 5 more"},
		{ListedAnd(paths, 5), twelve + " and 7 more"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

type openFile struct {
	Session
	path string
}

func (f openFile) Status() Status { return Status{Path: f.path} }

// plainWorkspace has none of the optional interfaces.
type plainWorkspace struct{ Workspace }

// ownersWorkspace shares the folder "shared". Its other files with a name are private.
type ownersWorkspace struct {
	Workspace
	listing call.Caller
}

func (ownersWorkspace) HostPath(s Session) (string, bool) {
	return strings.CutPrefix(s.Status().Path, "shared/")
}

func (ownersWorkspace) OpenPath(hostPath string) (string, bool) { return "shared/" + hostPath, true }

func (ownersWorkspace) PrivateHost(s Session) (FileHost, bool) {
	if s.Status().Path == "" {
		return FileHost{}, false
	}
	return FileHost{Caller: call.NoHost{}, Path: s.Status().Path, Private: true}, true
}

func (w ownersWorkspace) ListingHost() call.Caller { return w.listing }

func TestHostOf(t *testing.T) {
	plain, owners := plainWorkspace{}, ownersWorkspace{}
	for _, c := range []struct {
		workspace Workspace
		path      string
		want      FileHost
	}{
		{plain, "a", FileHost{Caller: plain, Path: "a"}},
		{plain, "", FileHost{}},
		{owners, "shared/a", FileHost{Caller: owners, Path: "a"}},
		{owners, "notes", FileHost{Caller: call.NoHost{}, Path: "notes", Private: true}},
		{owners, "", FileHost{}},
	} {
		got, ok := HostOf(c.workspace, openFile{path: c.path})
		if got != c.want || ok != (c.want.Path != "") {
			t.Errorf("%q in a %T: got %+v and %v, want %+v", c.path, c.workspace, got, ok, c.want)
		}
	}
}

func TestOpenPath(t *testing.T) {
	for _, c := range []struct {
		workspace      Workspace
		hostPath, want string
	}{
		{plainWorkspace{}, "a", "a"},
		{plainWorkspace{}, "", ""},
		{ownersWorkspace{}, "a", "shared/a"},
	} {
		got, ok := OpenPath(c.workspace, c.hostPath)
		if got != c.want || ok != (c.want != "") {
			t.Errorf("%q in a %T: got %q and %v, want %q", c.hostPath, c.workspace, got, ok, c.want)
		}
	}
}

func TestListingHostIsTheWorkspaceUnlessItNamesAnother(t *testing.T) {
	for workspace, want := range map[Workspace]call.Caller{
		plainWorkspace{}:                        plainWorkspace{},
		ownersWorkspace{}:                       ownersWorkspace{},
		ownersWorkspace{listing: call.NoHost{}}: call.NoHost{},
	} {
		if got := ListingHost(workspace); got != want {
			t.Errorf("%#v has %#v, want %#v", workspace, got, want)
		}
	}
}
