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

// replaceFolder moves the project away, and puts a newer copy in its place. The kill
// comes either while there is no project, or once the copy is there.
func (f *trial) replaceFolder(x fault) {
	project := f.owner.path(faultFolder)
	old, newer := project+".old", project+".new"
	v := f.visit(f.names.ids()...)
	defer v.leave()
	v.save()
	time.Sleep(x.pause)

	testkit.Check(os.Rename(project, old))
	f.evidence.note("moved the project away")
	for _, file := range f.names.ids() {
		name := f.names.of(file)
		text := f.withMarker(x.r, file, f.readWhole(old+"/"+name))
		f.owner.write(faultFolder+".new/"+name, text)
		f.evidence.noteCopy("the newer copy of "+name, []byte(text))
	}
	if f.hasGit {
		testkit.Check(os.CopyFS(newer+"/.git", os.DirFS(old+"/.git")))
	}
	time.Sleep(x.pause)
	killEarly := x.thenKill && x.r.IntN(2) == 0
	if killEarly {
		f.killHost()
	}
	if err := os.Rename(newer, project); err != nil {
		f.t.Fatal("the project came back under its old name: ", err)
	}
	f.evidence.note("put the newer copy in place")
	if killEarly {
		f.startHost()
	} else if x.thenKill {
		f.restartHost(x)
	}
	v.save()
	testkit.Check(os.RemoveAll(old))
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
