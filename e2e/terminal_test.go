//go:build unix

package e2e

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/porttest"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// What an xterm sends.
const (
	ctrlA, ctrlC, ctrlF, ctrlQ, ctrlR, ctrlS, ctrlZ = "\x01", "\x03", "\x06", "\x11", "\x12", "\x13", "\x1a"
	down, end, fileEnd, f2                          = "\x1b[B", "\x1b[F", "\x1b[1;5F", "\x1bOQ"
)

// terminal is a program on a pseudo-terminal, and the screen that it has drawn.
type terminal struct {
	tb     testing.TB
	cmd    *exec.Cmd
	tty    *os.File
	output syncBuffer
	ended  chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	blinded  bool
}

func (u *user) terminal(args ...string) *terminal { return startTerminal(u.tb, u.command(args...)) }

func startTerminal(tb testing.TB, cmd *exec.Cmd) *terminal {
	t := &terminal{tb: tb, cmd: cmd, ended: make(chan struct{}), emulator: vt.NewEmulator(110, 24)}
	t.tty = testkit.Must(pty.StartWithSize(cmd, &pty.Winsize{Cols: 110, Rows: 24}))
	// The terminal's answers queue behind typing, and must not hold up its drawing.
	answers := make(chan []byte, 256)
	go func() {
		defer close(answers)
		for {
			data := make([]byte, 256)
			n, err := t.emulator.Read(data)
			answers <- data[:n]
			if err != nil {
				return
			}
		}
	}()
	go func() {
		for data := range answers {
			_, _ = t.tty.Write(data)
		}
	}()
	go func() {
		defer close(t.ended)
		_, _ = io.Copy(t, t.tty)
		_ = cmd.Wait()
	}()
	tb.Cleanup(func() {
		t.kill()
		_ = t.tty.Close()
		_ = t.emulator.InputPipe().(io.Closer).Close()
		if _, report, raced := strings.Cut(t.output.String(), "DATA RACE"); raced {
			tb.Error("a data race:", report)
		}
	})
	return t
}

func (t *terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.blinded {
		return len(p), nil
	}
	_, _ = t.output.Write(p)
	return t.emulator.Write(p)
}

// blind drops all later output, which would take a benchmark's cores to emulate.
func (t *terminal) blind() *terminal {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.blinded = true
	return t
}

func (t *terminal) kill() {
	_ = t.cmd.Process.Kill()
	<-t.ended
}

func (t *terminal) screen() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.emulator.String()
}

func (t *terminal) resize(width, height int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.emulator.Resize(width, height)
	testkit.Check(pty.Setsize(t.tty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}))
}

func (t *terminal) press(keys string) *terminal {
	testkit.Must(t.tty.WriteString(keys))
	return t
}

// find waits for a regular expression on the screen, and returns its last group.
func (t *terminal) find(pattern string) string {
	t.tb.Helper()
	var match []string
	want := regexp.MustCompile(pattern)
	eventually(t.tb, func() bool { match = want.FindStringSubmatch(t.screen()); return match != nil },
		func() string { return fmt.Sprintf("want %q on\n%s", pattern, t.screen()) })
	return match[len(match)-1]
}

// shows waits for a text. A row may end at any of its spaces, as where a message
// wraps depends on the length of the temporary folder's name.
func (t *terminal) shows(text string) *terminal {
	t.tb.Helper()
	t.find(strings.ReplaceAll(regexp.QuoteMeta(text), " ", `(?: | *\n *)`))
	return t
}

func (t *terminal) exits(status int) {
	t.tb.Helper()
	eventually(t.tb, func() bool {
		select {
		case <-t.ended:
			return true
		default:
			return false
		}
	}, func() string { return "it is still running:\n" + t.screen() })
	if got := t.cmd.ProcessState.ExitCode(); got != status || t.emulator.IsAltScreen() {
		t.tb.Errorf("status %d, want %d and the terminal restored:\n%s", got, status, t.screen())
	}
}

// serve hosts a file with the editor, and returns its address too.
func (u *user) serve(args ...string) (*terminal, string) {
	t := u.terminal(append([]string{"tted", "--serve", "--listen", porttest.Reserve(u.tb), "--name", "host"}, args...)...)
	return t, t.find(`--join (\S+:\d+) `)
}
