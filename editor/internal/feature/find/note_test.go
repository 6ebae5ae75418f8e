package find_test

import (
	"strings"
	"testing"

	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/find"
	"tted/keymap"
)

func TestNoMatchesGoesWithTheNextKey(t *testing.T) {
	e := featuretest.New(t, "ab", find.Register, editcmd.Register).Run(keymap.Find).Keys("zz\n")
	e.WantShown("no matches")
	if shown := strings.Join(e.Keys("x").Rows(), "\n"); strings.Contains(shown, "no matches") {
		t.Errorf("after typing it shows\n%s", shown)
	}
}
