package link

import (
	"io"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestARefusedLoginNamesTheGuestsNextStep(t *testing.T) {
	const refused = "x@box: Permission denied (publickey).\n"
	const jumpRefused = refused + "Connection closed by UNKNOWN port 65535\n"
	for _, c := range []struct{ target, printed, ending string }{
		{"ssh://alice@box/127.0.0.1:20000/tok", refused, "put its name in place of alice@"},
		{"ssh://box/127.0.0.1:20000/tok", refused, "authorized keys there"},
		{"ssh://box/abc.tted:20000/tok", refused, "start the invite with ssh://guest@box/"},
		{"ssh://bob@box:2200/abc.tted:20000/tok", refused, "start the invite with ssh://guest@box:2200/"},
		{"ssh://guest@box/abc.tted:20000/tok", refused, "check that a tted relay runs at that address and port"},
		{"ssh://guest@box/abc.tted:20000/tok", jumpRefused, "authorized keys there"},
	} {
		ended := &tunnel{}
		testkit.Must(io.WriteString(&ended.log, c.printed))
		err := testkit.Must(parseTarget(c.target)).explain(ended, true)
		if err == nil || !strings.HasSuffix(err.Error(), c.ending) {
			t.Errorf("%s: got %v, want it to end with %q", c.target, err, c.ending)
		}
	}
}
