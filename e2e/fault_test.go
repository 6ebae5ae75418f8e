//go:build unix

package e2e

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
)

var (
	faults     = flag.Int("faults", 0, "how many faults each trial causes; the default is one of each kind")
	faultSeed  = flag.Uint64("seed", 1, "the first seed, which picks the faults and the edits")
	faultSeeds = flag.Uint64("seeds", 1, "how many seeds to try, each on one file and on a folder")
	faultKinds = flag.String("kinds", "", "cause only the faults whose names match this regular expression")
)

// faultKind is one thing that can go wrong.
type faultKind struct {
	name  string
	cause func(*trial, fault)
	// killable reports that the fault can be followed by a kill.
	killable bool
	// folderOnly reports that the fault is not for a host of one file.
	folderOnly bool
	needsGit   bool
}

var allFaultKinds = []faultKind{
	{name: "delay", cause: (*trial).delayLink},
	{name: "stall", cause: (*trial).stallLink},
	{name: "cut", cause: (*trial).cutLink},
	{name: "slow link", cause: (*trial).slowLink, killable: true},
	{name: "kill host", cause: (*trial).restartHost},
	{name: "kill guest", cause: (*trial).killGuest},
	{name: "append", cause: (*trial).appendToFile},
	{name: "write in place", cause: (*trial).writeInPlace},
	{name: "write by rename", cause: (*trial).writeByRename},
	{name: "journal fails", cause: (*trial).failJournal},
	{name: "journal behind", cause: (*trial).rewindJournal},
	{name: "journal ahead", cause: (*trial).rewindFile},
	{name: "project disk full", cause: (*trial).fillProjectDisk, killable: true},
	{name: "state disk full", cause: (*trial).fillStateDisk, killable: true},
	{name: "both disks full", cause: (*trial).fillBothDisks, killable: true},
	{name: "checkout rewrites", cause: (*trial).checkOutRewritten, killable: true, needsGit: true},
	{name: "checkout empties", cause: (*trial).checkOutEmptied, killable: true, needsGit: true},
	{name: "checkout removes", cause: (*trial).checkOutRemoved, killable: true, needsGit: true},
	{name: "guest renames", cause: (*trial).renameAsGuest, killable: true, folderOnly: true},
	{name: "git mv file", cause: (*trial).gitMoveFile, killable: true, folderOnly: true, needsGit: true},
	{name: "git mv folder", cause: (*trial).gitMoveFolder, killable: true, folderOnly: true, needsGit: true},
	{name: "replace folder", cause: (*trial).replaceFolder, killable: true, folderOnly: true},
}

// faultTally counts the faults that all trials have caused, by name.
type faultTally struct {
	mu     sync.Mutex
	counts map[string]int
}

func (c *faultTally) add(name string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.counts[name]++
}

func (c *faultTally) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	var lines strings.Builder
	total := 0
	for _, name := range slices.Sorted(maps.Keys(c.counts)) {
		total += c.counts[name]
		fmt.Fprintf(&lines, "\n%5d %s", c.counts[name], name)
	}
	return fmt.Sprintf("caused %d faults:%s", total, &lines)
}

// TestFaults checks that no edit is lost, doubled or misplaced, whatever goes wrong
// while guests type. docs/testing.md describes it.
func TestFaults(t *testing.T) {
	t.Parallel()
	tally := &faultTally{counts: map[string]int{}}
	t.Cleanup(func() { t.Log(tally) })
	trials := map[string]func(*testing.T){}
	for seed := *faultSeed; seed < *faultSeed+*faultSeeds; seed++ {
		trials[fmt.Sprint("folder-", seed)] = func(t *testing.T) { newTrial(t, seed, "a.txt", "b.txt", "sub/c.txt").run(tally) }
		trials[fmt.Sprint("file-", seed)] = func(t *testing.T) { newTrial(t, seed, "a.txt").run(tally) }
	}
	if *faultSeeds == 1 {
		together(t, trials)
	} else {
		inParallel(t, trials)
	}
}
