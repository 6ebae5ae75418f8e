package editor

import (
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/loop"
	"tted/editor/internal/tty"
	"tted/internal/service/console/term"
	"tted/keymap"
)

// prints gives a screen some rows, of which the last three are on it.
func (w *testWorkspace) prints(which term.Which, text string) *term.Screen {
	var rows []term.Row
	for line := range strings.SplitSeq(text, "\n") {
		line, wraps := strings.CutSuffix(line, `\`)
		rows = append(rows, term.Row{Text: line, Wraps: wraps})
	}
	top := max(len(rows)-3, 0)
	w.console.Screens[which] = term.Screen{Frame: term.Frame{Serial: 1, Cursor: term.Position{Row: len(rows) - 1}}, History: rows[:top], Rows: rows[top:]}
	return &w.console.Screens[which]
}

func (w *testWorkspace) ordered(want ...term.Request) {
	w.host.tb.Helper()
	if !slices.Equal(w.sent, want) {
		w.host.tb.Errorf("ordered %+v, want %+v", w.sent, want)
	}
	w.sent = nil
}

func TestTheHostIsWarnedWhereTheCommandIsSet(t *testing.T) {
	w := shop(t, "main.go").keys("<f9>make<enter>")
	w.shows("can run anything as you")
	w.ordered()
	w.keys("m").ordered(term.Request{Verb: term.SetCommand, Text: "make", On: true}, term.Request{Verb: term.Start})
}

func TestARunByAnotherLeavesTheViewAndTheKeys(t *testing.T) {
	w := shop(t, "main.go")
	w.console.Command, w.console.Run = "make", term.Run{Serial: 1, Phase: term.Running, By: "guest"}
	w.prints(term.Output, "compiling")
	w.answer().keys("a").in("main.go", "a|main\n")
	w.shows("running (guest)", "!compiling")
	w.keys("<f9>").shows("still going")
	w.keys("wb").in("main.go", "ab|main\n")
	w.console.Run.Phase, w.console.Run.Why = term.Failed, "exit status 2"
	w.answer().shows("failed (guest)", "failed: exit status 2 · make", "compiling")
	w.keys("<esc>").shows("!compiling")
	w.ordered()
}

func TestAPlaceOpensByKeyAndByClick(t *testing.T) {
	w := shop(t, "main.go")
	w.console.Run = term.Run{Serial: 1, Phase: term.Failed}
	link := term.Link{From: term.Position{Row: 1, At: 3}, To: term.Position{Row: 1, At: 12}}
	w.prints(term.Output, "first\nat cart.go:2\nlast").Links = []term.Link{link}
	w.answer().keys("<f10>X").ordered(term.Request{Verb: term.Locate, Spot: term.Position{Row: -1}, By: 1})
	w.events.Answers = []term.Answer{{Verb: term.Locate, Path: "cart/cart.go", Line: 2, Column: 2, Link: link, Nth: 1, Of: 1}}
	w.answer().answer().in("cart/cart.go", "one\ntX|wo\nthree\n")
	w.click("go:2", tea.MouseLeft)
	w.ordered(term.Request{Verb: term.Locate, Spot: link.From})
}

func TestTheShellGetsTheKeysUntilF8(t *testing.T) {
	w := shop(t, "main.go").keys("<f8>")
	w.shows("everyone here can see")
	w.keys("é<ctrl+q><esc><alt+b><up>").send(tty.Burst("ls -l\r"))
	w.ordered(
		term.Request{Verb: term.StartShell}, term.Request{Verb: term.Type, Text: "é"}, term.Request{Verb: term.Type, Key: 'q', Mod: 4},
		term.Request{Verb: term.Type, Key: tea.KeyEscape}, term.Request{Verb: term.Type, Text: "\x1bb"}, term.Request{Verb: term.Type, Key: tea.KeyUp},
		term.Request{Verb: term.Type, Text: "ls -l\r"},
	)
	w.keys("<f8>a").in("main.go", "a|main\n")
}

func TestTheShellCanBeLeftHoweverKeysAreBound(t *testing.T) {
	for key, out := range map[string]string{"": "F8", "ctrl+k t": "F8", "f7": "F7"} {
		w, bound := shop(t), map[string]string{"f8": "save"}
		if key != "" {
			bound[key] = "terminal"
		}
		opts := Options{Keys: keymap.New("default", bound)}
		w.m = newModel(loop.New(t.Context(), nil), w, []Session{w.file("main.go")}, opts, Terminal{Size: Size{Width: 70, Height: 16}}, colorprofile.ANSI256)
		w.send(startMsg{})
		w.keys("<ctrl+p>shared terminal<enter>x").shows(out + " back to the text")
		w.keys("<"+strings.ToLower(out)+">a").in("main.go", "a|main\n")
	}
}

func TestAGrantAndARunShowOnANarrowStatusLine(t *testing.T) {
	w := shop(t, "cart/cart_test.go")
	w.console.Shell, w.console.Typists = true, append(w.console.Typists, 1)
	w.console.Run = term.Run{Serial: 1, Phase: term.Running, By: "guest"}
	w.answer().keys("<f8>").shows("terminal: host may type", "running (guest)")
	w.keys("<f8>").resize(50, 16)
	w.shows("terminal: host may type")
}

func TestKeysForTheShellNeverReachTheText(t *testing.T) {
	w := shop(t, "main.go")
	w.role = Writer
	w.keys("<f8>").shows("only the host can start")
	w.console.Shell, w.console.Typists = true, append(w.console.Typists, 1)
	w.answer().keys("<f8>r").shows("host may type")
	w.console.Typists = nil
	w.answer().keys("m<backspace><enter><ctrl+k>").send(tty.Paste{Text: "x"})
	w.shows("only watch")
	w.in("main.go", "|main\n")
	w.ordered(term.Request{Verb: term.Type, Text: "r"})
}

func TestEachScrollsBackAndCopies(t *testing.T) {
	w := shop(t, "main.go")
	w.console.Shell = true
	w.prints(term.Shell, "wrapped \\\nline\n"+strings.Repeat("more\n", 20)+"$")
	w.answer().keys("<f8>").shows("!wrapped")
	w.keys("<shift+pgup><ctrl+home><right><shift+down><shift+end><ctrl+c>").shows("wrapped", "↑ Terminal")
	if got := w.m.UI.Clip().Text; got != "rapped line" {
		t.Errorf("copied %q", got)
	}
	w.keys("x").shows("!wrapped")
	w.ordered(term.Request{Verb: term.StartShell}, term.Request{Verb: term.Type, Text: "x"})
}

// FuzzPanel draws any row that a host may send, at any size, and moves about in it.
func FuzzPanel(f *testing.F) {
	f.Add("a\x1b]52;c;x\a\xc2\x9b日本\t"+strings.Repeat("wide ", 30), term.AppendStyle(nil, 11, term.Style{Fg: term.RGB + 9}), uint8(30), uint8(9))
	f.Add("日", []byte{}, uint8(1), uint8(1))
	f.Fuzz(func(t *testing.T, text string, styles []byte, width, height uint8) {
		w := shop(t, "main.go")
		w.console.Run = term.Run{Serial: 1, Phase: term.Failed, By: text, Why: text}
		screen := w.prints(term.Output, "a\nb")
		screen.Rows[0], screen.Cursor.At = term.Row{Text: text, Styles: styles}, int(width)
		screen.Links = []term.Link{{From: term.Position{At: int(height)}, To: term.Position{Row: 9}}}
		w.resize(int(width), int(height))
		for key := range strings.FieldsSeq("<alt+9> <left> <shift+up> <shift+right> <pgup> <shift+left> <ctrl+c> <shift+f8>") {
			if err := w.keys(key).checkFrame(); err != nil && !strings.Contains(err.Error(), "no caret") {
				t.Fatal(err)
			}
			if plain := ansi.Strip(w.view.Content); strings.Contains(w.view.Content, "\x1b]") || strings.ContainsAny(plain, "\a\u009b") {
				t.Fatalf("it draws %q", w.view.Content)
			}
		}
	})
}
