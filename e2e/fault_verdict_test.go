//go:build unix

package e2e

import (
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"tted/internal/testkit"
)

// saveCopyPrefix starts the name of the copy that a save makes, which a kill may leave behind.
const saveCopyPrefix = ".tted-save-"

var (
	rescuePath = regexp.MustCompile(`/[^\s"]*/rescue/[\w.-]+`)
	// failedRescue matches an error that names a rescue file which was never finished.
	failedRescue = regexp.MustCompile(`cannot write a rescue file: .*`)
	// forbiddenLogLine matches what no fault may make anyone say.
	forbiddenLogLine = regexp.MustCompile(`.*(DATA RACE|panic:|drifted|no longer shared).*`)
)

// judge gives the verdict, once the guests have stopped typing.
func (f *trial) judge() {
	f.evidence.note("the typing has stopped")
	for _, file := range f.names.ids() {
		for _, g := range f.guests {
			g.savedText(f.t, file)
		}
	}
	for _, file := range f.names.ids() {
		text := string(testkit.Must(os.ReadFile(f.path(file))))
		f.checkMarkers(file, text)
		for _, g := range f.guests {
			if g.savedText(f.t, file) != text {
				f.t.Errorf("guest %d's copy differs from %s", g.id, f.names.of(file))
			}
		}
	}
	f.checkNames()
	for name, log := range f.logs() {
		if line := forbiddenLogLine.FindString(log); line != "" {
			f.t.Errorf("%s has: %s", name, line)
		}
	}
}

// checkMarkers checks that a file has each of its markers once, and no other line.
// A marker may instead be in a rescue file, or in a commit that a checkout left behind.
func (f *trial) checkMarkers(file fileID, text string) {
	name, meantFor := f.names.of(file), maps.Clone(f.written)
	due := slices.Collect(maps.Keys(f.written))
	for _, g := range f.guests {
		// Those that the host never confirmed come back from the guest's own disk.
		due = append(due, g.accepted...)
		maps.Copy(meantFor, g.tried)
	}
	counts := map[string]int{}
	for line := range strings.Lines(text) {
		counts[line]++
		switch meant, known := meantFor[line]; {
		case !known:
			f.t.Errorf("%.30q in %s is invented", line, name)
		case meant != file:
			f.t.Errorf("%.30q in %s belongs in %s", line, name, f.names.of(meant))
		case counts[line] == 2:
			f.t.Errorf("%.30q is in %s twice", line, name)
		}
	}
	rescued := f.rescuedLines()
	var inGit, inRescue int
	for _, marker := range due {
		switch {
		case meantFor[marker] != file || counts[marker] > 0:
		case f.leftInGit[marker]:
			inGit++
		case rescued[marker]:
			inRescue++
		default:
			f.t.Errorf("%.30q is missing from %s", marker, name)
		}
	}
	f.t.Logf("%d markers in %s, %d in commits left behind, and %d in rescue files", len(counts), name, inGit, inRescue)
}

// checkNames checks that the project has no file but those of the trial, under their present names.
func (f *trial) checkNames() {
	f.t.Helper()
	names := f.names.all()
	testkit.Check(fs.WalkDir(os.DirFS(f.pathOf("")), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name == ".git":
			return fs.SkipDir
		case !entry.IsDir() && !strings.HasPrefix(entry.Name(), saveCopyPrefix) && !slices.Contains(names, name):
			f.t.Fatalf("the project has %s beside %v", name, names)
		}
		return nil
	}))
}

// rescuedLines returns the lines of the rescue files that some log names.
func (f *trial) rescuedLines() map[string]bool {
	lines := map[string]bool{}
	for name, log := range f.logs() {
		log = failedRescue.ReplaceAllString(log, "")
		for _, path := range rescuePath.FindAllString(log, -1) {
			data, err := os.ReadFile(path)
			if err != nil {
				f.t.Errorf("%s names a rescue file that cannot be read: %v", name, err)
			}
			for line := range strings.Lines(string(data)) {
				lines[line] = true
			}
		}
	}
	return lines
}
