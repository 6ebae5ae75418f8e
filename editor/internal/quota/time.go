package quota

import (
	"context"
	"maps"
	"sync"
	"time"
)

const (
	// burstAllowance is how much waiting is waived for a guest who has been idle. Ordinary typing
	// never uses it up.
	burstAllowance = 500 * time.Millisecond
	// timeSlice is how long a job runs before others may.
	timeSlice = 2 * time.Millisecond
)

// cpuBudget is the processor time that all guests share for one kind of work.
type cpuBudget struct {
	// cores is how many cores the guests get together.
	cores float64

	mu sync.Mutex
	// throttled has the guests who want more time than they get, and until when each counts as such.
	throttled map[*meter]time.Time
}

// markThrottled notes that a guest has to wait, for about so long.
func (l *cpuBudget) markThrottled(m *meter, wait time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.throttled == nil {
		l.throttled = map[*meter]time.Time{}
	}
	l.throttled[m] = time.Now().Add(wait + burstAllowance)
}

// slowdown returns the ratio of a guest's work and waiting together to its work alone.
func (l *cpuBudget) slowdown() float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	maps.DeleteFunc(l.throttled, func(_ *meter, until time.Time) bool { return until.Before(now) })
	return max(2, float64(max(len(l.throttled), 1))/l.cores)
}

// meter makes one guest wait for as long as it has worked, and for longer when so many guests are
// busy that they would exceed the budget.
type meter struct {
	cpuBudget *cpuBudget

	mu sync.Mutex
	// paidUntil is when the guest will have waited enough for its work so far.
	paidUntil time.Time
}

func (m *meter) spend(work time.Duration) {
	slowdown := m.cpuBudget.slowdown()
	m.mu.Lock()
	defer m.mu.Unlock()
	if earliest := time.Now().Add(-work - burstAllowance); m.paidUntil.Before(earliest) {
		m.paidUntil = earliest
	}
	m.paidUntil = m.paidUntil.Add(time.Duration(float64(work) * slowdown))
}

// throttle waits until the guest may work again. It reports false if ctx ended first.
func (m *meter) throttle(ctx context.Context) bool {
	m.mu.Lock()
	wait := time.Until(m.paidUntil)
	m.mu.Unlock()
	if wait <= 0 {
		return true
	}
	m.cpuBudget.markThrottled(m, wait)
	select {
	case <-time.After(wait):
		return true
	case <-ctx.Done():
		return false
	}
}

// Spend counts work that was done on the guest's input or screen, and waits if that is due. It
// reports false if the guest has gone meanwhile.
func (s *Share) Spend(work time.Duration) bool {
	if s == nil {
		return true
	}
	s.keys.spend(work)
	return s.keys.throttle(s.ctx)
}

// Work runs a job, unless ctx ends before its turn. The job gives way to others each
// time that it asks its context for Err, which only its own goroutine may do.
func (s *Share) Work(ctx context.Context, job func(context.Context)) {
	if s == nil {
		job(ctx)
		return
	}
	t := &jobContext{Context: ctx, share: s}
	defer t.release()
	if t.Err() == nil {
		job(t)
	}
}

// jobContext is a job's context. Its Err method lets other jobs run.
type jobContext struct {
	context.Context
	share *Share
	// since is when the job got its core. It is zero while the job has none.
	since time.Time
}

func (t *jobContext) Err() error {
	if time.Since(t.since) > timeSlice {
		t.release()
		t.acquire()
	}
	return t.Context.Err()
}

func (t *jobContext) acquire() {
	s := t.share
	if !t.take(s.jobSlot) {
		return
	}
	admitted := s.jobs.throttle(t.Context)
	if len(s.pool.cores) == cap(s.pool.cores) {
		s.pool.jobs.markThrottled(&s.jobs, 0)
	}
	if admitted && t.take(s.pool.cores) {
		t.since = time.Now()
	} else {
		<-s.jobSlot
	}
}

func (t *jobContext) take(semaphore chan<- struct{}) bool {
	select {
	case semaphore <- struct{}{}:
		return true
	case <-t.Done():
		return false
	}
}

func (t *jobContext) release() {
	if s := t.share; !t.since.IsZero() {
		s.jobs.spend(time.Since(t.since))
		t.since = time.Time{}
		<-s.pool.cores
		<-s.jobSlot
	}
}
