package folderid

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAMarkIsTheFolders(t *testing.T) {
	dir, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(dir, link); err != nil || Of(dir) == "" {
		t.Skip("this system has no links, or no marks:", err)
	}
	if Of(link) != Of(dir) {
		t.Error("a link to a folder has another mark")
	}
	if Of(t.TempDir()) == Of(dir) {
		t.Error("two folders have one mark")
	}
	if Of(filepath.Join(dir, "missing")) != "" {
		t.Error("a missing folder has a mark")
	}
}
