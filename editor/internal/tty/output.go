package tty

import (
	"bytes"
	"io"
	"os"
	"runtime"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// Print prints one frame on a terminal where no program runs yet.
func Print(t Terminal, frame tea.View) {
	out := colorprofile.Writer{Forward: t.Out, Profile: ProfileOf(t)}
	_, _ = out.WriteString(frameText(frame)) // If the terminal is gone, the program that follows says so.
}

// printFirst prints a program's first frame, which Bubble Tea draws only a frame's time
// later. Bubble Tea then enters the alternate screen again, which in some terminals
// saves the cursor again. So the cursor goes back to where the shell left it.
func printFirst(w io.Writer, profile colorprofile.Profile, frame tea.View) {
	text := ansi.SetModeAltScreenSaveCursor + ansi.HideCursor + frameText(frame) + ansi.RestoreCursor
	out := colorprofile.Writer{Forward: w, Profile: profile}
	_, _ = out.WriteString(text) // If the terminal is gone, Bubble Tea says so.
}

// frameText returns the output that replaces the screen with a frame.
func frameText(frame tea.View) string {
	text := ansi.CursorHomePosition + ansi.EraseEntireScreen + ansi.ResetModeAutoWrap
	text += strings.ReplaceAll(frame.Content, "\n", "\r\n") + ansi.ResetStyle + ansi.SetModeAutoWrap
	if c := frame.Cursor; c != nil {
		text += ansi.CursorPosition(c.X+1, c.Y+1)
	}
	return text
}

// outputOf returns what Bubble Tea is to write to. Unless it has put a terminal in raw
// mode itself, it counts on a terminal driver to turn LF into CR LF, and a stream has none.
// On Windows it never does: there it counts on LF to keep the column.
func outputOf(t Terminal) io.Writer {
	if _, isFile := t.Out.(*os.File); isFile || runtime.GOOS == "windows" {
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
