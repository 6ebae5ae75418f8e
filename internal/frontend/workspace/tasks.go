package workspace

import (
	"context"
	"sync"

	"tted/internal/wake"
)

// taskQueue runs the work that waits for the disk, one task at a time and in order, and
// hands each result back to the editor's goroutine. The user asks for each task, which
// bounds the queue.
type taskQueue struct {
	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup
	ready   chan struct{}
	last    chan struct{} // It is closed when the latest task has ended.

	mu      sync.Mutex
	results []func()
}

func newTaskQueue() *taskQueue {
	q := &taskQueue{ready: make(chan struct{}, 1), last: make(chan struct{})}
	q.ctx, q.cancel = context.WithCancel(context.Background())
	close(q.last)
	return q
}

func (q *taskQueue) wake() { wake.Raise(q.ready) }

// relay wakes the editor whenever another channel delivers, until finish.
func (q *taskQueue) relay(ready <-chan struct{}) {
	q.running.Go(func() {
		for {
			select {
			case <-ready:
				q.wake()
			case <-q.ctx.Done():
				return
			}
		}
	})
}

// add queues a task. A later take calls the function that it returns.
func (q *taskQueue) add(task func() (result func())) {
	before, done := q.last, make(chan struct{})
	q.last = done
	q.running.Go(func() {
		defer close(done)
		<-before
		result := task()
		q.mu.Lock()
		defer q.mu.Unlock()
		q.results = append(q.results, result)
		q.wake()
	})
}

// take calls the results that have come.
func (q *taskQueue) take() {
	q.mu.Lock()
	results := q.results
	q.results = nil
	q.mu.Unlock()
	for _, result := range results {
		result()
	}
}

// finish ends the relays, and sees every task through.
func (q *taskQueue) finish() {
	q.cancel()
	q.running.Wait()
	q.take()
}
