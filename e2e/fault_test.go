//go:build unix

package e2e

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"tted/internal/proxytest"
	"tted/internal/testkit"
)

var (
	faults    = flag.Int("faults", 36, "how many faults to cause")
	faultSeed = flag.Uint64("seed", 1, "which faults, and which edits")
)

// typist adds unique markers through a proxy, and comes back when it is killed.
type typist struct {
	*user
	id      int
	proxy   *proxytest.Proxy
	target  string
	log     *syncBuffer
	current atomic.Pointer[piped]
	syncs   atomic.Int64

	files    []string
	at       string            // the file that the pipe is in, if any
	tried    map[string]string // each marker's file
	accepted []string
}

func (g *typist) connect() *piped {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		p, in := g.pipe(g.log, g.target, "--recover", "--timeout", "5s")
		if in {
			g.current.Store(p)
			g.at = ""
			if len(g.files) == 1 {
				g.at = g.files[0]
			}
			return p
		}
		kill(p.Cmd)
	}
	panic("cannot join: " + g.log.String())
}

// open reports whether the process is still there.
func (g *typist) open(p *piped, file string) bool {
	answer, alive := p.ask(`{"op":"open","path":%q}`, file)
	if answer.OK {
		g.at = file
	}
	return alive
}

// step reports whether the process is still there.
func (g *typist) step(p *piped, r *rand.Rand) bool {
	if g.at == "" || len(g.files) > 1 && r.IntN(4) == 0 {
		if alive := g.open(p, g.files[r.IntN(len(g.files))]); !alive || g.at == "" {
			return alive
		}
	}
	copied, _ := p.ask(`{"op":"text"}`)
	at := strings.LastIndexByte(copied.Text[:r.IntN(len(copied.Text)+1)], '\n') + 1
	marker := fmt.Sprintf("<%d-%d>\n", g.id, len(g.tried)+1)
	g.tried[marker] = g.at
	answer, alive := p.ask(`{"op":"insert","pos":%d,"text":%q}`, at, marker)
	if answer.OK {
		g.accepted = append(g.accepted, marker)
	}
	if r.IntN(3) > 0 {
		answer, alive = p.ask(`{"op":%q}`, []string{"sync", "sync", "sync", "save"}[r.IntN(4)])
		if answer.OK {
			g.syncs.Add(1)
		}
	}
	return alive
}

func (g *typist) run(ctx context.Context, r *rand.Rand) {
	for p := g.connect(); ctx.Err() == nil; time.Sleep(time.Duration(r.IntN(20)) * time.Millisecond) {
		if !g.step(p, r) {
			kill(p.Cmd)
			p = g.connect()
		}
	}
}

func (g *typist) finalText(t *testing.T, file string) (text string) {
	p := g.current.Load()
	eventually(t, func() bool {
		g.open(p, file)
		answer, alive := p.ask(`{"op":"save"}`)
		if !alive {
			kill(p.Cmd)
			p = g.connect()
		}
		return answer.OK && g.at == file
	}, g.log.String)
	copied, _ := p.ask(`{"op":"text"}`)
	return copied.Text
}

// trial is a host, its guests, and the other programs that write its files.
type trial struct {
	t       *testing.T
	r       *rand.Rand
	owner   *user
	host    headless
	logs    []*syncBuffer // of each of the host's lives
	guests  []*typist
	served  string // a file, or the folder
	files   []string
	written map[string]string // the other programs' markers, and the file of each

	// For keepEvidence.
	timeline strings.Builder
	copies   map[string][]byte // what the faults read and wrote, by name
}

const faultFolder = "p"

func (f *trial) path(file string) string { return f.owner.path(faultFolder + "/" + file) }

func TestFaults(t *testing.T) {
	t.Parallel()
	t.Run("file", func(t *testing.T) { runFaults(t, faultFolder+"/a.txt", "a.txt") })
	t.Run("folder", func(t *testing.T) { runFaults(t, faultFolder, "a.txt", "b.txt", "sub/c.txt") })
}

