package document

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"tted/internal/textfile"
)

// settleMoves finishes or takes back each rename that a kill cut short, and moves a
// journal after a file that was moved while no tted ran. It keeps openings up to date,
// and returns the old path of each new one.
func settleMoves(opts Options, openings map[string]opening, dir string, belongs func(string) bool) map[string]string {
	moves, start := map[string]string{}, time.Now()
	for to, o := range openings {
		from, _ := strconv.Unquote(o.From)
		if _, both := openings[from]; !both || !belongs(to) {
			continue
		}
		dropped := settleRename(opts, from, to)
		delete(openings, dropped)
		if dropped == from {
			moves[to] = from
		}
	}
	for from, o := range openings {
		if textfile.StampOf(from).Exists() {
			continue
		}
		candidates := sameEndings(from, dir, belongs)
		if belongs(from) {
			candidates = opts.Warden.Destinations(from, start)
		}
		if to, moved := relocate(opts, from, candidates); moved {
			delete(openings, from)
			openings[to], moves[to] = o, from
		}
	}
	return moves
}

// claimBoth claims two paths, unless a running tted has either.
func claimBoth(opts Options, from, to string) (source, target claim, ok bool) {
	source, err := newClaim(placeOf(opts.Dirs, from))
	if err != nil {
		return source, target, false
	}
	target, err = newClaim(placeOf(opts.Dirs, to))
	if err != nil {
		source.release()
	}
	return source, target, err == nil
}

// settleRename removes one of a rename's two journals, and returns that one's path. It
// removes a journal only if the other has all that it has.
func settleRename(opts Options, from, to string) (dropped string) {
	source, target, ok := claimBoth(opts, from, to)
	if !ok {
		return ""
	}
	defer source.release()
	defer target.release()
	before, _ := replay(source.Journal())
	after, damage := replay(target.Journal())
	if damage != nil || before.text == nil || len(before.runs) == 0 || len(after.runs) == 0 || before.run() != after.run() {
		return ""
	}
	loser := source
	if !finishRename(from, to, after.identity) && before.order.Seq() == after.order.Seq() {
		loser = target
	}
	if os.Remove(loser.Journal()) != nil {
		return ""
	}
	return loser.path
}

// finishRename reports whether a file has its new name. If it has both, it loses the old one.
func finishRename(from, to string, identity textfile.Identity) bool {
	source, err := os.Lstat(from)
	if err != nil {
		return true
	}
	target, err := os.Lstat(to)
	switch {
	case err != nil:
		return false
	case os.SameFile(source, target):
		return os.Remove(from) == nil
	}
	return identity == textfile.Identity{} || textfile.StampOf(from).Identity() != identity
}

// sameEndings returns the files that a path outside dir would be, if a folder above it
// had been renamed to dir.
func sameEndings(path, dir string, belongs func(string) bool) (found []Destination) {
	for rest, more := path, true; more; {
		_, rest, more = strings.Cut(rest, string(filepath.Separator))
		candidate := filepath.Join(dir, rest)
		if stamp := textfile.StampOf(candidate); more && stamp.Regular() && belongs(candidate) {
			found = append(found, Destination{Path: candidate, Stamp: stamp})
		}
	}
	return found
}

// relocate moves a missing file's journal, if one of the candidates surely is that file.
func relocate(opts Options, from string, candidates []Destination) (to string, moved bool) {
	if len(candidates) == 0 {
		return "", false
	}
	old, damage := replay(placeOf(opts.Dirs, from).Journal())
	if damage != nil || old.identity == (textfile.Identity{}) {
		return "", false
	}
	to, sure := movedTo(from, old.identity, candidates)
	if !sure || opts.Warden.Check(to) != nil {
		return "", false
	}
	source, target, ok := claimBoth(opts, from, to)
	if !ok {
		return "", false
	}
	defer source.release()
	defer target.release()
	if target.hasJournal() {
		return "", false
	}
	old.compareWithDisk()
	old.transient = opts.Transient
	w, err := old.writeJournal(target.Place, from)
	if err != nil {
		return "", false
	}
	w.Close()
	edited := modTime(source.Journal())
	_ = os.Chtimes(target.Journal(), edited, edited) // The offer says when the work was done.
	_ = os.Remove(source.Journal())
	return to, true
}
