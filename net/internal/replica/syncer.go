package replica

import (
	"sync"
	"time"
)

const syncDelay = 400 * time.Millisecond

// syncer runs the latest work that it was given, syncDelay after the first. The
// zero syncer is idle.
type syncer struct {
	mu      sync.Mutex
	work    func()
	timer   *time.Timer
	running sync.WaitGroup
}

func (s *syncer) soon(work func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	waiting := s.work != nil
	s.work = work
	if !waiting {
		s.running.Add(1)
		s.timer = time.AfterFunc(syncDelay, s.run)
	}
}

func (s *syncer) run() {
	defer s.running.Done()
	s.mu.Lock()
	work := s.work
	s.work = nil
	s.mu.Unlock()
	work()
}

// stop drops the work that has not begun, and waits for any that has.
func (s *syncer) stop() {
	if s.timer != nil && s.timer.Stop() {
		s.running.Done()
	}
	s.running.Wait()
}
