// Package quota owns what guests' editors may take of the process that they run
// in: its memory, and its time. The parts of an editor ask its Share, and a nil
// Share, which is that of the process's own user, grants everything at once.
package quota

import (
	"context"
	"fmt"
	"sync"
)

// These are the limits on one guest other than memory.
const (
	MaxSplits = 16
	// MaxOpening is how many files may be opening at once.
	MaxOpening = 4
	// MaxPattern is how many steps a regular expression may take for one character.
	MaxPattern = 500
	// MaxMatching is how many steps it may take in one match, which cannot be interrupted.
	MaxMatching = 1 << 28
)

// Limits is the memory that guests may hold, in bytes.
type Limits struct {
	Each, All int
	// Undo is the part of Each that undo may take. Past it, a guest's oldest edits are forgotten.
	Undo int
}

// smallRequest is the largest request that is granted from the last sixteenth of a limit, so that
// typing goes on when pastes and files are refused.
const smallRequest = 64 << 10

// Kind is something that memory is held for.
type Kind int

// These are the kinds of memory.
const (
	// Edits is the text that the guest added, and its undo.
	Edits Kind = iota
	Carets
	Clipboard
	// Registers is the registers and macros of the vim keys.
	Registers
	// Reading is a paste that has not ended.
	Reading
	// Waiting is input that waits for a file to open.
	Waiting
	Window
	Hits
	Paths
	Matches
	// Review is the list of changed files, Diff the diff that shows, and Preview the diffs of an edit to come.
	Review
	Diff
	Preview
	numKinds
)

// Pool is what all guests share. Any goroutine may use it, and its shares.
type Pool struct {
	limits     Limits
	keys, jobs cpuBudget
	// cores is a semaphore. A job holds one place in it while it runs.
	cores chan struct{}

	mu    sync.Mutex
	held  int
	files map[string]file
}

// file is an open file. Its text is in memory once, however many guests have it open.
type file struct{ bytes, users int }

// NewPool returns a pool for a machine with so many cores.
func NewPool(limits Limits, cores int) *Pool {
	p := &Pool{limits: limits, files: map[string]file{}, cores: make(chan struct{}, max(cores/2, 1))}
	p.keys.cores, p.jobs.cores = float64(cores)/4, float64(cores)/4
	return p
}

// Share is one guest's part of a Pool.
type Share struct {
	pool       *Pool
	ctx        context.Context
	keys, jobs meter
	// jobSlot is a semaphore that lets one of the guest's jobs run at a time.
	jobSlot chan struct{}

	// The pool's lock guards the fields below.
	kinds [numKinds]int
	files map[string]int
	held  int
	left  bool
}

// Join returns a new guest's share, which waits for nothing once ctx ends. The caller must call
// Leave.
func (p *Pool) Join(ctx context.Context) *Share {
	return &Share{pool: p, ctx: ctx, keys: meter{cpuBudget: &p.keys}, jobs: meter{cpuBudget: &p.jobs}, jobSlot: make(chan struct{}, 1), files: map[string]int{}}
}

// Leave gives back all that s holds.
func (s *Share) Leave() {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	for kind := range numKinds {
		s.set(kind, 0)
	}
	for path := range s.files {
		s.close(path)
	}
	s.left = true
}

// UndoLimit returns how many bytes of undo the guest keeps.
func (s *Share) UndoLimit() int { return s.pool.limits.Undo }

// MiB formats a limit for a message.
func MiB(bytes int) string { return fmt.Sprintf("%d MiB", bytes>>20) }

// checkLimits returns an error if s cannot have more bytes. Of those, fresh are new to the pool.
func (s *Share) checkLimits(more, fresh int) error {
	over := func(held, more, limit int) bool {
		if more > smallRequest {
			limit -= limit / 16
		}
		return more > 0 && held+more > limit
	}
	switch limits := s.pool.limits; {
	case over(s.held, more, limits.Each):
		return fmt.Errorf("over the limit of %s for a guest over SSH; save and close files, or use tted --join", MiB(limits.Each))
	case over(s.pool.held, fresh, limits.All):
		return fmt.Errorf("over the limit of %s for all guests over SSH; try later, or use tted --join", MiB(limits.All))
	}
	return nil
}

func (s *Share) set(kind Kind, bytes int) {
	// A job may outlast its editor, and is then no longer counted.
	if s.left {
		return
	}
	more := bytes - s.kinds[kind]
	s.kinds[kind] = bytes
	s.held += more
	s.pool.held += more
}

// Hold asks for so many bytes for a kind, in place of what it has. Less is always granted.
func (s *Share) Hold(kind Kind, bytes int) error {
	if s == nil {
		return nil
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	return s.grow(kind, bytes-s.kinds[kind])
}

// Grow asks for more bytes for a kind, in addition to what it has.
func (s *Share) Grow(kind Kind, more int) error {
	if s == nil {
		return nil
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	return s.grow(kind, more)
}

func (s *Share) grow(kind Kind, more int) error {
	err := s.checkLimits(more, more)
	if err == nil {
		s.set(kind, s.kinds[kind]+more)
	}
	return err
}

// Note records the bytes that a kind already takes. Unlike Hold, it cannot be refused.
func (s *Share) Note(kind Kind, bytes int) {
	if s == nil {
		return
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.set(kind, bytes)
}

// Open asks for a file of so many bytes, until Close.
func (s *Share) Open(path string, bytes int) error {
	if s == nil {
		return nil
	}
	p := s.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	if err := s.checkLimits(bytes-s.files[path], bytes-p.files[path].bytes); err != nil {
		return err
	}
	s.open(path, bytes)
	return nil
}

// Rename counts an open file under its new path, so that a new file at the old
// path counts by itself.
func (s *Share) Rename(from, to string) {
	if s == nil {
		return
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	if bytes, open := s.files[from]; open {
		s.close(from)
		s.open(to, bytes)
	}
}

func (s *Share) open(path string, bytes int) {
	s.close(path)
	p := s.pool
	was := p.files[path]
	now := file{max(was.bytes, bytes), was.users + 1}
	p.files[path], p.held = now, p.held+now.bytes-was.bytes
	s.files[path], s.held = bytes, s.held+bytes
}

// Close gives back a file.
func (s *Share) Close(path string) {
	if s == nil {
		return
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.close(path)
}

func (s *Share) close(path string) {
	bytes, open := s.files[path]
	if !open {
		return
	}
	delete(s.files, path)
	s.held -= bytes
	p, f := s.pool, s.pool.files[path]
	p.files[path] = file{f.bytes, f.users - 1}
	if f.users == 1 {
		delete(p.files, path)
		p.held -= f.bytes
	}
}
