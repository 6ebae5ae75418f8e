package editor

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/tty"
	"tted/keymap"
	"tted/ttf"
)

var seeds = flag.Int("seeds", 12, "how many random runs to make")

var oddments = []string{"a", "b", " ", "(", "}", "\"", "/*", "*/", "日本", "e\u0301", "\u0301", "👩‍👩‍👧", "🇫🇷", "❤️", "\t", "\x1b[2J", "\u202E", "\n", "\n", "\xff", "word "}

func randomText(r *rand.Rand, pieces int) (text string) {
	for range pieces {
		text += oddments[r.IntN(len(oddments))]
	}
	return text
}

func randomMsgs(r *rand.Rand, bindings []keymap.Binding) (msgs []tea.Msg) {
	mouse := tea.Mouse{X: r.IntN(70), Y: r.IntN(16), Button: tea.MouseLeft}
	switch n := r.IntN(100); {
	case n < 45:
		if b := bindings[r.IntN(len(bindings))]; b.Action != keymap.Quit && b.Action != keymap.CloseFile {
			msgs = append(msgs, keyMsg(b.Keys[0]))
		}
	case n < 62:
		msgs = append(msgs, keyMsg(strings.Fields("a b y n . * ) 1 日 space enter enter")[r.IntN(12)]))
	case n < 68:
		msgs = append(msgs, keyMsg("esc"))
	case n < 74:
		msgs = append(msgs, tty.Paste{Text: randomText(r, r.IntN(60))})
	case n < 82:
		msgs = append(msgs, []tea.Msg{
			tea.MouseClickMsg(mouse), tea.MouseMotionMsg(mouse), tea.MouseReleaseMsg(mouse),
			tea.MouseWheelMsg{Button: tea.MouseWheelUp + tea.MouseButton(r.IntN(4))},
		}[r.IntN(4)])
	case n < 86:
		msgs = append(msgs, tea.WindowSizeMsg{Width: 1 + r.IntN(1+r.IntN(120)), Height: 1 + r.IntN(1+r.IntN(30))})
	default:
		msgs = append(msgs, pollMsg{})
	}
	return msgs
}

func (s *testEditor) checkFrame() error {
	size, rows := Size{Width: s.m.paint.Width, Height: s.m.height}, strings.Split(s.screen(), "\n")
	if len(rows) != size.Height {
		return fmt.Errorf("%d rows in %v", len(rows), size)
	}
	for _, row := range rows {
		if ansi.StringWidthWc(row) > size.Width || strings.ContainsAny(row, "\x1b\t\r\u202E") {
			return fmt.Errorf("row %q in %v", row, size)
		}
	}
	switch c := s.view.Cursor; {
	case c == nil && s.m.UI.Dialog() == nil && !s.m.pane().View().Detached():
		return fmt.Errorf("no caret in %v", size)
	case c != nil && (c.X < 0 || c.X >= size.Width || c.Y < 0 || c.Y >= size.Height):
		return fmt.Errorf("a caret at %v in %v", c.Position, size)
	}
	return nil
}

// checkRowCache draws the screen with a theme that no row has been drawn with.
func (s *testEditor) checkRowCache() error {
	s.m.paint.Theme = new(*s.m.paint.Theme)
	if afresh := s.m.View().Content; afresh != s.view.Content {
		return fmt.Errorf("drawn afresh, it is\n%s", ansi.Strip(afresh))
	}
	return nil
}

func TestRandomUse(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { // -run with this name replays it
			r := rand.New(rand.NewPCG(seed, 0))
			host := newTestHost(t, string(ttf.FromUTF8([]byte(randomText(r, 200)))))
			for _, file := range []string{"a.go", "a.txt", "a.txt"} {
				host.join(file, Options{Wrap: r.IntN(2) == 0})
			}
			for step := range 600 {
				s := host.editors[r.IntN(3)]
				for _, msg := range randomMsgs(r, s.m.opts.Keys.Bindings()) {
					s.send(msg)
					err := s.checkFrame()
					if err == nil && step%3 == 0 {
						err = s.checkRowCache()
					}
					if err != nil {
						t.Fatalf("step %d, %v: %v\n%s", step, msg, err, s.screen())
					}
				}
			}
			for _, s := range host.editors {
				s.Hold(false)
			}
			host.sync()
			for _, s := range host.editors {
				if s.text.Checksum() != host.editors[0].text.Checksum() || !ttf.Valid(s.text.String()) {
					t.Fatalf("copies differ: %q and %q", s.text, host.editors[0].text)
				}
			}
		})
	}
}
