package tty

import (
	"bytes"
	"io"
	"os"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// Print prints one frame on a terminal where no program runs yet.
func Print(t Terminal, frame tea.View) {
	text := ansi.CursorHomePosition + ansi.EraseEntireScreen + ansi.ResetModeAutoWrap
	text += strings.ReplaceAll(frame.Content, "\n", "\r\n") + ansi.ResetStyle + ansi.SetModeAutoWrap
	if c := frame.Cursor; c != nil {
		text += ansi.CursorPosition(c.X+1, c.Y+1)
	}
	out := colorprofile.Writer{Forward: t.Out, Profile: ProfileOf(t)}
	_, _ = out.WriteString(text) // If the terminal is gone, the program that follows says so.
}

// outputOf returns what Bubble Tea is to write to. Unless it has put a terminal in raw
// mode itself, it counts on a terminal driver to turn LF into CR LF, and a stream has none.
func outputOf(t Terminal) io.Writer {
	if _, isFile := t.Out.(*os.File); isFile {
		return t.Out
	}
	return crlfWriter{t.Out}
}

type crlfWriter struct{ out io.Writer }

func (w crlfWriter) Write(p []byte) (int, error) {
	_, err := w.out.Write(bytes.ReplaceAll(p, []byte("\n"), []byte("\r\n")))
	if err != nil {
		return 0, err
	}
	return len(p), nil
}