func runFaults(t *testing.T, served string, files ...string) {
	t.Parallel()
	t.Logf("replay with -seed %d -faults %d", *faultSeed, *faults)
	f := &trial{t: t, r: rand.New(rand.NewPCG(*faultSeed, 0)), owner: newUser(t), copies: map[string][]byte{}}
	f.served, f.files, f.written = served, files, map[string]string{}
	testkit.Check(os.MkdirAll(f.path("sub"), 0o700))
	defer f.keepEvidence()
	f.start()
	ctx, stop := context.WithCancel(t.Context())
	var typing sync.WaitGroup
	defer typing.Wait()
	defer stop()
	for i := range 3 {
		g := &typist{user: newUser(t), id: i, proxy: proxytest.New(t, f.host.lines["address"]), log: &syncBuffer{}, files: files, tried: map[string]string{}}
		g.target, f.guests = g.proxy.Addr+"/"+f.host.token(), append(f.guests, g)
		typing.Go(func() { g.run(ctx, rand.New(rand.NewPCG(*faultSeed, uint64(i+1)))) })
		t.Cleanup(func() { kill(g.current.Load().Cmd) })
	}
	kinds := []string{
		"delay", "stall", "cut", "cut", "kill host", "kill guest",
		"append", "write in place", "write by rename", "journal fails", "journal behind", "journal ahead",
	}
	caused := map[string]int{}
	for i := range *faults {
		if i%len(kinds) == 0 {
			f.r.Shuffle(len(kinds), func(a, b int) { kinds[a], kinds[b] = kinds[b], kinds[a] })
		}
		caused[kinds[i%len(kinds)]]++
		f.cause(kinds[i%len(kinds)])
	}
	stop()
	typing.Wait()
	for _, file := range files {
		f.checkMarkers(file)
	}
	t.Log(caused)
}

func (f *trial) note(format string, args ...any) {
	fmt.Fprintln(&f.timeline, time.Now().Format("15:04:05.000"), fmt.Sprintf(format, args...))
}

func (f *trial) noteCopy(what string, data []byte) {
	name := fmt.Sprint("copy-", len(f.copies))
	f.copies[name] = data
	f.note("%s: %s", what, name)
}

