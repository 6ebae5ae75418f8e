package editor

import (
	"errors"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/internal/session"
)

func shop(tb testing.TB, start ...string) *testWorkspace {
	return newTestWorkspace(tb, map[string]string{
		"main.go": "main\n", "cart/cart.go": "one\ntwo\nthree\n", "cart/cart_test.go": "test\n", "long.txt": strings.Repeat("x\n", 99),
	}, start...)
}

// click presses a button on the start of a word on the screen.
func (w *testWorkspace) click(word string, button tea.MouseButton) {
	w.host.tb.Helper()
	for y, row := range strings.Split(w.screen(), "\n") {
		if before, _, ok := strings.Cut(row, word); ok {
			w.send(tea.MouseClickMsg{X: ansi.StringWidth(before), Y: y, Button: button})
			w.send(tea.MouseReleaseMsg{})
			return
		}
	}
	w.host.tb.Fatalf("no %q on\n%s", word, w.screen())
}

func TestAFolderOpensOnThePicker(t *testing.T) {
	w := shop(t)
	w.shows("shop: 4 files", "cart/cart_test.go")
	w.keys("<esc>x").shows("open a file", "no file is open", "!cart/cart_test.go")
	w.keys("<ctrl+o>cart:2:3<enter>").answer().in("cart/cart.go", "one\ntw|o\nthree\n")
}

func TestKeysTypedWhileAFileOpensGoIntoIt(t *testing.T) {
	w := shop(t, "main.go").keys("<ctrl+o>test<enter>a<end>b")
	w.shows("opening cart/cart_test.go")
	w.answer().in("cart/cart_test.go", "atestb|\n")

	w.keys("<ctrl+o>.env<ctrl+t>oops").answer().shows("not shared", "left out: 4 keys")
	w.in("cart/cart_test.go", "atestb|\n")
	w.keys("<alt+,>").in("main.go", "|main\n")
}

func TestThePickerPutsRecentFilesFirstAndShowsWhoIsWhere(t *testing.T) {
	w := shop(t, "main.go")
	w.guest = &Person{Site: 2, Name: "guest", Role: Writer, File: "long.txt"}
	w.keys("<ctrl+o>test<enter>").answer().keys("<ctrl+o>")
	w.shows("› main.go")
	if !slices.ContainsFunc(strings.Split(w.screen(), "\n"), func(row string) bool {
		return slices.Equal(strings.Fields(strings.Trim(row, "│")), []string{"long.txt", "guest"})
	}) {
		t.Errorf("nobody is in long.txt on\n%s", w.screen())
	}
	w.keys("<enter>").in("main.go", "|main\n")
}

func TestANewPathIsOfferedAndAFileRenamed(t *testing.T) {
	w := shop(t, "main.go").keys("<ctrl+o>new/er.go")
	w.shows("Create new/er.go")
	w.keys("<enter>").answer().keys("a").in("new/er.go", "a|")
	w.keys("<alt+R>.txt<enter>").answer().shows("er.go.txt*")
}

func TestEachTabKeepsItsCaretAndUndo(t *testing.T) {
	w := shop(t, "main.go", "cart/cart.go").keys("<end>1<alt+.><down>2")
	w.shows("main.go*", "cart.go*")
	w.keys("<alt+.>").in("main.go", "main1|\n")
	w.keys("<ctrl+z>").in("main.go", "main|\n")
	w.click("cart.go", tea.MouseLeft)
	w.in("cart/cart.go", "one\n2|two\nthree\n")

	w.keys("<alt+q>").shows("Save changes to cart/cart.go?")
	w.keys("n").in("main.go", "main|\n")
	if drop := w.dropped["cart/cart.go"]; !drop.File {
		t.Errorf("closed with %+v", drop)
	}
}

func TestQuittingListsWhatIsUnsaved(t *testing.T) {
	w := shop(t, "main.go", "cart/cart.go", "long.txt").keys("a<alt+.>b<ctrl+q>")
	w.shows("Save changes to cart/cart.go, main.go?")
	if w.keys("y"); w.m.quitting {
		t.Error("quit before the files were saved")
	}
	if w.answer(); !w.m.quitting || w.m.outcome != (Outcome{}) {
		t.Errorf("quitting is %v, with %+v", w.m.quitting, w.m.outcome)
	}
}

func TestAFailedSaveOfAllDoesNotQuit(t *testing.T) {
	w := shop(t, "main.go", "long.txt").keys("a<ctrl+q>y")
	w.events.SavedAll = []error{errors.New("main.go: the disk is full")}
	if w.answer().shows("the disk is full"); w.m.quitting {
		t.Error("it quit")
	}
}

