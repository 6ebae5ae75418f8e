package tty

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"

	"tted/internal/testkit"
)

// still is a model that draws one frame, and quits.
type still tea.View

func (s still) Init() tea.Cmd                       { return tea.Quit }
func (s still) Update(tea.Msg) (tea.Model, tea.Cmd) { return s, nil }
func (s still) View() tea.View                      { return tea.View(s) }

// output returns all that a run writes to a stream for a frame.
func output(t *testing.T, frame tea.View) string {
	t.Helper()
	frame.AltScreen = true
	var out bytes.Buffer
	terminal := Terminal{In: strings.NewReader(""), Out: &out, Size: Size{20, 5}}
	err := Run(t.Context(), terminal, func(context.Context, colorprofile.Profile) tea.Model { return still(frame) })
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// emulate returns a terminal that has been sent some output. Its replies are dropped.
func emulate(t *testing.T, output string) *vt.Emulator {
	terminal := vt.NewEmulator(20, 5)
	go func() { _, _ = io.Copy(io.Discard, terminal) }()
	t.Cleanup(func() { _ = terminal.InputPipe().(io.Closer).Close() })
	_, _ = terminal.WriteString(output)
	return terminal
}

func TestRowsStartAtTheMarginOnAStream(t *testing.T) {
	const rows = "one\ntwo\nthree"
	drawn, _, _ := strings.Cut(output(t, tea.View{Content: rows}), "\x1b[?1049l")
	if got := strings.TrimSpace(emulate(t, drawn).String()); got != rows {
		t.Errorf("%q shows as\n%s", drawn, got)
	}
}

// Bubble Tea may reach the next row's text by a line feed alone.
func TestIndentedRowsKeepTheirColumnsOnAStream(t *testing.T) {
	const rows = "      a\n       b\n        c"
	drawn, _, _ := strings.Cut(output(t, tea.View{Content: rows}), "\x1b[?1049l")
	if got := strings.TrimRight(emulate(t, drawn).String(), " \n"); got != rows {
		t.Errorf("%q shows as\n%s", drawn, got)
	}
}

func TestTheUsersCursorShapeIsKept(t *testing.T) {
	styles := regexp.MustCompile(`\x1b\[\d* q`)
	for shape, want := range map[tea.CursorShape][]string{
		tea.CursorBlock:     nil,
		tea.CursorUnderline: {"\x1b[3 q", "\x1b[0 q"},
	} {
		cursor := tea.NewCursor(0, 0)
		cursor.Shape = shape
		if got := styles.FindAllString(output(t, tea.View{Content: "text", Cursor: cursor}), -1); !slices.Equal(got, want) {
			t.Errorf("shape %d sets %q, want %q", shape, got, want)
		}
	}
}

func TestPrintShowsAFullFrame(t *testing.T) {
	var rows []string
	for y := range 5 {
		rows = append(rows, strings.Repeat(fmt.Sprint(y), 20))
	}
	frame := tea.View{Content: strings.Join(rows, "\n"), Cursor: tea.NewCursor(3, 1)}
	var out bytes.Buffer
	Print(Terminal{Out: &out}, frame)
	terminal := emulate(t, "old text"+out.String())
	if terminal.String() != frame.Content || terminal.CursorPosition() != uv.Pos(3, 1) {
		t.Errorf("the cursor is at %v on\n%s", terminal.CursorPosition(), terminal)
	}
}

func TestAnEnteredScreenIsLeftWhenTheModelCannotStart(t *testing.T) {
	var out bytes.Buffer
	err := Run(t.Context(), Terminal{Out: &out, Entered: true}, func(context.Context, colorprofile.Profile) tea.Model { panic("boom") })
	if err == nil || !strings.Contains(out.String(), "\x1b[?1049l") {
		t.Errorf("got %v after %q", err, &out)
	}
}

func TestALocalTerminalGetsAFrameBeforeBubbleTeaDraws(t *testing.T) {
	in, keys, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	defer keys.Close()
	out := testkit.Must(os.Create(filepath.Join(t.TempDir(), "out")))
	defer out.Close()
	err = Run(t.Context(), Terminal{In: in, Out: out, Size: Size{20, 5}}, func(context.Context, colorprofile.Profile) tea.Model {
		return still{Content: "text", AltScreen: true}
	})
	order := regexp.MustCompile(`(?s)\x1b\[\?1049h.*text.*\x1b8.*\x1b\[\?1049h.*text.*\x1b\[\?1049l`)
	if written := testkit.Must(os.ReadFile(out.Name())); err != nil || !order.Match(written) {
		t.Errorf("got %v after %q", err, written)
	}
}
