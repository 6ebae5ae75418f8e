//go:build unix

package e2e

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"tted/internal/testkit"
)

// The faults in this file commit, switch to a branch on which one file differs, and switch back.

// checkOutRewritten uses a branch that lacks a quarter of the file's lines, and has a new one.
func (f *trial) checkOutRewritten(x fault) {
	f.checkOutAndBack(x, func(text string) *string {
		lines := slices.DeleteFunc(slices.Collect(strings.Lines(text)), func(string) bool { return x.r.IntN(4) == 0 })
		return new(f.withMarker(x.r, x.file, strings.Join(lines, "")))
	})
}

func (f *trial) checkOutEmptied(x fault) {
	f.checkOutAndBack(x, func(string) *string { return new("") })
}

func (f *trial) checkOutRemoved(x fault) {
	f.checkOutAndBack(x, func(string) *string { return nil })
}

// checkOutAndBack takes the branch's version of the file from change. In half of the
// faults the guests go on typing. The kill follows one of the two checkouts.
func (f *trial) checkOutAndBack(x fault, change func(text string) *string) {
	v := f.visit(f.names.ids()...)
	defer v.leave()
	defer f.setPace(typingAndSaving)
	branch, name := fmt.Sprintf("branch-%08x", x.r.Uint32()), f.names.of(x.file)
	busy, killAt := x.r.IntN(2) == 0, x.r.IntN(2)
	f.evidence.note("the guests type during the checkouts: %v", busy)

	f.restGuests()
	v.save()
	f.commitAll()
	f.createBranch(branch, name, change(f.git("show", "HEAD:"+name)))
	created := f.committedLines(branch)
	for i, target := range []string{branch, "main"} {
		afterwards := func() {}
		if x.thenKill && i == killAt {
			afterwards = func() { f.restartHost(x) }
		}
		if busy {
			f.checkOutWhileTyping(v, x, target, afterwards)
		} else {
			f.checkOutCommitted(v, target, afterwards)
		}
	}

	// What main has must come back with it, so the branch is no excuse for losing that.
	onMain := f.committedLines("main")
	for _, lines := range []map[string]bool{created, f.committedLines(branch)} {
		for line := range lines {
			f.leftInGit[line] = f.leftInGit[line] || !onMain[line]
		}
	}
}

// checkOutCommitted switches branch while git has all the text. Every copy must take on
// the branch's text, saving all must change nothing, and nothing may be rescued.
func (f *trial) checkOutCommitted(v *visit, branch string, afterwards func()) {
	rescued := f.rescueFiles()
	f.git("checkout", "--quiet", branch)
	afterwards()
	v.awaitDiskText()
	f.restGuests()
	v.saveAll()
	if changes := f.git("status", "--porcelain"); changes != "" {
		f.t.Fatalf("after a checkout of %s with no unsaved work, the host wrote:\n%s", branch, changes)
	}
	for _, path := range f.rescueFiles() {
		if !slices.Contains(rescued, path) {
			f.t.Errorf("a checkout of committed text made the rescue file %s", path)
		}
	}
}

// checkOutWhileTyping switches branch under unsaved edits, and lets the guests type and
// save there. Before the way back, it commits what they have typed.
func (f *trial) checkOutWhileTyping(v *visit, x fault, branch string, afterwards func()) {
	f.setPace(typingOnly)
	time.Sleep(x.pause)
	if _, err := f.tryGit(nil, "", "checkout", "--quiet", branch); err != nil {
		// The host has saved by itself since the commit, and git will not overwrite that.
		f.commitWork(v)
		f.git("checkout", "--quiet", branch)
	}
	f.setPace(typingAndSaving)
	afterwards()
	f.awaitSync(f.guests...)
	time.Sleep(x.pause)
	if branch != "main" {
		f.commitWork(v)
	}
}

// commitWork stops the typing, so that no save is under way while git reads the files.
func (f *trial) commitWork(v *visit) {
	f.restGuests()
	v.save()
	f.commitAll()
}

// rescueFiles lists those of the host and of the guests.
func (f *trial) rescueFiles() (paths []string) {
	users := []*user{f.owner}
	for _, g := range f.guests {
		users = append(users, g.user)
	}
	for _, u := range users {
		paths = append(paths, testkit.Must(filepath.Glob(u.path(stateDisk+"/tted/rescue/[0-9]*")))...)
	}
	return paths
}
