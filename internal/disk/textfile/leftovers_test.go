package textfile

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

func TestALargeFolderIsListedOnceForManySaves(t *testing.T) {
	dir := t.TempDir()
	for i := range largeFolder + 1 {
		testkit.Check(os.WriteFile(filepath.Join(dir, fmt.Sprint(i)), nil, 0o600))
	}
	leave := func(name string) string {
		temp := filepath.Join(dir, tempPrefix(name))
		testkit.Check(os.WriteFile(temp, nil, 0o600))
		return temp
	}
	save := func(name string) { Save{In: Anywhere{}, Path: filepath.Join(dir, name)}.clearLeftovers() }
	first, second := leave("1"), leave("2")
	save("1")
	late := leave("2x")
	save("2")
	save("2x")
	if StampOf(first).Exists() || StampOf(second).Exists() {
		t.Error("a copy that was there at the first save is left")
	}
	if !StampOf(late).Exists() {
		t.Error("the folder was listed again")
	}
	listings.Lock()
	for key, l := range listings.of {
		listings.of[key] = listing{l.made.Add(-2 * listingLife), l.temps}
	}
	listings.Unlock()
	save("2x")
	if StampOf(late).Exists() {
		t.Error("an old listing is still used")
	}
}
