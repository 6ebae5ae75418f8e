package quota

import (
	"context"
	"maps"
	"sync"
	"time"
)

const (
	// burstAllowance is how much rest a guest who has been idle is excused. Ordinary keys never use it up.
	burstAllowance = 500 * time.Millisecond
	// timeSlice is how long a job runs before others may.
	timeSlice = 2 * time.Millisecond
)

// cpuBudget is one kind of work, of all guests.
type cpuBudget struct {
	cores float64 // that they get together

	mu        sync.Mutex
	throttled map[*meter]time.Time // those who want more than they get, until when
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

// slowdown returns how many times its work a guest's work and rest take together.
func (l *cpuBudget) slowdown() float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	maps.DeleteFunc(l.throttled, func(_ *meter, until time.Time) bool { return until.Before(now) })
	return max(2, float64(max(len(l.throttled), 1))/l.cores)
}

// meter has one guest rest for as long as it has worked in a lane, and for longer
// when so many are at it that they would take more than the lane's cores.
type meter struct {
	cpuBudget *cpuBudget

	mu        sync.Mutex
	paidUntil time.Time // when its work so far is paid for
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

// throttle reports false if it was cut short.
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

// Spend counts work that was done on the guest's input or screen, and rests if that
// is due. It reports false if the guest has gone meanwhile.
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

// jobContext is a job's context.
type jobContext struct {
	context.Context
	share *Share
	since time.Time // zero while it has no core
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
