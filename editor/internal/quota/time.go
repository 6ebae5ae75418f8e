package quota

import (
	"context"
	"maps"
	"sync"
	"time"
)

const (
	// credit is how much rest a guest who has been idle is excused. Ordinary keys never use it up.
	credit = 500 * time.Millisecond
	// slice is how long a job runs before others may.
	slice = 2 * time.Millisecond
)

// lane is one kind of work, of all guests.
type lane struct {
	cores float64 // that they get together

	mu    sync.Mutex
	eager map[*meter]time.Time // those who want more than they get, until when
}

// press notes that a guest has to wait, for about so long.
func (l *lane) press(m *meter, wait time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.eager == nil {
		l.eager = map[*meter]time.Time{}
	}
	l.eager[m] = time.Now().Add(wait + credit)
}

// stretch returns how many times its work a guest's work and rest take together.
func (l *lane) stretch() float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	maps.DeleteFunc(l.eager, func(_ *meter, until time.Time) bool { return until.Before(now) })
	return max(2, float64(max(len(l.eager), 1))/l.cores)
}

// meter has one guest rest for as long as it has worked in a lane, and for longer
// when so many are at it that they would take more than the lane's cores.
type meter struct {
	lane *lane

	mu   sync.Mutex
	free time.Time // when its work so far is paid for
}

func (m *meter) spend(work time.Duration) {
	stretch := m.lane.stretch()
	m.mu.Lock()
	defer m.mu.Unlock()
	if earliest := time.Now().Add(-work - credit); m.free.Before(earliest) {
		m.free = earliest
	}
	m.free = m.free.Add(time.Duration(float64(work) * stretch))
}

// rest reports false if it was cut short.
func (m *meter) rest(ctx context.Context) bool {
	m.mu.Lock()
	wait := time.Until(m.free)
	m.mu.Unlock()
	if wait <= 0 {
		return true
	}
	m.lane.press(m, wait)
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
	return s.keys.rest(s.ctx)
}

// Work runs a job, unless ctx ends before its turn. The job gives way to others each
// time that it asks its context for Err, which only its own goroutine may do.
func (s *Share) Work(ctx context.Context, job func(context.Context)) {
	if s == nil {
		job(ctx)
		return
	}
	t := &turns{Context: ctx, share: s}
	defer t.leave()
	if t.Err() == nil {
		job(t)
	}
}

// turns is a job's context.
type turns struct {
	context.Context
	share *Share
	since time.Time // zero while it has no core
}

func (t *turns) Err() error {
	if time.Since(t.since) > slice {
		t.leave()
		t.enter()
	}
	return t.Context.Err()
}

func (t *turns) enter() {
	s := t.share
	if !t.take(s.busy) {
		return
	}
	rested := s.jobs.rest(t.Context)
	if len(s.pool.cores) == cap(s.pool.cores) {
		s.pool.jobs.press(&s.jobs, 0)
	}
	if rested && t.take(s.pool.cores) {
		t.since = time.Now()
	} else {
		<-s.busy
	}
}

func (t *turns) take(places chan<- struct{}) bool {
	select {
	case places <- struct{}{}:
		return true
	case <-t.Done():
		return false
	}
}

func (t *turns) leave() {
	if s := t.share; !t.since.IsZero() {
		s.jobs.spend(time.Since(t.since))
		t.since = time.Time{}
		<-s.pool.cores
		<-s.busy
	}
}
