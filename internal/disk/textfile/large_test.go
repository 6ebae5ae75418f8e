package textfile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/ttf"
)

// The parts meet inside a character, at each of its bytes in turn.
func TestALargeFileIsReadAsASmallOneIs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	path, body := filepath.Join(t.TempDir(), "a"), strings.Repeat("😀", 9<<20/4)
	for _, c := range []struct{ start, end, text string }{{"", "", ""}, {"aa", "", ""}, {"aaaa", "\r\n", "\n"}, {"aaaaaa", "\x00\xff", "\x00" + ttf.RawByte(0xFF)}} {
		testkit.Check(os.WriteFile(path, []byte(c.start+body+c.end), 0o600))
		file, want := testkit.Must(Read(path, "")), c.start+body+c.text
		if file.Text.String() != want || int(file.Text.Len()) != ttf.Count(want) || file.Guessed != strings.Contains(c.end, "\xff") {
			t.Errorf("%q…%q is read as %d characters of %+v", c.start, c.end, file.Text.Len(), file.Format)
		}
	}
}
