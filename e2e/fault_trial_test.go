//go:build unix

package e2e

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"sync"
	"testing"
	"time"

	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
)

// These are below the owner's home. Each of the two disks may be a file system of its own.
const (
	projectDisk = "work"
	stateDisk   = ".local/state"
	faultFolder = projectDisk + "/project"
)

// trial is a host, its guests, and the other programs that change its files.
// Only the test's goroutine uses it, as only that one sees the trial's mounts.
type trial struct {
	t        *testing.T
	seed     uint64
	r        *rand.Rand
	owner    *user
	host     headless
	hostLogs []*syncBuffer // one for each start of the host
	guests   []*typist
	visitor  *user
	names    *fileNames
	evidence evidence

	hasGit     bool
	smallDisks bool              // the project and the state are on small file systems, which can be filled
	written    map[string]fileID // the other programs' markers, and the file of each
	leftInGit  map[string]bool   // the markers that are only in commits that a checkout left behind
}

// fault has the random choices for one fault. Each kind uses those that it needs.
type fault struct {
	faultKind
	thenKill bool
	guest    *typist
	way      proxytest.Way
	file     fileID
	pause    time.Duration
	r        *rand.Rand // for further choices, whose number may depend on timing
}

func (x fault) String() string {
	if x.thenKill {
		return x.name + ", then a kill"
	}
	return x.name
}

// newTrial prepares a host of one file, or of the folder if there are more.
func newTrial(t *testing.T, seed uint64, files ...string) *trial {
	f := &trial{
		t: t, seed: seed, r: rand.New(rand.NewPCG(seed, uint64(len(files)))), owner: newUser(t), visitor: newUser(t),
		names: newFileNames(files), written: map[string]fileID{}, leftInGit: map[string]bool{},
	}
	// Even seeds keep to the ordinary disk, which syncs slowly and reuses inode numbers.
	if seed%2 == 1 {
		err := mountSmallDisks(t, f.owner.path(projectDisk), f.owner.path(stateDisk))
		if err != nil {
			t.Logf("a limit on file size stands in for a full disk: %v", err)
		}
		f.smallDisks = err == nil
	}
	testkit.Check(os.MkdirAll(f.owner.path(faultFolder+"/sub"), 0o700))
	if _, err := exec.LookPath("git"); err != nil {
		t.Log("git is not installed, so its faults are skipped")
		return f
	}
	f.hasGit = true
	f.initRepository()
	return f
}

func (f *trial) servesFolder() bool { return len(f.names.ids()) > 1 }

// path returns where a file is now.
func (f *trial) path(file fileID) string { return f.pathOf(f.names.of(file)) }

func (f *trial) pathOf(name string) string { return f.owner.path(faultFolder + "/" + name) }

func (f *trial) run(tally *faultTally) {
	deck := f.deck()
	if len(deck) == 0 {
		f.t.Skip("no kind of fault applies")
	}
	count := *faults
	if count == 0 {
		count = len(deck)
	}
	f.t.Logf("replay with -seed %d -faults %d -kinds %q", f.seed, count, *faultKinds)
	defer f.keepEvidence()
	f.startHost()
	stopTyping := f.startGuests()
	defer stopTyping()
	for i := 0; i < count && !f.t.Failed(); i++ {
		if i%len(deck) == 0 {
			f.r.Shuffle(len(deck), func(a, b int) { deck[a], deck[b] = deck[b], deck[a] })
		}
		x := f.choose(deck[i%len(deck)])
		f.cause(x)
		tally.add(x.String())
	}
	stopTyping()
	f.judge()
}

// deck returns each kind of fault that can happen in this trial.
func (f *trial) deck() (deck []faultKind) {
	wanted := regexp.MustCompile(*faultKinds)
	for _, kind := range allFaultKinds {
		possible := (f.servesFolder() || !kind.folderOnly) && (f.hasGit || !kind.needsGit)
		if possible && wanted.MatchString(kind.name) {
			deck = append(deck, kind)
		}
	}
	return deck
}

