//go:build unix

package startup

import (
	"context"
	"errors"
	"os"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"tted/internal/testkit"
)

// terminal is a Screen on a pseudo-terminal, whose delay the test ends by hand.
type terminal struct {
	*Screen
	t        *testing.T
	user     *os.File
	cooked   *term.State
	endDelay func()
	exited   chan struct{}
	drops    int

	outputMu sync.Mutex
	output   strings.Builder
}

func newTerminal(t *testing.T) *terminal {
	user, device, err := pty.Open()
	testkit.Check(err)
	testkit.Check(pty.Setsize(user, &pty.Winsize{Cols: 80, Rows: 24}))
	s := &terminal{t: t, user: user, cooked: testkit.Must(term.GetState(device.Fd())), exited: make(chan struct{})}
	s.Screen = NewScreen(device, device, Hooks{DropKeys: func() { s.drops++ }, Exit: func() { close(s.exited) }})
	s.afterFunc = func(_ time.Duration, show func()) *time.Timer {
		s.endDelay = show
		return time.NewTimer(time.Hour)
	}
	go func() {
		for buf := make([]byte, 4096); ; {
			n, err := user.Read(buf)
			s.outputMu.Lock()
			s.output.Write(buf[:n])
			s.outputMu.Unlock()
			if err != nil {
				return
			}
		}
	}()
	t.Cleanup(func() {
		s.End()
		testkit.Check(errors.Join(device.Close(), user.Close()))
	})
	return s
}

func (s *terminal) drawn() string {
	s.outputMu.Lock()
	defer s.outputMu.Unlock()
	return s.output.String()
}

func (s *terminal) await(what string, done func() bool) {
	s.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("waited in vain for %s, and it drew %q", what, s.drawn())
		}
	}
}

func (s *terminal) shows(text string) {
	s.t.Helper()
	s.await(text, func() bool { return strings.Contains(ansi.Strip(s.drawn()), text) })
}

func (s *terminal) hasUnread() bool {
	var set unix.FdSet
	set.Set(int(s.in.Fd()))
	n, _ := unix.Select(int(s.in.Fd())+1, &set, nil, nil, new(unix.Timeval))
	return n > 0
}

// typeAndShow types before the line shows, and waits until the Screen has read the keys.
func (s *terminal) typeAndShow(keys string) {
	testkit.Must(s.user.WriteString(keys))
	s.await("the keys to arrive", s.hasUnread)
	s.endDelay()
	s.await("the keys to be read", func() bool { return !s.hasUnread() })
}

func (s *terminal) isCooked() bool {
	return reflect.DeepEqual(s.cooked, testkit.Must(term.GetState(s.in.Fd())))
}

func TestQuickWorkDrawsNothing(t *testing.T) {
	s := newTerminal(t)
	s.Begin()
	s.HandOver()
	s.endDelay() // The timer may have fired just before it was stopped.
	testkit.Must(s.out.WriteString("end"))
	s.shows("end")
	if s.drawn() != "end" || !s.isCooked() {
		t.Errorf("it drew %q, and the terminal is cooked: %v", s.drawn(), s.isCooked())
	}
}

func TestLongWorkMovesAndKeepsTheKeys(t *testing.T) {
	s := newTerminal(t)
	s.Report("recovering a.txt", 1, 2)
	s.Begin()
	const keys = "é\r\x7f\x1b[A\x13\x11"
	s.typeAndShow(keys)
	s.shows("recovering a.txt (50%)")
	s.shows("\\") // This is the spinner's fourth frame.
	if typed, previewed := s.HandOver(); typed != keys || previewed || !s.isCooked() {
		t.Errorf("the editor gets %q and a preview: %v, and the terminal is cooked: %v", typed, previewed, s.isCooked())
	}
}

func TestAQuestionGetsNoEarlierKeys(t *testing.T) {
	s := newTerminal(t)
	s.Begin()
	s.Preview(24, func() {})
	s.typeAndShow("n\r")
	resume := s.Pause()
	s.shows("were left out")
	if s.drops != 1 || !s.isCooked() || !strings.Contains(s.drawn(), ansi.ResetModeAltScreenSaveCursor) {
		t.Errorf("keys were dropped %d times, the terminal is cooked: %v, and it drew %q", s.drops, s.isCooked(), s.drawn())
	}
	resume()
	s.typeAndShow("x")
	if typed, previewed := s.HandOver(); typed != "x" || previewed {
		t.Errorf("the editor gets %q and a preview: %v", typed, previewed)
	}
}

func TestCtrlCCancelsAndThenExits(t *testing.T) {
	s := newTerminal(t)
	ctx := s.Cancels(t.Context())
	s.Begin()
	s.typeAndShow("\x03")
	<-ctx.Done()
	if cause := context.Cause(ctx); !errors.Is(cause, errStopped) {
		t.Errorf("the cause is %v", cause)
	}
	testkit.Must(s.user.WriteString("\x11"))
	<-s.exited
	if !s.isCooked() {
		t.Error("the terminal is left raw")
	}
}

func TestASignalExits(t *testing.T) {
	s := newTerminal(t)
	s.Begin()
	testkit.Check(unix.Kill(os.Getpid(), unix.SIGTERM))
	<-s.exited
	if !s.isCooked() {
		t.Error("the terminal is left raw")
	}
}
