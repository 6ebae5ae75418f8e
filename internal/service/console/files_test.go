package console

import (
	"os"
	"path/filepath"
	"testing"

	"tted/internal/disk/folder"
	"tted/internal/service/console/errorlinks"
	"tted/internal/testkit"
)

func TestAHiddenFileIsNoLinkToItsNamesake(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	dir := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	if err := os.Mkdir(filepath.Join(dir, "lib"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{".gitignore": "/gen.c\n", "gen.c": "", "lib/gen.c": ""} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	shared := &files{ctx: t.Context(), folder: testkit.Must(folder.Open(dir)), exact: map[string]lookup{}}
	output := []string{"gen.c:1: x", dir + "/gen.c:2: x", filepath.Base(dir) + "/lib/gen.c:3: x"}
	if found := errorlinks.Find(output, shared, 10); len(found) != 1 || found[0].Path != "lib/gen.c" || found[0].Line != 3 {
		t.Errorf("it found %+v", found)
	}
}
