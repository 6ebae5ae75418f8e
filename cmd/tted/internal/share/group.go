package share

import (
	"context"
	"sync"
)

// group is some goroutines that stop together. Any goroutine may start one, even during stop.
type group struct {
	ctx     context.Context
	cancel  context.CancelFunc
	mu      sync.Mutex // It keeps a start from crossing the wait in stop.
	running sync.WaitGroup
}

func newGroup() *group {
	g := new(group)
	g.ctx, g.cancel = context.WithCancel(context.Background())
	return g
}

// start runs a function on a goroutine, unless the group has been stopped.
func (g *group) start(run func(context.Context)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.ctx.Err() == nil {
		g.running.Go(func() { run(g.ctx) })
	}
}

// stop ends the context, and waits for the goroutines.
func (g *group) stop() {
	g.mu.Lock()
	g.cancel()
	g.mu.Unlock()
	g.running.Wait()
}
