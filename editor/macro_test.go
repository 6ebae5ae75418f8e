package editor

import (
	"strings"
	"testing"

	"tted/editor/internal/tty"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

func TestAMacroStopsAtTheFirstStepThatFails(t *testing.T) {
	long := strings.Repeat("a long file is searched on another goroutine\n", 7000)
	for _, c := range []struct{ text, keys, want, why string }{
		{"TODO\nkeep\n", "<ctrl+f>TODO<enter><alt+k>", "keep\n", "no match"},
		{long + "TODO\nkeep\n", "<ctrl+f>TODO<enter><alt+k>", long + "keep\n", "no match"},
		{"a\nb", "<down>!", "a\n!b", "no further"},
		{"a", "<right>!", "a!", "no further"},
		{"a|", "<backspace><delete>", "", "no further"},
		{"a a", "<ctrl+r>a<enter>b<enter>a", "b b", "no match"},
		{"a a a", "<ctrl+r>a<enter>b<enter>yy<esc>", "b b b", "nothing asks"},
		{"a", "<ctrl+g>x<enter>!", "!a", "not a line"},
	} {
		s := open(t, "a.txt", c.text)
		s.resize(100, 12)
		s.press("<ctrl+u>"+c.keys+"<ctrl+u><alt+y>").shows("the macro stopped", c.why)
		if got := s.text.String(); got != c.want {
			t.Errorf("%s leaves %.40q, want %.40q", c.keys, got, c.want)
		}
	}
}

func TestPromptsHaveAHistory(t *testing.T) {
	s := open(t, "a.txt", "|a b c").press("<ctrl+r>a<enter>x<enter>a<ctrl+r>b<enter>y<enter>a")
	s.press("<ctrl+r>c<up>").shows("Replace: b")
	s.press("<up>").shows("Replace: a")
	s.press("<down><down><enter>").shows("Replace c with: y")
	s.press("<up><enter>a")
	if got := s.text.String(); got != "x y x" {
		t.Errorf("the text is %q", got)
	}
}

// slowRows is a list whose rows come when the test says so.
type slowRows struct {
	ui      *ui.UI
	rows    int
	pending bool
	chosen  int
}

func (*slowRows) Title() string                                { return "" }
func (r *slowRows) Len() int                                   { return r.rows }
func (*slowRows) Row(ui.Painter, int) (left, right []ui.Piece) { return nil, nil }
func (r *slowRows) Changed(string)                             { r.pending = true }
func (r *slowRows) Pending(int) bool                           { return r.pending }
func (r *slowRows) Cancel()                                    { r.ui.Show(nil) }
func (*slowRows) Action(keymap.Action) bool                    { return false }

func (r *slowRows) Accept(i int) {
	if i < r.rows {
		r.chosen = i
		r.ui.Show(nil)
	}
}

func TestKeysWaitForTheRowsOfAList(t *testing.T) {
	for _, c := range []struct {
		rows, chosen int
		want, shown  string
	}{{3, 1, "abc|", "!left out"}, {0, 0, "|", "left out"}} {
		s := open(t, "a.txt", "|")
		source := &slowRows{ui: s.m.UI, rows: c.rows}
		s.m.UI.OpenList(&ui.List{Source: source})
		s.press("word<down>").send(tty.Burst("\rab"))
		s.press("c").has("|")
		source.pending = false
		s.send(pollMsg{})
		s.has(c.want)
		s.shows(c.shown)
		if source.chosen != c.chosen {
			t.Errorf("row %d was taken, want %d", source.chosen, c.chosen)
		}
	}
}

func TestAMacroWaitsForAProjectSearch(t *testing.T) {
	w := shop(t, "main.go")
	find := func(hits ...session.Hit) {
		w.events.Hits, w.events.SearchEnded = hits, true
		w.answer().answer()
	}
	w.keys("<ctrl+u><alt+g>test<enter><end>!<ctrl+u>")
	find(session.Hit{Path: "cart/cart_test.go", Line: 1, Column: 1, Len: 4, Text: "test"})
	w.in("cart/cart_test.go", "test!|\n")
	w.keys("<alt+y>?")
	find(session.Hit{Path: "main.go", Line: 1, Column: 1, Len: 4, Text: "main"})
	w.in("main.go", "main!?|\n")
	w.keys("<alt+y>")
	find()
	w.in("main.go", "main!?|\n")
	w.shows("the macro stopped")
	w.keys("<alt+y>")
	find(session.Hit{Path: ".hidden", Line: 1, Column: 1, Len: 4, Text: "test"})
	w.in("main.go", "main!?|\n")
	w.shows("the macro stopped")
}
