package editor

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/tty"
	"tted/keymap"
)

// openVim starts an editor with vim keys, and a partner with the default keys.
func openVim(t *testing.T, text string, bindings ...keymap.ModeBinding) (me, partner *testEditor) {
	host := newTestHost(t, text)
	me = host.join("a.go", Options{Keys: keymap.New("vim", nil), ModeBindings: &bindings, Mouse: true, AutoClose: true})
	partner = host.join("a.go", Options{})
	host.sync()
	return me, partner
}

// hasCursor checks the text, in which | comes before the character under the cursor.
func (s *testEditor) hasCursor(want string) {
	s.host.tb.Helper()
	at := s.m.pane().Cursor()
	if got := s.text.Slice(0, at) + "|" + s.text.Slice(at, s.text.Len()); got != want {
		s.host.tb.Errorf("text is %q, want %q", got, want)
	}
}

func TestVimCommandsInTheEditor(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, keys, want string }{
		{"a b\n", "cwone two<enter>three<esc>u", "|a b\n"},
		{"\t\n", "ox<esc>", "\t\n\t|x\n"},
		{"ab\n", "lmaIxy<esc>`a", "x|yab\n"},
		{"a b c\n", "dwdwu", "|b c\n"},
		{"ab\n", "xAxy<backspace><esc>2u", "|ab\n"},
		{"ab\n", "Axyz<backspace><esc>u<ctrl+r>", "ab|xy\n"},
		{"a b c\n", "dwdw2u<ctrl+r>", "|b c\n"},
		{"f\n", "A(x<esc>", "f(|x)\n"},
		{"a\nb\nc\n", "gcj", "|// a\n// b\nc\n"},
		{"a\nb\n", "gcju", "|a\nb\n"},
		{"a\nb\n", "<ctrl+v>jI-<esc>", "|-a\n-b\n"},
		{"a\nb\n", "<alt+shift+down>xy<esc>", "xya\nx|yb\n"},
		{"a\nb\nc\n", "G<ctrl+o>", "|a\nb\nc\n"},
		{"a\nb\nc\n", "G<ctrl+o><tab>", "a\nb\n|c\n"},
		{"a\nb\nc\n", ":2<enter>:delete-lines<enter>:nonsense<enter>", "a\n|c\n"},
		{"a\nb\nc\n", "qqA!<esc>jq2@q", "a!\nb!\nc|!\n"},
		{"apple\n\n", "jia<ctrl+n> <esc>.", "apple\nappleapple|  \n"},
		{"a\nb\n", "<ctrl+w>vj<ctrl+w>hx", "|\nb\n"},
	} {
		t.Run(c.keys, func(t *testing.T) {
			me, _ := openVim(t, c.text)
			me.press(c.keys).hasCursor(c.want)
		})
	}
}

func TestVimSurvivesAPartnersEdit(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ before, partner, after, want string }{
		"a mark":             {"wma0", "X ", "`a", "X one |two three\n"},
		"a selection":        {"wve", "X ", "d", "X one | three\n"},
		"a pending operator": {"d", "X ", "w", "X |two three\n"},
		"a repeat":           {"cwnew<esc>w", "X ", ".", "X new ne|w three\n"},
		"an insert":          {"wia", "X ", "b<esc>u", "X one |two three\n"},
		"the last character": {"$", "<end><backspace>", "", "one two thr|e\n"},
	} {
		t.Run(name, func(t *testing.T) {
			me, partner := openVim(t, "one two three\n")
			me.press(c.before).host.sync()
			partner.press(c.partner).host.sync()
			me.press(c.after).hasCursor(c.want)
		})
	}
}

func TestVimShowsItsMode(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one two\n")
	for _, c := range []struct {
		keys, shown string
		shape       tea.CursorShape
	}{
		{"", "NORMAL", tea.CursorBlock}, {"2d", "2d", tea.CursorUnderline}, {"<esc>i", "INSERT", tea.CursorBar},
		{"<esc>R", "REPLACE", tea.CursorUnderline}, {"<esc>qa", "recording @a", tea.CursorBlock}, {"qve", "VISUAL", tea.CursorBlock},
	} {
		me.press(c.keys).shows(c.shown)
		if cursor := me.view.Cursor; cursor.Shape != c.shape || cursor.Blink {
			t.Errorf("after %q the cursor is %+v", c.keys, cursor)
		}
	}
	if got := me.pointed; got.Anchor != 0 || got.Caret != 3 {
		t.Errorf("partners see the selection %v", got)
	}
}

