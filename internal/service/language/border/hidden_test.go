package border

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

func TestHiddenSources(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for _, path := range []string{"app/util.py", "app/vault.py", "my plans/util.py", "keys/a-b.py", "notes.txt", "node_modules/left.py"} {
		testkit.Check(os.MkdirAll(filepath.Dir(filepath.Join(dir, path)), 0o700))
		testkit.Check(os.WriteFile(filepath.Join(dir, path), nil, 0o600))
	}
	shared := []string{filepath.Join(dir, "app", "util.py")}
	hidden := FindHidden(t.Context(), dir, shared, Language{Extensions: []string{".py"}, FilesAreModules: true})
	for _, c := range []struct{ text, masked, pathsMasked string }{
		{"from app.vault import util", "from app.… import util", "from app.… import util"},
		{"open(vault, vaults)", "open(…, vaults)", "open(vault, vaults)"},
		{"'../my plans/util' 😀 a-b.py", "'../…/util' 😀 …", "'../…/util' 😀 …"},
		{"keys::a, my notes, left", "…::a, my notes, left", "…::a, my notes, left"},
	} {
		if masked, paths := hidden.Mask(c.text), hidden.MaskPaths(c.text); masked != c.masked || paths != c.pathsMasked {
			t.Errorf("%q gives %q and %q", c.text, masked, paths)
		}
	}
	other := Language{Extensions: []string{".go"}}
	if !hidden.Exist || FindHidden(t.Context(), dir, shared, other).Exist {
		t.Error("only Python has hidden source files")
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if cut := FindHidden(ended, dir, shared, other); !cut.Exist || !cut.Incomplete {
		t.Errorf("a search that was cut short gives %+v", cut)
	}
}
