package startup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
)

// showDelay is how long work may take before it shows.
const showDelay = 300 * time.Millisecond

// errStopped is the cause of a context that the user has ended.
var errStopped = errors.New("stopped")

// Hooks are what a Screen needs from the program.
type Hooks struct {
	// DropKeys discards what has been typed on the raw terminal and not read.
	DropKeys func()
	// Exit ends the process. The terminal has been restored.
	Exit func()
}

// Screen shows the latest step on a terminal. While it has the terminal, that is raw, so
// that keys wait for the editor as they were typed. Any goroutine may call its methods.
type Screen struct {
	latestStep
	in, out *os.File // Without in, it reads no keys. Without out, it does nothing.
	hooks   Hooks
	// afterFunc is time.AfterFunc, except in tests.
	afterFunc func(time.Duration, func()) *time.Timer

	mu      sync.Mutex
	wait    *wait // It is nil while something else has the terminal.
	ended   bool
	cancel  context.CancelCauseFunc // If it is set, the first request to leave calls it.
	lastRow int                     // It is 0 unless a preview is on the alternate screen.
}

// wait is one stretch of time for which a Screen has the terminal.
type wait struct {
	timer   *time.Timer
	cooked  *term.State // It is nil if the terminal has not been made raw.
	signals chan os.Signal

	// These are set once the line shows.
	eraseLine func()
	stopKeys  func() []byte
}

// NewScreen returns the Screen of a user who is about to edit. It leaves the terminal alone until Begin.
func NewScreen(in, out *os.File, hooks Hooks) *Screen {
	return &Screen{in: in, out: out, hooks: hooks, afterFunc: time.AfterFunc}
}

// NewStatus returns a Screen that takes neither keys nor signals. It shows nothing unless out is a terminal.
func NewStatus(out *os.File) *Screen {
	if !term.IsTerminal(out.Fd()) || os.Getenv("TERM") == "dumb" {
		out = nil
	}
	return NewScreen(nil, out, Hooks{})
}

// Begin takes the terminal, and shows the latest step unless the wait is soon over. It does
// nothing if the Screen has the terminal already, or has ended.
func (s *Screen) Begin() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.wait != nil || s.ended || s.out == nil {
		return
	}
	w := s.startWait()
	if s.in == nil {
		return
	}
	w.signals = make(chan os.Signal, 1)
	signal.Notify(w.signals, syscall.SIGTERM, os.Interrupt)
	go func() {
		for range w.signals {
			s.leave(nil)
		}
	}()
	if readsKeys {
		w.cooked, _ = term.MakeRaw(s.in.Fd()) // If this fails, so does the editor, which says why.
	}
}

func (s *Screen) startWait() *wait {
	w := new(wait)
	s.wait = w
	w.timer = s.afterFunc(showDelay, func() { s.show(w) })
	return w
}

func (s *Screen) show(w *wait) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.wait != w {
		return
	}
	if s.lastRow > 0 {
		_, _ = io.WriteString(s.out, ansi.CursorPosition(1, s.lastRow)+ansi.EraseEntireLine)
	}
	hint := ""
	if w.signals != nil {
		hint = "Ctrl+C leaves"
	}
	w.eraseLine = showLine(Terminal{Out: s.out, Env: os.Environ()}, &s.latestStep, hint)
	if w.cooked != nil && readsKeys {
		w.stopKeys = readKeys(s.in, func() { go s.leave(errStopped) }) // Leaving waits for the reader.
	}
}

// Preview has draw fill the alternate screen, whose last row then shows the steps. It must follow Begin.
func (s *Screen) Preview(height int, draw func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	w := s.wait
	if w == nil || w.eraseLine != nil {
		return
	}
	if w.cooked == nil {
		w.cooked, _ = term.MakeRaw(s.in.Fd())
	}
	s.lastRow = height
	_, _ = io.WriteString(s.out, ansi.SetModeAltScreenSaveCursor)
	draw()
}

// Announce prints a line that stays, for a wait during which another program may use the terminal.
func (s *Screen) Announce(text string) {
	if s.in != nil {
		fmt.Fprintln(s.out, "tted:", text)
	}
}

// Cancels returns a context that the user's first request to leave ends, given one that signals end.
// Before this call, and at a second request, the process exits.
func (s *Screen) Cancels(ctx context.Context) context.Context {
	s.mu.Lock()
	defer s.mu.Unlock()
	ctx, s.cancel = context.WithCancelCause(ctx)
	return ctx
}

// leave acts on a request to leave. A signal gives no cause, as it ends the parent of any context itself.
func (s *Screen) leave(cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.cancel != nil:
		if cause != nil {
			s.cancel(cause)
		}
		s.cancel = nil
	case !s.ended:
		s.giveBack(true)
		s.ended = true
		s.hooks.Exit()
	}
}

// Pause gives the terminal back for a question, and returns a function that takes it again.
// The keys so far are dropped, since they were not meant as the answer.
func (s *Screen) Pause() (resume func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.giveBack(true)
	return s.Begin
}

// HandOver ends the Screen for an editor that takes the terminal over. It returns the keys
// that have been read, and whether a preview has entered the alternate screen.
func (s *Screen) HandOver() (typed string, previewed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ended = true
	previewed, s.lastRow = s.lastRow > 0, 0
	if w := s.wait; w != nil {
		typed = string(w.stop())
		s.restore(w)
	}
	return typed, previewed
}

// Closing shows a wait that follows the editor, until End. Keys and signals are left alone.
func (s *Screen) Closing() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Report("closing the files", 0, 0)
	s.startWait()
}

// End gives the terminal back for good. Keys that were typed at a preview or at the line are
// dropped, since they were not meant for the shell.
func (s *Screen) End() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.giveBack(s.wait != nil && (s.lastRow > 0 || s.wait.eraseLine != nil))
	s.ended = true
}

// giveBack leaves the terminal as it was before Begin.
func (s *Screen) giveBack(dropKeys bool) {
	w := s.wait
	if w == nil {
		return
	}
	typed := w.stop()
	if dropKeys && w.cooked != nil {
		s.hooks.DropKeys()
	}
	if s.lastRow > 0 {
		_, _ = io.WriteString(s.out, ansi.ResetModeAltScreenSaveCursor+ansi.ShowCursor)
		s.lastRow = 0
	}
	s.restore(w)
	if len(typed) > 0 {
		fmt.Fprintln(s.out, "tted: the keys that you typed meanwhile were left out")
	}
}

func (s *Screen) restore(w *wait) {
	if w.cooked != nil {
		_ = term.Restore(s.in.Fd(), w.cooked)
	}
	if w.signals != nil {
		signal.Stop(w.signals)
		close(w.signals)
	}
	s.wait = nil
}

// stop erases the line, and returns the keys that have been read.
func (w *wait) stop() (typed []byte) {
	w.timer.Stop()
	if w.eraseLine != nil {
		w.eraseLine()
	}
	if w.stopKeys != nil {
		typed = w.stopKeys()
	}
	return typed
}