func TestGoingBackRetracesJumps(t *testing.T) {
	w := shop(t, "cart/cart.go").keys("<down><right><ctrl+o>long:50<enter>").answer().keys("<ctrl+end>")
	w.keys("<alt+->").shows("50:1")
	w.keys("<alt+->").in("cart/cart.go", "one\nt|wo\nthree\n")
	w.keys("<alt+->").shows("no jump")

	w.keys("<ctrl+o>main<enter>").answer().keys("<alt+q>")
	w.keys("<alt+->").answer().in("main.go", "|main\n")
}

func TestSplitsShowOneFileOrTwo(t *testing.T) {
	w := shop(t, "cart/cart.go", "main.go").keys("<alt+v><down>X")
	if n := strings.Count(w.screen(), "Xtwo"); n != 2 {
		t.Errorf("the edit shows %d times on\n%s", n, w.screen())
	}
	w.keys("<alt+o>").in("cart/cart.go", "|one\nXtwo\nthree\n")
	w.keys("<alt+h><alt+.>").shows("1 main", "1 one")
	w.click("three", tea.MouseLeft)
	w.in("cart/cart.go", "one\nXtwo\n|three\n")
	w.keys("<alt+0><alt+0>").shows("!│")
	w.click("▌▐", tea.MouseLeft)
	w.shows("│")
}

func TestADividerCanBeDragged(t *testing.T) {
	w := shop(t, "main.go").keys("<alt+v>")
	column := func() int {
		before, _, _ := strings.Cut(strings.Split(w.screen(), "\n")[3], "│")
		return ansi.StringWidth(before)
	}
	w.send(tea.MouseClickMsg{X: column(), Y: 3, Button: tea.MouseLeft})
	w.send(tea.MouseMotionMsg{X: 20, Y: 3, Button: tea.MouseLeft})
	if got := column(); got != 20 {
		t.Errorf("the divider is at %d", got)
	}
}

func TestSplitsFitAnyScreen(t *testing.T) {
	w := shop(t, "main.go", "long.txt").keys("<alt+v><alt+h><alt+.><alt+v>")
	for _, keys := range []string{"", "<ctrl+o>a", "<esc><alt+g>a"} {
		w.keys(keys)
		for width := 1; width < 70; width += 4 {
			for height := 1; height < 16; height++ {
				w.resize(width, height)
				rows := strings.Split(w.screen(), "\n")
				if len(rows) != height || slices.ContainsFunc(rows, func(row string) bool { return ansi.StringWidth(row) > width }) {
					t.Fatalf("at %dx%d:\n%s", width, height, w.screen())
				}
			}
		}
	}
}

func TestASearchShowsHitsAsTheyComeAndStops(t *testing.T) {
	w := shop(t, "main.go").keys("<alt+g>ree<pgup>")
	w.events.Hits = []session.Hit{{Path: "cart/cart.go", Line: 2, Column: 3, Len: 3, Text: "three"}, {Path: "a\x1b]0;", Line: 1, Text: "\x1b[2J"}}
	w.answer().shows("cart/cart.go:2  three", "2 lines in 2 files so far")
	if strings.Contains(w.view.Content, "\x1b]0") || strings.Contains(w.view.Content, "\x1b[2J") {
		t.Errorf("a hit was drawn as escapes: %q", w.view.Content)
	}
	w.keys("<esc>").shows("stopped")
	if want := []session.Query{{}, {Text: "ree"}, {}}; !slices.Equal(w.queries, want) {
		t.Errorf("asked %v", w.queries)
	}
	w.keys("<enter>").answer().in("cart/cart.go", "one\ntwo\nth|ree\n") // the line has moved since
}

func TestJumpAndFollowCrossFiles(t *testing.T) {
	w := shop(t, "main.go")
	w.guest = &Person{Site: 2, Name: "guest", Role: Writer, File: "cart/cart.go", Selection: buffer.Selection{Anchor: 5, Caret: 5}}
	w.answer().keys("<f2>").shows("edit  cart/cart.go")
	w.keys("<esc><alt+j>").answer().in("cart/cart.go", "one\nt|wo\nthree\n")

	w.keys("<f4>")
	w.guest.File = "long.txt"
	w.answer().answer().shows("following guest", "long.txt      3:1")
	w.guest.File, w.guest.Selection = "main.go", buffer.Selection{}
	w.answer().answer().in("main.go", "|main\n")
	w.shows("following guest", "!long.txt") // it was open only to follow
}

func TestALongPathLosesItsStart(t *testing.T) {
	path := strings.Repeat("folder/", 12) + "a.go"
	w := newTestWorkspace(t, map[string]string{path: ""}, path).keys("<ctrl+o>")
	w.shows("…", "folder/a.go", "!……")
}

func TestTheMiddleButtonClosesATab(t *testing.T) {
	w := shop(t, "main.go", "long.txt")
	w.click("long.txt", tea.MouseMiddle)
	w.shows("!long.txt", "1 main")
}
