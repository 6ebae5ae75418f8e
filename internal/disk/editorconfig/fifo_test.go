//go:build unix

package editorconfig

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

func TestFIFOIsLeftOut(t *testing.T) {
	path := project(t, "[*]\nindent_size=2", "")
	near := filepath.Join(filepath.Dir(path), ".editorconfig")
	testkit.Check(os.Remove(near))
	testkit.Check(syscall.Mkfifo(near, 0o600))
	if got, err := For(path); got != indent("", 2, 2) || err == nil {
		t.Errorf("got %+v, %v", got, err)
	}
}
