package console

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"tted/internal/shell"
)

// terminal is one program, and its screen.
type terminal struct {
	*emulator
	job   *shell.Job
	heard atomic.Int64 // This is when the program last wrote, in Unix nanoseconds.

	sizing sync.Mutex
	asked  size
}

func startTerminal(family *shell.Family, line, dir string, serial int, s size) (*terminal, error) {
	job, err := family.Start(line, dir, s.width, s.height)
	if err != nil {
		return nil, err
	}
	t := &terminal{emulator: newEmulator(serial, s, newInput()), job: job, asked: s}
	t.heard.Store(time.Now().UnixNano())
	return t, nil
}

// follow shows the program's output until it ends, or until ctx ends it, and
// returns how it ended. It calls changed after each piece of output.
func (t *terminal) follow(ctx context.Context, changed func()) error {
	done := make(chan struct{})
	var helpers sync.WaitGroup
	helpers.Go(func() { t.input.pour(t.job, done) })
	read := make(chan struct{})
	helpers.Go(func() {
		defer close(read)
		t.read(changed)
	})
	err := t.job.Wait(ctx)
	select {
	case <-read:
	case <-time.After(300 * time.Millisecond): // A child process still has the terminal open.
	}
	close(done)
	t.job.Close()
	helpers.Wait()
	t.close()
	return err
}

// read takes a quarter of one core at most. A program that writes faster waits,
// and leaves the machine to those who are typing.
func (t *terminal) read(changed func()) {
	data := make([]byte, 2<<10)
	var worked time.Duration
	for {
		n, err := t.job.Read(data)
		began := time.Now()
		t.write(data[:n])
		t.heard.Store(began.UnixNano())
		changed()
		if err != nil {
			return
		}
		worked += time.Since(began)
		if worked > time.Millisecond/2 {
			time.Sleep(min(3*worked, 20*time.Millisecond))
			worked = 0
		}
	}
}

func (t *terminal) quiet() time.Duration { return time.Since(time.Unix(0, t.heard.Load())) }

// fit gives the screen the size that choose returns. Concurrent calls take turns, so the last one sets
// the latest size.
func (t *terminal) fit(choose func() size) {
	t.sizing.Lock()
	defer t.sizing.Unlock()
	if s := choose(); s != t.asked && s != (size{}) {
		t.asked = s
		t.resize(s)
		t.job.Resize(s.width, s.height)
	}
}
