package ui

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/keys"
	"tted/keymap"
)

// screenOf draws the layers over a body of empty rows. It returns that, an empty status line and the last row.
func screenOf(u *UI, p Painter, height int) ([]string, *tea.Cursor) {
	drawn := u.Draw(p, Area{Height: height, LastRow: height + 1})
	rows := make([]string, height)
	p.Compose(rows, drawn.Popups)
	return append(rows, "", drawn.Last), drawn.Cursor
}

// numbers is a Source of a thousand rows that each have a prefix and their number.
type numbers struct {
	prefix   string
	accepted int
	canceled bool
}

func (n *numbers) Title() string             { return n.prefix + "Numbers" }
func (n *numbers) Len() int                  { return 1000 }
func (n *numbers) Changed(string)            {}
func (n *numbers) Accept(i int)              { n.accepted = i }
func (n *numbers) Cancel()                   { n.canceled = true }
func (n *numbers) Action(keymap.Action) bool { return false }

func (n *numbers) Row(_ Painter, i int) (left, right []Piece) {
	return []Piece{{Text: fmt.Sprint(n.prefix, i)}}, []Piece{{Text: n.prefix}}
}

func click(y int) tea.MouseMsg { return tea.MouseClickMsg{X: 5, Y: y, Button: tea.MouseLeft} }

func TestListInItsBox(t *testing.T) {
	u, source := newTestUI(t), &numbers{}
	list := &List{Label: "Pick", Keys: []KeyHint{{"Enter", "picks"}}, Source: source}
	u.OpenList(list)
	u.Paste("ab")
	list.Choose(500)
	rows, cursor := screenOf(u, painter(20), 6)
	want := []string{
		"┌ Numbers ─────────┐",
		"│ Pick: ab         │",
		"│   498            │",
		"│   499            │",
		"│ › 500            │",
		"└───────── ↓ more ─┘",
		"",
		" Enter picks",
	}
	if got := textOf(rows); !slices.Equal(got, want) || cursor.Position != (tea.Position{X: 10, Y: 1}) {
		t.Errorf("the cursor is at %v on\n%s", cursor.Position, strings.Join(got, "\n"))
	}

	u.Mouse(click(3))
	u.Mouse(click(5))
	if source.accepted != 499 || source.canceled {
		t.Errorf("clicks on a row and on the border gave %+v", source)
	}
	screenOf(u, painter(20), 30)
	u.Mouse(click(0))
	if !source.canceled {
		t.Error("a click above the box did not close it")
	}
}

func TestMenuScrollsToItsChoice(t *testing.T) {
	u, picked := newTestUI(t), ""
	items := []Item{{Label: "Heading"}}
	for _, id := range strings.Fields("a b c d e f g h") {
		items = append(items, Item{ID: id, Label: id, Do: func() { picked = id }})
	}
	u.Open(&Menu{Title: "Menu", Items: func() []Item { return items }})
	shows := func(action keymap.Action, presses int, want string) {
		t.Helper()
		for range presses {
			u.Key(keys.Press{Action: action})
		}
		rows, _ := screenOf(u, painter(20), 6)
		if got := strings.Fields(strings.ReplaceAll(strings.Join(textOf(rows[1:5]), " "), "│", "")); strings.Join(got, " ") != want {
			t.Errorf("the menu shows %q, want %q", got, want)
		}
	}
	shows(keymap.Down, 5, "c d e › f")
	shows(keymap.Up, 1, "c d › e f")
	shows(keymap.Up, 4, "Heading › a b c")
	shows(keymap.Down, 9, "e f g › h")
	shows(keymap.LineStart, 1, "Heading › a b c")
	shows(keymap.LineEnd, 1, "e f g › h")
	shows(keymap.FileStart, 1, "Heading › a b c")
	shows(keymap.FileEnd, 1, "e f g › h")
	u.Mouse(click(2))
	if picked != "f" {
		t.Errorf("a click on f picked %q", picked)
	}
}

