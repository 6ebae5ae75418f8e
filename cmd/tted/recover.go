package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/session"
	"tted/net/host"
)

// recoveryQuestion words the offer of unsaved work, and says what Enter answers.
func recoveryQuestion(file string, work host.Unsaved, piped bool) (question string, usual bool) {
	when := work.When.Format("Jan 2 15:04")
	switch {
	case file == "":
		question = fmt.Sprintf("an unnamed text was left unsaved on %s: %q", when, work.Start)
		if work.More > 0 {
			question += fmt.Sprintf(", and %d more before it", work.More)
		}
		if piped {
			return question + ".\nIt would open in place of the new input. The other goes to a rescue file. Recover it?", true
		}
		return question + ".\nRecover it?", true
	case work.Changed && isGits(file):
		return fmt.Sprintf("%s has unsaved work from %s, but git has written it anew since: %q.\nRecover it?", filepath.Base(file), when, work.Start), false
	case work.Changed:
		return fmt.Sprintf("%s has unsaved work from %s, and has changed since.\nThe two would be merged. Recover it?", file, when), true
	}
	return file + " has unsaved work from an earlier run. Recover it?", true
}

// recoverAllQuestion is recoveryQuestion for the files of a folder.
func recoverAllQuestion(work []host.Unsaved) (question string, usual bool) {
	if len(work) == 1 {
		return recoveryQuestion(work[0].Path, work[0], false)
	}
	var paths, changed []string
	for _, w := range work {
		paths = append(paths, w.Path)
		if w.Changed {
			changed = append(changed, w.Path)
		}
	}
	question = fmt.Sprintf("%d files have unsaved work from an earlier run: %s.\n", len(work), session.Listed(paths))
	if changed != nil {
		question += "Changes on disk since then would be merged into " + session.Listed(changed) + ".\n"
	}
	return question + "Recover it?", true
}

// isGits reports whether git hands an editor this name for one job after
// another, so that the work of one does not belong in the next.
func isGits(file string) bool {
	name := filepath.Base(file)
	return strings.HasSuffix(name, "_EDITMSG") ||
		slices.Contains([]string{"MERGE_MSG", "SQUASH_MSG", "EDIT_DESCRIPTION", "git-rebase-todo", "addp-hunk-edit.diff", "ADD_EDIT.patch"}, name)
}

// mixedError refuses a call that names a folder among files.
type mixedError []string

func (mixedError) Error() string { return "name one folder, or only files" }

// sayRescues tells of any unsaved work on a file that has since become that folder.
// The host, which refuses the call too, rescues it, and adds a line to its error for each.
func (files mixedError) sayRescues() {
	h, err := host.OpenFiles(files, host.Options{})
	if err == nil {
		_ = h.Close() // The folder has gone meanwhile.
		return
	}
	for _, line := range strings.Split(err.Error(), "\n")[1:] {
		say("%s", line)
	}
}
