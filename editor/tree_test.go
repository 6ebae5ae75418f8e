package editor

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/loop"
	"tted/editor/internal/tty"
	"tted/internal/session"
)

func TestTheTreeRevealsTheFileAndStaysBesideTheText(t *testing.T) {
	t.Parallel()
	w := shop(t, "cart/cart.go")
	cursor := w.view.Cursor.Position
	w.keys("<ctrl+b>").shows("▾ cart", "│   cart_test.go", "long.txt", "Ctrl+B hide")
	w.keys("<esc>a").in("cart/cart.go", "a|one\ntwo\nthree\n")
	w.shows("cart_test.go", "Ctrl+S save")
	if got := w.view.Cursor.Position; got.X != cursor.X+24+1 || got.Y != cursor.Y {
		t.Errorf("the cursor went from %v to %v", cursor, got)
	}
	w.click("three", tea.MouseLeft)
	w.in("cart/cart.go", "aone\ntwo\n|three\n")

	w.keys("<ctrl+b><down><enter>").answer().keys("b").in("cart/cart_test.go", "b|test\n")
	w.keys("<ctrl+b><left><left>").shows("▸ cart", "!│   cart.go")
	w.keys("ma<enter>").answer().in("main.go", "|main\n")
	w.keys("<ctrl+b><ctrl+b>").shows("!long.txt")
}

func TestTheTreeWorksByMouse(t *testing.T) {
	t.Parallel()
	w := shop(t, "main.go").keys("<ctrl+b><esc>")
	w.click("▸ cart", tea.MouseLeft)
	w.click("cart_test.go", tea.MouseLeft)
	w.answer().keys("a").in("cart/cart_test.go", "a|test\n")
	w.click("long.txt", tea.MouseRight)
	w.click("Rename or move", tea.MouseLeft)
	w.shows("Rename to: long.txt")
	w.keys("<esc>")

	w.send(tea.MouseClickMsg{X: 23, Y: 5, Button: tea.MouseLeft})
	w.send(tea.MouseMotionMsg{X: 15, Y: 5, Button: tea.MouseLeft})
	w.send(tea.MouseReleaseMsg{})
	w.shows(" shop        × ┃")
	w.click("× ┃", tea.MouseLeft)
	w.shows("!long.txt")
}

func TestTheTreeGivesWayOnANarrowScreen(t *testing.T) {
	t.Parallel()
	w := shop(t, "cart/cart.go")
	w.resize(40, 10)
	w.keys("<ctrl+b>").shows("long.txt", "!three")
	w.keys("<esc>").shows("!long.txt", "three")
	w.keys("<ctrl+b>")
	for _, width := range []int{1, 2, 5, 55, 56, 200} {
		for _, height := range []int{1, 3, 4, 7} {
			w.resize(width, height)
			if err := w.checkFrame(); err != nil {
				t.Errorf("%d by %d: %v", width, height, err)
			}
		}
	}
}

func TestKeysMeantForTheTextDoNothingInTheTree(t *testing.T) {
	t.Parallel()
	w := shop(t, "main.go").keys("<ctrl+b>dry<delete>y<backspace>y")
	w.send(tty.Paste{Text: "y"})
	w.shows("paste was left out")
	w.in("main.go", "|main\n")
	// With Caps Lock on, the key that closes a file is the one that deletes it.
	w.keys("<esc><alt+Q>").shows("Delete main.go?")
	w.keys("a").shows("nothing was deleted")
	w.keys("y").in("main.go", "y|main\n")
}

func TestAMoveOntoAFolderGoesIntoIt(t *testing.T) {
	t.Parallel()
	w := shop(t, "main.go").keys("<alt+R><ctrl+u>cart<enter>").answer()
	w.shows("moved main.go to cart/main.go")
}

// listedWorkspace gives out one list of paths, as a real workspace does.
type listedWorkspace struct {
	*testWorkspace
	paths []string
}

func (w listedWorkspace) Project() session.Project {
	return session.Project{Name: "shop", Paths: w.paths, Listing: 1}
}

// BenchmarkTree has 100,000 paths, of which 20,000 are in the folder that is open.
func BenchmarkTree(b *testing.B) {
	disk := map[string]string{"big/00000.txt": strings.Repeat("some words\n", 100)}
	for i := range 20_000 {
		disk[fmt.Sprintf("big/%05d.txt", i+1)] = ""
		for j := range 4 {
			disk[fmt.Sprintf("src%d/%d/%d.go", j, i%100, i)] = ""
		}
	}
	for _, c := range []struct{ name, before, first, second string }{
		{"closed", "", "a", "backspace"},
		{"open", "<ctrl+b><esc>", "a", "backspace"},
		{"choose", "<ctrl+b>", "down", "up"},
		{"scroll", "<ctrl+b>", "end", "home"},
		{"fold", "<ctrl+b><home>", "left", "right"},
	} {
		b.Run(c.name, func(b *testing.B) {
			w := newTestWorkspace(b, nil)
			w.disk = disk
			listed := listedWorkspace{w, slices.Sorted(maps.Keys(disk))}
			size := Terminal{Size: Size{Width: 120, Height: 40}}
			w.m = newModel(loop.New(b.Context(), nil), listed, []Session{w.file("big/00000.txt")}, Options{}, size, colorprofile.ANSI256)
			w.press(c.before)
			keys := []tea.Msg{keyMsg(c.first), keyMsg(c.second)}
			for i := 0; b.Loop(); i++ {
				w.m.update(keys[i%2])
				w.view = w.m.View()
				w.m.loop.Take()
			}
		})
	}
}
