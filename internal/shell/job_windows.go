package shell

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/charmbracelet/x/xpty"
	"golang.org/x/sys/windows"
)

// drainTime is how long Close waits for the last output to be read.
const drainTime = time.Second

func usersShell(line string) *exec.Cmd { return interpreter(context.Background(), line) }

// terminal is a pseudo-console. The library goes on using its handles after it has closed
// them, when they may stand for something else. So this reads and writes copies of the
// pipes, and resizes only while the console is open.
type terminal struct {
	input, output *os.File
	drained       chan struct{} // It is closed when reading has ended.
	markDrained   func()

	mu  sync.Mutex
	pty xpty.Pty // It is nil after Close.
}

// silence has nothing to do: a console echoes only what a program reads.
func silence(xpty.Pty) {}

func adopt(pty xpty.Pty) *terminal {
	console := pty.(*xpty.ConPty)
	t := &terminal{pty: pty, drained: make(chan struct{})}
	t.input, t.output = copyOf(console.InPipeWriteFd()), copyOf(console.OutPipeReadFd())
	t.markDrained = sync.OnceFunc(func() { close(t.drained) })
	return t
}

// copyOf duplicates a pipe's handle. If it cannot, it returns nil, on which every call fails.
func copyOf(pipe uintptr) *os.File {
	self := windows.CurrentProcess()
	var duplicate windows.Handle
	if windows.DuplicateHandle(self, windows.Handle(pipe), self, &duplicate, 0, false, windows.DUPLICATE_SAME_ACCESS) != nil {
		return nil
	}
	return os.NewFile(uintptr(duplicate), "pseudo-console")
}

func (t *terminal) Read(data []byte) (int, error) {
	n, err := t.output.Read(data)
	if err != nil {
		t.markDrained()
	}
	return n, err
}

func (t *terminal) Write(data []byte) (int, error) { return t.input.Write(data) }

// Close ends every program that is attached. The output ends only with the console, and
// not with the last program, so another goroutine must go on reading until this returns.
func (t *terminal) Close() {
	t.mu.Lock()
	pty := t.pty
	t.pty = nil
	t.mu.Unlock()
	if pty == nil {
		return
	}
	_ = pty.Close()
	select {
	case <-t.drained:
	case <-time.After(drainTime):
	}
	_ = t.input.Close()
	_ = t.output.Close()
}

// Resize tells the program of a new size, if it is still there.
func (t *terminal) Resize(width, height int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.pty != nil {
		_ = t.pty.Resize(width, height)
	}
}
