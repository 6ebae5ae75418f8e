package folder

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"tted/internal/testkit"
)

func TestAJunctionIsJudgedAsALink(t *testing.T) {
	t.Parallel()
	top := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	for _, path := range []string{"project/src/a", "outside/b"} {
		testkit.Check(os.MkdirAll(filepath.Join(top, filepath.Dir(path)), 0o700))
		testkit.Check(os.WriteFile(filepath.Join(top, path), nil, 0o600))
	}
	for link, target := range map[string]string{"way": "project", "project/in": "project/src", "project/out": "outside"} {
		link = filepath.Join(top, link)
		out, _ := exec.Command("cmd.exe", "/c", "mklink", "/J", link, filepath.Join(top, target)).CombinedOutput()
		if !isDir(link) {
			t.Skipf("this system makes no junctions: %s", out)
		}
	}
	f := testkit.Must(Open(filepath.Join(top, "way")))
	if file, err := f.Resolve("in/a"); file.Path != "src/a" || err != nil {
		t.Errorf("a junction inside leads to %q, with %v", file.Path, err)
	}
	for _, path := range []string{"out/b", "out/new"} {
		if _, err := f.Resolve(path); !errors.Is(err, ErrNotShared) {
			t.Errorf("%s gives %v", path, err)
		}
	}
	if list := testkit.Must(f.List(t.Context())); !slices.Equal(list, []string{"src/a"}) {
		t.Errorf("the list is %q", list)
	}
}
