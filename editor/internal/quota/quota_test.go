package quota

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

const mib = 1 << 20

func TestMemory(t *testing.T) {
	p := NewPool(Limits{Each: 16 * mib, All: 32 * mib}, 2)
	a, b, c := p.Join(t.Context()), p.Join(t.Context()), p.Join(t.Context())
	for i, step := range []struct {
		err  error
		want string
	}{
		{a.Hold(Clipboard, 10*mib), ""},
		{a.Hold(Clipboard, 12*mib), ""},
		{a.Grow(Edits, 4*mib), "16 MiB for a guest"},
		{a.Open("f", 3*mib), ""},
		{a.Grow(Edits, smallRequest+1), "16 MiB for a guest"},
		{a.Grow(Edits, smallRequest), ""},
		{b.Hold(Hits, 14*mib), ""},
		{c.Hold(Hits, 2*mib), "32 MiB for all"},
		{c.Open("g", 3*mib), "32 MiB for all"},
		{c.Open("f", 3*mib), ""}, // it is in memory already
		{b.Hold(Hits, 0), ""},
		{c.Open("g", 3*mib), ""},
	} {
		if (step.err == nil) != (step.want == "") || step.err != nil && !strings.Contains(step.err.Error(), step.want) {
			t.Errorf("step %d: got %v, want %q", i, step.err, step.want)
		}
	}
	a.Leave()
	a.Note(Matches, mib)
	c.Close("g")
	if p.held != 3*mib {
		t.Errorf("%d bytes are held, want those of one file", p.held)
	}
	c.Leave()
	if p.held != 0 || len(p.files) != 0 {
		t.Errorf("%d bytes and %v are held by nobody", p.held, p.files)
	}
}

// flood has some guests work for a minute, and returns how many cores each one got.
func flood(p *Pool, guests int, work func(ctx context.Context, s *Share, step func())) []float64 {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cores := make([]float64, guests)
	var all sync.WaitGroup
	for i := range cores {
		all.Go(func() {
			work(ctx, p.Join(ctx), func() {
				time.Sleep(5 * time.Millisecond)
				cores[i] += 0.005 / 60
			})
		})
	}
	all.Wait()
	return cores
}

func floodOfKeys(_ context.Context, s *Share, step func()) {
	for step(); s.Spend(5 * time.Millisecond); {
		step()
	}
}

func endlessJob(ctx context.Context, s *Share, step func()) {
	s.Work(ctx, func(ctx context.Context) {
		for ctx.Err() == nil {
			step()
		}
	})
}

func TestTimeIsSharedEvenly(t *testing.T) {
	for _, c := range []struct {
		cores, guests int
		each          float64
	}{{2, 1, 0.5}, {16, 1, 0.5}, {1, 1, 0.25}, {2, 10, 0.05}, {8, 10, 0.2}} {
		for name, work := range map[string]func(context.Context, *Share, func()){"keys": floodOfKeys, "jobs": endlessJob} {
			synctest.Test(t, func(t *testing.T) {
				for _, got := range flood(NewPool(Limits{}, c.cores), c.guests, work) {
					if got < 0.9*c.each || got > 1.1*c.each+burstAllowance.Minutes() {
						t.Errorf("%s, %d guests on %d cores: one got %.3f, want %v", name, c.guests, c.cores, got, c.each)
					}
				}
			})
		}
	}
}

func TestTypingNeverWaitsBesideAFlood(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := NewPool(Limits{}, 2)
		var others sync.WaitGroup
		defer others.Wait()
		others.Go(func() { flood(p, 10, floodOfKeys) })
		for s, i := p.Join(t.Context()), 0; i < 500; i++ {
			time.Sleep(100 * time.Millisecond)
			start := time.Now()
			if !s.Spend(time.Millisecond) || time.Since(start) > 0 {
				t.Fatalf("key %d waited %v", i, time.Since(start))
			}
		}
	})
}

func TestJobsLeaveACoreFree(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var running atomic.Int32
		flood(NewPool(Limits{}, 2), 5, func(ctx context.Context, s *Share, step func()) {
			endlessJob(ctx, s, func() {
				if running.Add(1) > 1 {
					t.Error("two jobs ran at once on two cores")
				}
				step()
				running.Add(-1)
			})
		})
	})
}