func TestALongInviteIsDrawnWithNothingBetweenItsParts(t *testing.T) {
	u, invite := newTestUI(t), strings.Repeat("0123456789", 5)
	u.Open(&Menu{NoMouse: true, Items: func() []Item { return []Item{{Label: "Invite", Below: []string{invite}}} }})
	if rows, _ := screenOf(u, painter(20), 10); !strings.Contains(strings.Join(textOf(rows), ""), invite) {
		t.Errorf("the invite would not copy whole from\n%s", strings.Join(rows, "\n"))
	}
}

func TestPromptRow(t *testing.T) {
	const family = "👩‍👩‍👧"
	for name, c := range map[string]struct {
		text   string
		home   bool
		want   string
		cursor int
	}{
		"empty":             {"", false, " Find: last    note", 7},
		"short":             {"ab", false, " Find: ab      note", 9},
		"no room for note":  {"abcdefghij", false, " Find: abcdefghij", 17},
		"long, at its end":  {"abcdefghijklmnopqrstuvwxyz", false, " Find: opqrstuvwxyz", 19},
		"long, at start":    {"abcdefghijklmnopqrstuvwxyz", true, " Find: abcdefghijklm", 7},
		"controls":          {"\x1b\n\uFFFD", false, " Find: ^[^J\uFFFD   note", 12},
		"a bidi override":   {"\u202E", false, " Find: <U+202E>", 15},
		"six columns, or 2": {family, false, " Find: " + family + "  note", 13},
	} {
		u, prompt := newTestUI(t), &Prompt{Label: "Find", Placeholder: "last", Hint: "note"}
		u.Ask(prompt)
		prompt.Set(c.text)
		if c.home {
			u.Key(keys.Press{Key: tea.KeyPressMsg{Code: tea.KeyHome}})
		}
		rows, cursor := screenOf(u, painter(20), 1)
		if got := textOf(rows)[2]; got != c.want || cursor.X != c.cursor || prompt.Value() != c.text {
			t.Errorf("%s: got %q with the cursor at %d, want %q and %d", name, got, cursor.X, c.want, c.cursor)
		}
	}
}

// The text has escapes, and graphemes whose width the terminal and Lip Gloss disagree on.
func TestDialogsFitEveryScreenAndDrawNoEscapes(t *testing.T) {
	const text = "\x1b]0;x\a\x1b[5m日本👩‍👩‍👧❤️\u202E\n"
	items := func() []Item { return []Item{{Label: text, Detail: text, Below: []string{text + text}, Do: func() {}}} }
	for name, open := range map[string]func(*UI){
		"list": func(u *UI) {
			u.OpenList(&List{Label: text, Keys: []KeyHint{{text, text}}, Source: &numbers{prefix: text}})
		},
		"menu":     func(u *UI) { u.Open(&Menu{Title: text, Items: items}) },
		"open":     func(u *UI) { u.Open(&Menu{Title: text, Items: items, NoMouse: true}) },
		"filtered": func(u *UI) { u.Open(&Menu{Title: text, Items: items, Filtered: true, Full: true}) },
		"prompt":   func(u *UI) { u.Ask(&Prompt{Label: text, Hint: text}) },
		"question": func(u *UI) { u.Confirm(text, text, func() {}) },
	} {
		u, p := newTestUI(t), painter(0)
		p.Theme = NewTheme("", colorprofile.ANSI256, true)
		open(u)
		u.Paste(text + text)
		for p.Width = 1; p.Width < 64; p.Width++ {
			for _, height := range []int{0, 1, 5, 6, 9} {
				rows, _ := screenOf(u, p, height)
				for _, row := range rows {
					if ansi.StringWidthWc(row) > p.Width || strings.ContainsAny(row, "\a\n\u202E") || strings.Contains(row, "\x1b[5m") {
						t.Fatalf("%s in %dx%d has the row %q", name, p.Width, height, row)
					}
				}
			}
		}
	}
}

func TestABoxStaysStraightAroundAnyText(t *testing.T) {
	for _, row := range painter(12).Box([]string{"a", "日本", "👩‍👩‍👧", "❤️❤️", "much too long for it"}) {
		if width := ansi.StringWidthWc(row); width != 12 {
			t.Errorf("%q is %d columns wide", row, width)
		}
	}
}