func (f *trial) choose(kind faultKind) fault {
	return fault{
		faultKind: kind,
		thenKill:  kind.killable && f.r.IntN(2) == 0,
		guest:     f.guests[f.r.IntN(len(f.guests))],
		way:       proxytest.Way(f.r.IntN(2)),
		file:      fileID(f.r.IntN(len(f.names.ids()))),
		pause:     time.Duration(f.r.IntN(150)) * time.Millisecond,
		r:         rand.New(rand.NewPCG(f.r.Uint64(), 0)),
	}
}

func (f *trial) cause(x fault) {
	// Half of the faults wait for their guest to be well, and the rest pile up.
	if x.r.IntN(2) == 0 {
		f.awaitSync(x.guest)
	}
	f.evidence.note("FAULT %s (guest-%d, %s, %v)", x, x.guest.id, f.names.of(x.file), x.pause)
	x.cause(f, x)
}

// startGuests returns once each guest has synced. They type until stop is called.
func (f *trial) startGuests() (stop func()) {
	ctx, cancel := context.WithCancel(f.t.Context())
	var typing sync.WaitGroup
	stop = func() {
		cancel()
		typing.Wait()
	}
	for id := range 3 {
		g := newTypist(f.t, id, f.host, f.names)
		f.guests = append(f.guests, g)
		typing.Go(func() { g.run(ctx, rand.New(rand.NewPCG(f.seed, uint64(10+id)))) })
		f.t.Cleanup(func() {
			stop()
			kill(g.current.Load().Cmd)
		})
	}
	f.awaitSync(f.guests...)
	return stop
}

// awaitSync waits until each guest has synced once more.
func (f *trial) awaitSync(guests ...*typist) {
	f.t.Helper()
	before := map[*typist]int64{}
	for _, g := range guests {
		before[g] = g.syncs.Load()
	}
	for _, g := range guests {
		eventually(f.t, func() bool { return g.syncs.Load() > before[g] }, g.stuck)
	}
}

func (f *trial) setPace(pace typingPace) {
	for _, g := range f.guests {
		g.pace.Store(int32(pace))
	}
}

// restGuests stops the typing, and waits until the host has all of it.
func (f *trial) restGuests() {
	f.t.Helper()
	f.setPace(resting)
	rests := map[*typist]int64{}
	for _, g := range f.guests {
		rests[g] = g.rests.Load()
	}
	for _, g := range f.guests {
		eventually(f.t, func() bool { return g.rests.Load() > rests[g] }, g.stuck)
	}
}

func (f *trial) startHost() {
	f.t.Helper()
	args := []string{faultFolder}
	if !f.servesFolder() {
		args = []string{faultFolder + "/" + f.names.of(0)}
	}
	if f.hostLogs != nil {
		args = append(args, "--listen", f.host.lines["address"])
	}
	f.host = f.owner.host(args...)
	f.evidence.note("host-%d is ready", len(f.hostLogs))
	f.hostLogs = append(f.hostLogs, f.host.log)
}

func (f *trial) killHost() {
	kill(f.host.Cmd)
	if f.host.ProcessState.Exited() {
		f.t.Errorf("the host had ended by itself:\n%s", f.host.log)
	}
	for _, file := range f.names.ids() {
		data, err := os.ReadFile(f.path(file))
		if err != nil {
			f.evidence.note("killed the host: %v", err)
			continue
		}
		f.evidence.noteCopy(fmt.Sprint("killed the host, which left ", f.names.of(file)), data)
	}
}

func (f *trial) restartHost(x fault) {
	time.Sleep(x.pause)
	f.killHost()
	f.startHost()
}

func (f *trial) killGuest(x fault) {
	time.Sleep(x.pause)
	_ = x.guest.current.Load().Process.Kill()
}
