package textfile

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"tted/internal/testkit"
)

func TestARenameOutwaitsABriefReader(t *testing.T) {
	t.Parallel()
	from, to := filepath.Join(t.TempDir(), "new"), filepath.Join(t.TempDir(), "old")
	testkit.Check(os.WriteFile(from, []byte("new"), 0o600))
	testkit.Check(os.WriteFile(to, []byte("old"), 0o600))
	reader := testkit.Must(os.Open(to))
	if RenameOver(from, to) == nil {
		t.Fatal("a file that stays open was replaced")
	}
	time.AfterFunc(renamePatience/10, func() { _ = reader.Close() })
	if err := RenameOver(from, to); err != nil || string(testkit.Must(os.ReadFile(to))) != "new" {
		t.Errorf("the file was not replaced: %v", err)
	}
}
