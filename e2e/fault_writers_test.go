//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"time"

	"tted/internal/testkit"
)

// The faults in this file are other programs that write the host's files. Each takes
// its time between opening or reading a file and writing it.

func (f *trial) appendToFile(x fault) {
	log := testkit.Must(os.OpenFile(f.path(x.file), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644))
	defer log.Close()
	time.Sleep(x.pause)
	testkit.Must(log.WriteString(f.newMarker(x.file)))
}

func (f *trial) writeInPlace(x fault) {
	data := f.staleCopy(x)
	testkit.Check(os.WriteFile(f.path(x.file), data, 0o644))
	f.evidence.noteCopy("wrote the file", data)
}

func (f *trial) writeByRename(x fault) {
	data, path := f.staleCopy(x), f.path(x.file)
	testkit.Check(os.WriteFile(path+"~", data, 0o644))
	testkit.Check(os.Rename(path+"~", path))
	f.evidence.noteCopy("wrote the file", data)
}

// staleCopy returns the file as it was a moment ago, with one more marker.
func (f *trial) staleCopy(x fault) []byte {
	text := f.withMarker(x.r, x.file, f.readWhole(f.path(x.file)))
	time.Sleep(x.pause)
	return []byte(text)
}

// newMarker returns a line for another program to write, which must then not be lost.
func (f *trial) newMarker(file fileID) string {
	marker := fmt.Sprintf("<9-%d>\n", len(f.written))
	f.written[marker] = file
	f.evidence.note("another program adds %q", marker)
	return marker
}

func (f *trial) withMarker(r *rand.Rand, file fileID, text string) string {
	at := randomLineStart(r, text)
	return text[:at] + f.newMarker(file) + text[at:]
}

var markerLines = regexp.MustCompile(`^(<\d+-\d+>[a-z]*\n)*$`)

// readWhole reads a file when no save is writing it in place.
func (f *trial) readWhole(path string) (text string) {
	f.t.Helper()
	read := false
	eventually(f.t, func() bool {
		data, _ := os.ReadFile(path)
		steady := read && string(data) == text
		text, read = string(data), true
		return steady && markerLines.MatchString(text)
	}, func() string { return path + " holds more than markers" })
	return text
}
