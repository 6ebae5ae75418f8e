package gitrepo

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// The folder's tests compare well-formed files with git. Here every cut of one must be read safely.
func FuzzFiles(f *testing.F) {
	entry := strings.Repeat("\x00", 61) + "\x01"
	for _, whole := range []string{
		"[a \"b\\\"\"] c = \"d\\\n\" \\n # e\n[include]\npath = config\npath = config\n",
		"DIRC\x00\x00\x00\x04\x00\x00\x00\x02" + entry + "\x00b\x00" + entry + "\xff\x01a\x00link\x00\x00\x00\x24" + strings.Repeat("\xff", 36),
	} {
		for n := 0; n <= len(whole); n += 1 + len(whole)/40 {
			f.Add(whole[:len(whole)-n])
		}
	}
	dir := f.TempDir()
	f.Setenv("HOME", dir)
	f.Fuzz(func(t *testing.T, text string) {
		r := Repo{dir, dir, dir}
		for _, name := range []string{"config", "index"} {
			testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
		}
		s, _ := Files(func(string) {}).Settings(r)
		if paths := ReadIndex(r, s); !slices.IsSorted(paths) || len(paths) > len(text) {
			t.Errorf("read %q", paths)
		}
	})
}