// keepEvidence leaves a folder that explains a failure, as a seed does not replay its timing.
func (f *trial) keepEvidence() {
	if !f.t.Failed() {
		return
	}
	dir := testkit.Must(os.MkdirTemp("", "tted-faults"))
	f.t.Logf("the timeline, logs, homes and copies are in %s", dir)
	f.copies["timeline"] = []byte(f.timeline.String())
	homes := map[string]*user{"host": f.owner}
	for life, log := range f.logs {
		f.copies[fmt.Sprintf("host-%d.log", life)] = []byte(log.String())
	}
	for _, g := range f.guests {
		name := fmt.Sprint("guest-", g.id)
		f.copies[name+".log"], homes[name] = []byte(g.log.String()), g.user
	}
	for name, data := range f.copies {
		testkit.Check(os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	for name, u := range homes {
		if err := os.CopyFS(filepath.Join(dir, name), os.DirFS(u.home)); err != nil {
			f.t.Logf("not all of %s's home was kept: %v", name, err)
		}
	}
}

func (f *trial) start() {
	args := []string{f.served}
	if f.logs != nil {
		args = append(args, "--listen", f.host.lines["address"])
	}
	f.host = f.owner.host(args...)
	f.note("host-%d is ready", len(f.logs))
	f.logs = append(f.logs, f.host.log)
}

func (f *trial) killHost() {
	kill(f.host.Cmd)
	for _, file := range f.files {
		data, _ := os.ReadFile(f.path(file))
		f.noteCopy("killed the host, which left "+file, data)
	}
}

// await waits until each guest has synced once more.
func (f *trial) await(guests ...*typist) {
	for _, g := range guests {
		before := g.syncs.Load()
		eventually(f.t, func() bool { return g.syncs.Load() > before }, g.log.String)
	}
}

func (f *trial) cause(kind string) {
	g, way := f.guests[f.r.IntN(len(f.guests))], proxytest.Way(f.r.IntN(2))
	pause, bytes := time.Duration(f.r.IntN(150))*time.Millisecond, 1+f.r.IntN(1+f.r.IntN(3000))
	file := f.files[f.r.IntN(len(f.files))]
	// Half of the faults wait for their guest to be well, and the rest pile up.
	if f.r.IntN(2) == 0 || g.syncs.Load() == 0 {
		f.await(g)
	}
	f.note("%s (guest-%d, %s, %v)", kind, g.id, file, pause)
	switch kind {
	case "delay":
		g.proxy.Delay(pause / 4)
		time.Sleep(pause)
		g.proxy.Delay(0)
	case "stall":
		g.proxy.Stall(way, true)
		time.Sleep(pause)
		g.proxy.Stall(way, false)
	case "cut":
		g.proxy.CutAfter(way, bytes)
		eventually(f.t, func() bool { _, armed := g.proxy.Passed(way); return !armed }, g.log.String)
	case "kill host":
		time.Sleep(pause)
		f.killHost()
		f.start()
	case "kill guest":
		time.Sleep(pause)
		_ = g.current.Load().Process.Kill()
	case "append", "write in place", "write by rename":
		f.writeFile(file, kind, pause)
	default:
		f.partJournalFromFile(file, kind, pause)
	}
}

var markerLines = regexp.MustCompile(`^(<\d+-\d+>\n)*$`)

// writeFile is another program, which takes its time between reading and writing.
func (f *trial) writeFile(file, how string, pause time.Duration) {
	path, marker := f.path(file), fmt.Sprintf("<9-%d>\n", len(f.written))
	f.written[marker] = file
	if how == "append" {
		log := testkit.Must(os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644))
		defer log.Close()
		time.Sleep(pause)
		testkit.Must(log.WriteString(marker))
		return
	}
	text := f.readWhole(file)
	at := strings.LastIndexByte(text[:f.r.IntN(len(text)+1)], '\n') + 1
	data := []byte(text[:at] + marker + text[at:])
	f.note("read the file, to add %q", marker)
	time.Sleep(pause)
	defer f.noteCopy("wrote the file", data)
	if how == "write in place" {
		testkit.Check(os.WriteFile(path, data, 0o644))
		return
	}
	testkit.Check(os.WriteFile(path+"~", data, 0o644))
	testkit.Check(os.Rename(path+"~", path))
}

// readWhole reads the file when no save is writing it in place.
func (f *trial) readWhole(file string) (text string) {
	eventually(f.t, func() bool {
		data, _ := os.ReadFile(f.path(file))
		last := text
		text = string(data)
		return text == last && markerLines.MatchString(text)
	}, func() string { return "the file holds " + text })
	return text
}

// partJournalFromFile kills the host when the two are out of step. The guests are
// left alone meanwhile, as they may hold the only copy of their edits.
func (f *trial) partJournalFromFile(file, how string, pause time.Duration) {
	f.await(f.guests...)
	defer f.await(f.guests...)
	defer f.start()
	id := sha256.Sum256([]byte(filepath.Join(testkit.Must(filepath.EvalSymlinks(f.path(""))), file)))
	journals := testkit.Must(filepath.Glob(f.owner.path(fmt.Sprintf(".local/state/tted/journal/%x.journal", id[:16]))))
	path, old := f.path(file), []byte(f.readWhole(file))
	if how != "journal ahead" && journals != nil {
		path = journals[0]
		old, _ = os.ReadFile(path)
	}
	if how == "journal fails" {
		limitFileSize(f.host.Process.Pid, len(old))
	}
	time.Sleep(2 * pause)
	f.killHost()
	if how != "journal fails" {
		f.noteCopy("put back "+filepath.Base(path), old)
		testkit.Check(os.WriteFile(path, old, 0o600))
	}
}

var rescuePath = regexp.MustCompile(`/[^\s"]*/rescue/[\w.-]+`)

// announced returns the lines of the rescue files that some log names.
func (f *trial) announced() map[string]bool {
	logs, lines := slices.Clone(f.logs), map[string]bool{}
	for _, g := range f.guests {
		logs = append(logs, g.log)
	}
	for _, log := range logs {
		for _, path := range rescuePath.FindAllString(log.String(), -1) {
			for line := range strings.Lines(string(testkit.Must(os.ReadFile(path)))) {
				if !lines[line] {
					lines[strings.Clone(line)] = true
				}
			}
		}
	}
	return lines
}

func (f *trial) checkMarkers(file string) {
	t, meantFor, due := f.t, maps.Clone(f.written), slices.Collect(maps.Keys(f.written))
	for _, g := range f.guests {
		g.finalText(t, file)
		due = append(due, g.accepted...) // those that were never confirmed come back from the guest's own disk
		maps.Copy(meantFor, g.tried)
	}
	due = slices.DeleteFunc(due, func(marker string) bool { return meantFor[marker] != file })
	text, counts := string(testkit.Must(os.ReadFile(f.path(file)))), map[string]int{}
	for line := range strings.Lines(text) {
		counts[line]++
		if meantFor[line] != file || counts[line] > 1 {
			t.Errorf("%q in %s is invented, or there twice", line, file)
		}
	}
	rescued, inRescue := f.announced(), 0
	for _, marker := range due {
		if counts[marker] == 0 && rescued[marker] {
			inRescue++
		} else if counts[marker] == 0 {
			t.Errorf("%q is missing from %s", marker, file)
		}
	}
	for _, g := range f.guests {
		if g.finalText(t, file) != text {
			t.Errorf("guest %d's copy differs from %s", g.id, file)
		}
		if log := g.log.String(); strings.Contains(log, "DATA RACE") || strings.Contains(log, "drifted") {
			t.Errorf("guest %d said:\n%s", g.id, log)
		}
	}
	t.Logf("%d markers in %s, and %d in rescue files", len(counts), file, inRescue)
}
