package tty

import (
	"bytes"
	"io"
	"os"
	"sync"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// screen is the terminal's output. It shows each frame as soon as it is made, and
// puts back what Bubble Tea's own writes disturb.
type screen struct {
	out io.Writer

	mu      sync.Mutex
	painter painter
	frame   tea.View
	entered bool // the alternate screen, at any time
	inside  bool // it, now
	early   bool // we entered it, and Bubble Tea has yet to
}

// screenFile lets Bubble Tea still ask a terminal for its size.
type screenFile struct {
	*os.File
	screen *screen
}

func (f screenFile) Write(p []byte) (int, error)       { return f.screen.Write(p) }
func (f screenFile) WriteString(s string) (int, error) { return f.screen.Write([]byte(s)) }

func (s *screen) output() io.Writer {
	if f, ok := s.out.(*os.File); ok {
		return screenFile{f, s}
	}
	return s
}

func (s *screen) resize(width, height int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.painter.width, s.painter.height = max(width, 1), max(height, 1)
}

func (s *screen) synchronize() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.painter.synchronized = true
}

func (s *screen) show(frame tea.View) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.frame = frame
	var out []byte
	switch {
	case !s.entered:
		s.entered, s.inside, s.early, s.painter.lost = true, true, true, true
		out = append([]byte(ansi.SetModeAltScreenSaveCursor), s.painter.paint(frame)...)
	case s.inside:
		out = s.painter.paint(frame)
	}
	if len(out) > 0 {
		_, _ = s.out.Write(out) // a terminal that is gone also ends the input
	}
}

func (s *screen) setClipboard(text string) {
	if text == "" {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	_, _ = io.WriteString(s.out, ansi.SetSystemClipboard(text))
}

// close leaves the alternate screen, if Bubble Tea never took it over.
func (s *screen) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.early {
		_, _ = s.out.Write(s.leave([]byte(ansi.ResetModeAltScreenSaveCursor + ansi.ShowCursor)))
	}
}

func (s *screen) leave(out []byte) []byte {
	if s.painter.shape != 0 {
		out = append(out, ansi.SetCursorStyle(0)...)
	}
	s.inside, s.painter.shape, s.painter.rows = false, 0, nil
	return out
}

// Write takes Bubble Tea's modes, queries and erasures, each whole.
func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	has := func(control string) bool { return bytes.Contains(p, []byte(control)) }
	out := bytes.Clone(p)
	if has(ansi.SetModeAltScreenSaveCursor) {
		if s.early { // twice would lose the shell's cursor
			out = bytes.Replace(out, []byte(ansi.SetModeAltScreenSaveCursor), nil, 1)
		}
		s.entered, s.inside, s.early = true, true, false
	}
	if has(ansi.EraseEntireScreen) || has(ansi.EraseScreenBelow) {
		s.painter.rows = nil
	}
	switch {
	case has(ansi.ResetModeAltScreenSaveCursor):
		out = s.leave(out)
	case s.inside:
		s.painter.lost = true
		out = append(out, s.painter.paint(s.frame)...)
	}
	_, err := s.out.Write(out)
	return len(p), err
}