func TestVimSelectsWithTheMouse(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one two\n")
	x := me.view.Cursor.X
	me.send(tea.MouseClickMsg{X: x + 30, Button: tea.MouseLeft})
	me.hasCursor("one tw|o\n")
	me.send(tea.MouseClickMsg{X: x, Button: tea.MouseLeft})
	me.send(tea.MouseMotionMsg{X: x + 4, Button: tea.MouseLeft})
	me.shows("VISUAL")
	me.press("d").hasCursor("|two\n")
}

func TestVimTellsAPasteFromKeys(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "a\nb\n")
	me.send(tty.Paste{Text: "dd"})
	me.send(tty.Burst("jddA and a long line of typed text, all at once"))
	me.press("<esc>").hasCursor("dda and a long line of typed text, all at onc|e\n")
	me.press("uuu").hasCursor("|a\nb\n")
}

func TestVimEscClosesThePopupAndTheInsert(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "apple apricot\n")
	me.press("oa<ctrl+n><esc>").shows("NORMAL")
	if strings.Count(me.screen(), "apricot") != 1 {
		t.Errorf("the popup stays on\n%s", me.screen())
	}
}

func TestVimScrolls(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, strings.Repeat("x\n", 100))
	me.press("<ctrl+d>").shows(" 6:1")
	me.press("L").shows(" 15:1")
	me.press("zt<ctrl+f>").shows(" 23:1")
	me.press("<ctrl+u>").shows(" 18:1")
}

func TestVimBindings(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "a\n",
		keymap.ModeBinding{Mode: "insert", Keys: "jk", To: "<Esc>"},
		keymap.ModeBinding{Mode: "normal", Keys: "<Space>d", Action: keymap.Duplicate},
		keymap.ModeBinding{Mode: "normal", Keys: "Q", To: ":1<CR>0x"})
	me.press("Ajjxjk").hasCursor("ajj|x\n")
	me.press(" dQ").hasCursor("|jjx\najjx\n")
	me.press("ij")
	me.send(tty.Paste{Text: "k"})
	me.hasCursor("jk|jjx\najjx\n")

	me.m.update(keyMsg("j"))
	_, timers := me.m.loop.Take()
	for _, timer := range timers {
		me.send(timer.Run())
	}
	me.hasCursor("jkj|jjx\najjx\n")
}

func TestVimRefusesABadBinding(t *testing.T) {
	t.Parallel()
	for want, binding := range map[string]keymap.ModeBinding{
		"<Escc>":    {Mode: "insert", Keys: "jk", To: "<Escc>"},
		`"opne"`:    {Mode: "normal", Keys: "Q", Action: "opne"},
		"needs a":   {Mode: "normal", To: "x"},
		"bound to ": {Mode: "visual", Keys: "x"},
	} {
		me, _ := openVim(t, "a\n", binding)
		me.shows("vim."+binding.Mode, want)
	}
}

func TestVimKeysWaitInOrder(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "a\n")
	wait := me.m.UI.TypeAhead().Await("opening b")
	me.press("ix<esc>lx").hasCursor("|a\n")
	wait.End(true)
	me.send(pollMsg{})
	me.hasCursor("|x\n")
}

func TestVimYanksToTheClipboard(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one two\n")
	me.press(`"+yiw`)
	if got := me.m.UI.TakeCopy(); got != "one" {
		t.Errorf("the terminal gets %q", got)
	}
}

func TestVimKeysEndWithTheKeymap(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one\n")
	me.press("vl<ctrl+p>keymap<enter>default<enter>x").shows("!VISUAL", "!NORMAL")
	me.hasCursor("ox|ne\n")
}

func TestVimSavesBeforeItQuits(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one\n")
	me.press("x:wq<enter>")
	if len(me.saves) != 1 || me.m.quitting {
		t.Errorf("before the save's result there are %d saves, and quitting is %t", len(me.saves), me.m.quitting)
	}
}
