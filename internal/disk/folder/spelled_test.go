//go:build unix

package folder

import (
	"path/filepath"
	"testing"
)

// A link stands in for another case of letters, which Linux tells apart.
func TestAPrivateFolderIsFoundUnderAnotherSpelling(t *testing.T) {
	top := tree(t, "Me/Library/a", "Other/a", "me-too -> Me")
	for path, want := range map[string]string{"Me/Library/tted": "me-too/Library/tted", "Me": "me-too", "Other/tted": "Other/tted"} {
		if got := spelledFrom(filepath.Join(top, "me-too"), filepath.Join(top, path)); got != filepath.Join(top, want) {
			t.Errorf("%s is spelt %s, want %s", path, got, want)
		}
	}
}
