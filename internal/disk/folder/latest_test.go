package folder

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
)

func TestAListIsReusedOnlyUntilAFolderOrARuleChanges(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write := func(path, text string) { testkit.Check(os.WriteFile(filepath.Join(dir, path), []byte(text), 0o600)) }
	testkit.Check(os.Mkdir(filepath.Join(dir, "sub"), 0o700))
	write("sub/a", "")
	write(".ttedignore", "")
	f := testkit.Must(Open(dir))
	for _, step := range []struct{ path, text, want string }{
		{"sub/b", "", ".ttedignore sub/a sub/b"},
		{".ttedignore", "a\n", ".ttedignore sub/b"},
	} {
		reused := false
		for deadline := time.Now().Add(10 * time.Second); !reused; {
			if time.Now().After(deadline) {
				t.Fatal("the list is never reused")
			}
			before := f.latest.Load()
			testkit.Must(f.List(t.Context()))
			reused = before != nil && f.latest.Load() == before
		}
		write(step.path, step.text)
		if got := strings.Join(testkit.Must(f.List(t.Context())), " "); got != step.want {
			t.Errorf("after writing %s, the list is %q, want %q", step.path, got, step.want)
		}
	}
}
