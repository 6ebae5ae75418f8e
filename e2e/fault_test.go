//go:build unix

package e2e

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"tted/internal/proxytest"
	"tted/internal/testkit"
)

var (
	faults    = flag.Int("faults", 30, "how many faults to cause")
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

	tried               int
	accepted, confirmed []string
}

func (g *typist) connect() *piped {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		p, in := g.pipe(g.log, g.target, "--recover", "--timeout", "5s")
		if in {
			g.current.Store(p)
			return p
		}
		kill(p.Cmd)
	}
	panic("cannot join: " + g.log.String())
}

// step reports whether the process is still there.
func (g *typist) step(p *piped, r *rand.Rand) bool {
	copied, _ := p.ask(`{"op":"text"}`)
	at := strings.LastIndexByte(copied.Text[:r.IntN(len(copied.Text)+1)], '\n') + 1
	g.tried++
	marker := fmt.Sprintf("<%d-%d>\n", g.id, g.tried)
	answer, alive := p.ask(`{"op":"insert","pos":%d,"text":%q}`, at, marker)
	if answer.OK {
		g.accepted = append(g.accepted, marker)
	}
	if r.IntN(3) > 0 {
		if answer, alive = p.ask(`{"op":%q}`, []string{"sync", "sync", "sync", "save"}[r.IntN(4)]); answer.OK {
			g.confirmed = g.accepted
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

func (g *typist) finalText(t *testing.T) (text string) {
	p := g.current.Load()
	eventually(t, func() bool {
		answer, alive := p.ask(`{"op":"save"}`)
		if !alive {
			kill(p.Cmd)
			p = g.connect()
		}
		return answer.OK
	}, g.log.String)
	copied, _ := p.ask(`{"op":"text"}`)
	return copied.Text
}

func TestFaults(t *testing.T) {
	t.Parallel()
	t.Logf("replay with -seed %d -faults %d", *faultSeed, *faults)
	r, owner := rand.New(rand.NewPCG(*faultSeed, 0)), newUser(t)
	h := owner.host("a.txt")
	ctx, stop := context.WithCancel(t.Context())
	var typing sync.WaitGroup
	defer typing.Wait()
	defer stop()
	var guests []*typist
	for i := range 3 {
		g := &typist{user: newUser(t), id: i, proxy: proxytest.New(t, h.lines["address"]), log: &syncBuffer{}}
		g.target, guests = g.proxy.Addr+"/"+h.token(), append(guests, g)
		typing.Go(func() { g.run(ctx, rand.New(rand.NewPCG(*faultSeed, uint64(i+1)))) })
		t.Cleanup(func() { kill(g.current.Load().Cmd) })
	}
	caused := map[string]int{}
	for range *faults {
		g, way := guests[r.IntN(len(guests))], proxytest.Way(r.IntN(2))
		kind := []string{"delay", "stall", "cut", "cut", "cut", "kill host", "kill guest"}[r.IntN(7)]
		pause, bytes := time.Duration(r.IntN(150))*time.Millisecond, 1+r.IntN(1+r.IntN(3000))
		// Half of the faults wait for their guest to be well, and the rest pile up.
		if before := g.syncs.Load(); r.IntN(2) == 0 || before == 0 {
			eventually(t, func() bool { return g.syncs.Load() > before }, g.log.String)
		}
		switch caused[kind]++; kind {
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
			eventually(t, func() bool { _, armed := g.proxy.Passed(way); return !armed }, g.log.String)
		case "kill host":
			time.Sleep(pause)
			kill(h.Cmd)
			h = owner.host("a.txt", "--listen", h.lines["address"])
		case "kill guest":
			time.Sleep(pause)
			_ = g.current.Load().Process.Kill()
		}
	}
	stop()
	typing.Wait()
	checkMarkers(t, guests, owner.path("a.txt"))
	t.Log(caused)
}

func checkMarkers(t *testing.T, guests []*typist, path string) {
	for _, g := range guests {
		g.finalText(t)
	}
	text, counts := string(testkit.Must(os.ReadFile(path))), map[string]int{}
	for marker := range strings.Lines(text) {
		var id, n int
		_, err := fmt.Sscanf(marker, "<%d-%d>\n", &id, &n)
		if counts[marker]++; err != nil || counts[marker] > 1 {
			t.Errorf("%q is garbled, or there twice", marker)
		}
	}
	for _, g := range guests {
		if g.finalText(t) != text {
			t.Errorf("guest %d's copy differs from the file", g.id)
		}
		// Those that were never confirmed come back from the guest's own disk.
		for i, marker := range g.accepted {
			if counts[marker] != 1 {
				t.Errorf("%q is missing (confirmed: %t)", marker, i < len(g.confirmed))
			}
		}
		if log := g.log.String(); strings.Contains(log, "DATA RACE") || strings.Contains(log, "drifted") || t.Failed() {
			t.Errorf("guest %d said:\n%s", g.id, log)
		}
	}
	t.Logf("%d markers", len(counts))
}
