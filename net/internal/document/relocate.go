package document

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"tted/internal/disk/textfile"
)

// settleMoves finishes or takes back each rename that a kill cut short, and moves a
// journal after a file that was moved while no tted ran. It keeps openings up to date,
// and returns the old path of each new one.
func settleMoves(opts Options, openings map[string]opening, scope Scope) map[string]string {
	moves, start := map[string]string{}, time.Now()
	for to, o := range openings {
		from, _ := strconv.Unquote(o.From)
		if _, both := openings[from]; !both || !scope.Holds(to) && !scope.Holds(from) {
			continue
		}
		dropped := settleRename(opts, from, to)
		delete(openings, dropped)
		if dropped == from {
			moves[to] = from
		}
	}
	for from, o := range openings {
		stamp, inside := textfile.StampOf(from), scope.Holds(from)
		if stamp.Exists() && (!inside || stamp.Identity() == o.Identity) {
			continue
		}
		candidates := func() []Destination { return opts.PathGuard.Destinations(from, start) }
		if !inside {
			candidates = func() []Destination { return arrivals(from, scope) }
		}
		if to, moved := relocate(opts, from, sync.OnceValue(candidates)); moved {
			delete(openings, from)
			o.Origin = cmp.Or(o.Origin, strconv.Quote(from))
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
	loser, ahead := source, cmp.Compare(after.order.Seq(), before.order.Seq())
	if ahead < 0 { // The file has been renamed back, and the other journal says so.
		return ""
	}
	if ahead == 0 && !finishRename(from, to, after.identity) {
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

// arrivals returns the files of a scope that a path outside it may have been moved to: those
// that are named, and those that it would be if a folder above it had become the scope's.
func arrivals(path string, scope Scope) (found []Destination) {
	paths := slices.Clone(scope.Named)
	for rest, more := path, scope.Named == nil; more; {
		_, rest, more = strings.Cut(rest, string(filepath.Separator))
		paths = append(paths, filepath.Join(scope.Dir, rest))
	}
	for _, candidate := range paths {
		if stamp := textfile.StampOf(candidate); stamp.Regular() {
			found = append(found, Destination{Path: candidate, Stamp: stamp})
		}
	}
	return found
}

// relocate moves a file's journal, if one of the candidates surely is that file.
func relocate(opts Options, from string, candidates func() []Destination) (to string, moved bool) {
	if !textfile.StampOf(from).Exists() && len(candidates()) == 0 {
		return "", false
	}
	old, damage := replay(placeOf(opts.Dirs, from).Journal())
	if damage != nil || old.identity == (textfile.Identity{}) {
		return "", false
	}
	if textfile.StampOf(from).Exists() {
		if file, err := opts.PathGuard.Read(from, old.encoding); err != nil || !old.isReplacedBy(file) {
			return "", false
		}
	}
	to, sure := movedTo(from, old.identity, candidates())
	if !sure || opts.PathGuard.Check(to) != nil {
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
	old.transient, old.origin = opts.Transient, cmp.Or(old.origin, from)
	old.lastMove = move{from, time.Now()}
	w, err := old.writeJournal(target.Place)
	if err != nil {
		return "", false
	}
	w.Close()
	edited := modTime(source.Journal())
	_ = os.Chtimes(target.Journal(), edited, edited) // The offer says when the work was done.
	_ = os.Remove(source.Journal())
	return to, true
}
