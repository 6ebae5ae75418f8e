package console

import (
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"

	"tted/internal/service/console/term"
)

func emulate(tb testing.TB, output ...string) *emulator {
	e := newEmulator(1, size{10, 3}, newInput())
	tb.Cleanup(e.close)
	for _, part := range output {
		e.write([]byte(part))
	}
	return e
}

// textOfScreen ends each row with |, or with \ if it wraps.
func textOfScreen(s term.Screen) (text string) {
	for n := s.First; n < s.End(); n++ {
		text += s.Row(n).Text + map[bool]string{false: "|", true: `\`}[s.Row(n).Wraps]
	}
	return text
}

func TestOutputBecomesRows(t *testing.T) {
	for output, want := range map[string]string{
		"a\r\nb\r\nc\r\nd":                       "a|b|c|d|",
		"012345678 abc\r\n0123456789\r\nx":       `012345678 \abc|0123456789|x|`,
		"\x1b]0;title\a\x1b]52;c;eA==\a\x1b[6nx": "x|||",
		"012345678本x":                            `012345678\本x||`,
		"a\r\nb\r\nc\r\nd\x1b[3J":                "b|c|d|",
		"\x1b[8mpin\x1b[m!":                      "   !|||",
		"a\x1b[999999999Z\x1b[999999999I\rb":     "b|||",
	} {
		if got := textOfScreen(emulate(t, output).snapshot()); got != want {
			t.Errorf("%q shows as %q, want %q", output, got, want)
		}
	}
}

func TestStylesAndTheCursorAreInBytes(t *testing.T) {
	s := emulate(t, "日\x1b[1;31mé\x1b[m  ").snapshot()
	for text, style := range s.Rows[0].Spans() {
		if red := (term.Style{Fg: term.Indexed + 1, Attrs: term.Bold}); (style == red) != (text == "é") {
			t.Errorf("%q is %+v", text, style)
		}
	}
	if s.Cursor.At != len("日é  ") {
		t.Errorf("the cursor is at %v", s.Cursor)
	}
}

func TestShrinkingLosesNoText(t *testing.T) {
	e := emulate(t, "abcdefg\r\nh\r\n$ ")
	e.resize(size{4, 2})
	e.write([]byte("x"))
	if got := textOfScreen(e.snapshot()); got != `abcd\efg|h|$ x|` {
		t.Errorf("it shows %q", got)
	}
}

func TestShrinkingKeepsAWideCharacterWhole(t *testing.T) {
	e := emulate(t, "abc本d\r\n")
	e.resize(size{4, 3})
	if got := textOfScreen(e.snapshot()); got != `abc\本d||` {
		t.Errorf("it shows %q", got)
	}
}

func TestHistoryIsBounded(t *testing.T) {
	e := emulate(t)
	for range 30 {
		e.write([]byte(strings.Repeat("y\r\n", 500)))
	}
	if s := e.snapshot(); len(s.History) != term.MaxHistory || s.End() != 15_001 {
		t.Errorf("%d rows of history, to row %d", len(s.History), s.End())
	}
	e.write([]byte("\x1b[?1049h"))
	for range 3 {
		e.write([]byte(strings.Repeat("y\r\n", 600) + "z\r"))
	}
	if s := e.snapshot(); s.End() != 15_001 || s.Rows[0].Text != "y" || s.Rows[2].Text != "z" {
		t.Errorf("the alternate screen is %+v", s.Rows)
	}
}

func TestAPanicInTheEmulatorCostsOnlyTheScreen(t *testing.T) {
	e := emulate(t)
	e.vt.RegisterCsiHandler('m', func(ansi.Params) bool { panic("a fault of the library's") })
	e.write([]byte("\x1b[m"))
	e.write([]byte("next"))
	if got := textOfScreen(e.snapshot()); !strings.HasSuffix(got, "cleared the screen]|next|||") {
		t.Errorf("it shows %q", got)
	}
}

func TestAPasteCannotEndItsBrackets(t *testing.T) {
	e := emulate(t, "\x1b[?2004h")
	e.send(term.Request{Verb: term.Paste, Text: "a\x1b[201~\nb"})
	e.close()
	if got := string(e.input.waiting); got != "\x1b[200~a[201~\rb\x1b[201~" {
		t.Errorf("the program gets %q", got)
	}
}

// FuzzOutput has a program print anything, around a resize.
func FuzzOutput(f *testing.F) {
	f.Add("\x1b[2;3r\x1b[?1049h日本語\x1b7", "\x1b8\x1b[5@é\u0301\x1bP+q\x1b\\", uint8(1), uint8(9))
	f.Fuzz(func(t *testing.T, before, after string, width, height uint8) {
		e := emulate(t, before)
		e.resize(size{int(width), int(height) / 8}.atLeast(smallest))
		e.write([]byte(after))
		change, _ := term.Diff(term.Screen{}, e.snapshot())
		guest, err := new(term.Screen).Apply(change)
		if text := textOfScreen(guest); err != nil || strings.ContainsFunc(text, unicode.IsControl) {
			t.Errorf("a guest gets %q, %v", text, err)
		}
	})
}
