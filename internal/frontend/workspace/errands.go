package workspace

import (
	"context"
	"sync"

	"tted/internal/wake"
)

// errands is the work that waits for the disk, and the way back for its results.
// There is one result for each thing that the user asked for, or else work that
// waits until the last has been taken.
type errands struct {
	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup
	ready   chan struct{}
	last    chan struct{} // closed when the work that is done in turn has been

	mu      sync.Mutex
	results []func()
}

func newErrands() *errands {
	e := &errands{ready: make(chan struct{}, 1), last: make(chan struct{})}
	e.ctx, e.cancel = context.WithCancel(context.Background())
	close(e.last)
	return e
}

func (e *errands) wake() { wake.Raise(e.ready) }

// relay passes on what another channel delivers, until it is stopped.
func (e *errands) relay(ready <-chan struct{}) (stop func()) {
	ctx, stop := context.WithCancel(e.ctx)
	e.running.Go(func() {
		for {
			select {
			case <-ready:
				e.wake()
			case <-ctx.Done():
				return
			}
		}
	})
	return stop
}

// post has the next take call a function. Any goroutine may use it.
func (e *errands) post(result func()) {
	e.mu.Lock()
	e.results = append(e.results, result)
	e.mu.Unlock()
	e.wake()
}

// start runs work on a goroutine of its own, and posts what it returns.
func (e *errands) start(work func() (result func())) {
	e.running.Go(func() { e.post(work()) })
}

// inTurn is start for work that must follow all that was given to inTurn before.
func (e *errands) inTurn(work func() (result func())) {
	before, done := e.last, make(chan struct{})
	e.last = done
	e.start(func() func() {
		defer close(done)
		<-before
		return work()
	})
}

// take calls the results that have come, and reports whether there were any.
func (e *errands) take() bool {
	e.mu.Lock()
	results := e.results
	e.results = nil
	e.mu.Unlock()
	for _, result := range results {
		result()
	}
	return results != nil
}

// finish cancels what can be, and sees the rest through.
func (e *errands) finish() {
	e.cancel()
	for more := true; more; more = e.take() {
		e.running.Wait()
	}
}
