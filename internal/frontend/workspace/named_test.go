package workspace

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/adrg/xdg"

	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/host"
)

// ownAll starts on some files, or on a folder, as the command does.
func ownAll(t *testing.T, served bool, paths ...string) *owner {
	c := Command{Paths: paths, Folder: paths[0] == ".", Leftovers: func(*client.Link) error { return nil }}
	if served {
		c.Ways = func(*session.Status, string, string) {}
	}
	var hosted []string
	hosted, c.Private = Split(paths)
	var h *host.Host
	switch {
	case c.Folder:
		h = testkit.Must(host.OpenFolder(".", host.Options{}))
	case len(hosted) > 1:
		h = testkit.Must(host.OpenFiles(hosted, host.Options{}))
	default:
		h = testkit.Must(host.Open(hosted[0], host.Options{}))
	}
	t.Cleanup(func() { testkit.Check(h.Close()) })
	w, open, err := Own(t.Context(), h, c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { testkit.Check(w.Leave(session.Drop{})) })
	return &owner{w, open}
}

// plantOddFiles fills a new working folder, and returns the paths that no folder shares.
// Each file holds its own path, quoted.
func plantOddFiles(t *testing.T) []string {
	dir := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	t.Setenv("XDG_CONFIG_HOME", filepath.Join(dir, "config"))
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	xdg.Reload()
	t.Chdir(dir)
	odd := []string{".git/config", "sub/.git/HEAD", "config/tted/config.toml", ".env"}
	if runtime.GOOS == "linux" {
		odd = append(odd, "caf\xe9.txt", "two\nlines")
	}
	for _, path := range append([]string{"a.txt", "b.txt"}, odd...) {
		testkit.Check(os.MkdirAll(filepath.Dir(path), 0o700))
		testkit.Check(os.WriteFile(path, []byte(strconv.Quote(path)), 0o600))
	}
	return odd
}

func TestAnyFilesCanBeNamedTogether(t *testing.T) {
	odd := plantOddFiles(t)
	commands := [][]string{{".git/config", "sub/.git/HEAD"}, append(slices.Clone(odd), "a.txt", "b.txt")}
	for _, path := range odd {
		commands = append(commands, []string{"a.txt", path}, []string{path, "a.txt"})
	}
	for _, paths := range commands {
		for _, served := range []bool{false, true} {
			t.Run("", func(t *testing.T) {
				var got []string
				for _, s := range ownAll(t, served, paths...).open {
					got = append(got, testkit.Must(strconv.Unquote(s.Text().String())))
				}
				if !slices.Equal(got, paths) {
					t.Errorf("with served %v, got %q, want %q", served, got, paths)
				}
			})
		}
	}
}

func TestOwnerOpensAnyFileOfAFolder(t *testing.T) {
	odd := plantOddFiles(t)
	o := ownAll(t, true, ".")
	for _, path := range odd {
		s := o.visit(path)[0]
		if got := s.Text().String(); got != strconv.Quote(path) || o.private.sessionOf(s) == nil {
			t.Errorf("%q opened as %s, or is shared", path, got)
		}
	}
}

func TestWorkIsOfferedOnlyBeforeTheEditorHasTheTerminal(t *testing.T) {
	plantOddFiles(t)
	h := testkit.Must(host.Open("a.txt", host.Options{}))
	w, open, err := Own(t.Context(), h, Command{
		Paths:     []string{"a.txt"},
		Offer:     func(path string, _ host.Unsaved) bool { t.Errorf("asked about %s", path); return true },
		Leftovers: func(*client.Link) error { return nil },
	})
	testkit.Check(err)
	defer func() { testkit.Check(w.Leave(session.Drop{})) }()
	insert(open[0], "x")
	w.Close(open[0], session.Drop{})
	if got := (&owner{Owned: w}).visit("a.txt")[0].Text().String(); got != `x"a.txt"` {
		t.Errorf("got %s", got)
	}
}
