package identity

import (
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

func TestAKeyThatNeverReachedTheDiskIsMadeAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	testkit.Check(os.WriteFile(path, nil, 0o600))
	if made, read := testkit.Must(LoadKeyUnsynced(path)), testkit.Must(LoadKey(path)); !made.Equal(read) {
		t.Error("the key changed")
	}
}
