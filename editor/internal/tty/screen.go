package tty

import (
	"bytes"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// screen stands between Bubble Tea and the terminal, for two savings.
//
// It shows the first frame at once, which the renderer would hold until its
// clock first ticks. And it has a typed character inserted in its row, which
// for a terminal that it knows the renderer would write again to the end.
type screen struct {
	out io.Writer

	mu      sync.Mutex
	entered bool // the alternate screen, by anyone
	early   bool // by us, and the renderer has yet to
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

// rendererEnv makes the terminal's name one that the renderer does not know, so
// that it keeps to a VT102's controls and inserts characters in insert mode.
// It still finds the name inside, when it decides what to ask the terminal.
func rendererEnv(env []string) (out []string) {
	for _, v := range env {
		if name, ok := strings.CutPrefix(v, "TERM="); ok && name != "linux" {
			v = "TERM=tted-" + name
		}
		out = append(out, v)
	}
	return out
}

func (s *screen) paintFirst(frame tea.View) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.entered || frame.Cursor == nil {
		return
	}
	s.entered, s.early = true, true
	_, _ = io.WriteString(s.out, ansi.SetModeAltScreenSaveCursor+ansi.CursorHomePosition+ansi.EraseEntireScreen+
		strings.ReplaceAll(frame.Content, "\n", "\r\n")+ansi.CursorPosition(frame.Cursor.X+1, frame.Cursor.Y+1))
}

// close leaves the alternate screen, if the renderer never took it over.
func (s *screen) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.early {
		_, _ = io.WriteString(s.out, ansi.ResetModeAltScreenSaveCursor)
	}
}

// inserted matches what is written in insert mode, which fewer terminals have
// than have "insert blanks".
var inserted = regexp.MustCompile(`(?s)\x1b\[4h.*?\x1b\[4l`)

// Write takes whole frames, as the renderer writes them.
func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	frame, enter := p, []byte(ansi.SetModeAltScreenSaveCursor)
	if (s.early || !s.entered) && bytes.Contains(p, enter) {
		if s.early {
			frame = bytes.Replace(p, enter, nil, 1) // twice would lose the shell's cursor
		}
		s.entered, s.early = true, false
	}
	frame = inserted.ReplaceAllFunc(frame, func(match []byte) []byte {
		text := string(match[len(ansi.SetModeInsertReplace) : len(match)-len(ansi.ResetModeInsertReplace)])
		return []byte(ansi.InsertCharacter(ansi.StringWidthWc(text)) + text)
	})
	_, err := s.out.Write(frame)
	return len(p), err
}
