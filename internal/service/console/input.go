package console

import (
	"io"
	"sync"

	"tted/internal/wake"
)

// maxWaiting is how much input a program may leave unread, in bytes.
const maxWaiting = 1 << 20

// input is the keys and the emulator's replies that are on their way to a program.
// The emulator waits until each is read, so they are always taken from it, and
// past the bound they are dropped.
type input struct {
	mu      sync.Mutex
	waiting []byte
	more    chan struct{}
}

func newInput() *input { return &input{more: make(chan struct{}, 1)} }

func (in *input) hasRoom(n int) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(in.waiting)+n <= maxWaiting/2
}

// fill reads until the emulator is closed.
func (in *input) fill(from io.Reader) {
	data := make([]byte, 4<<10)
	for {
		n, err := from.Read(data)
		if err != nil {
			return
		}
		in.mu.Lock()
		if len(in.waiting) < maxWaiting {
			in.waiting = append(in.waiting, data[:n]...)
		}
		in.mu.Unlock()
		wake.Raise(in.more)
	}
}

// pour writes until done is closed.
func (in *input) pour(to io.Writer, done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case <-in.more:
		}
		in.mu.Lock()
		data := in.waiting
		in.waiting = nil
		in.mu.Unlock()
		_, _ = to.Write(data) // The write fails only if the program has ended.
	}
}
