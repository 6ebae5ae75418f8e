package editor

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/keymap"
)

func TestVimKeysChooseACompletion(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]string{
		"<ctrl+y>":                 "ax",
		"<ctrl+n><ctrl+y>":         "ay",
		"<ctrl+p><ctrl+y>":         "az",
		"<ctrl+n><ctrl+p><ctrl+y>": "ax",
		"<ctrl+n><ctrl+e><enter>":  "a\n",
	} {
		t.Run(keys, func(t *testing.T) {
			me, _ := openVim(t, "\nax ay az\n")
			me.press("ia<ctrl+n>" + keys).hasCursor(want + "|\nax ay az\n")
			me.shows("INSERT", "!do not have")
		})
	}
}

func TestVimKeysMoveInTheTree(t *testing.T) {
	t.Parallel()
	w := shop(t, "cart/cart.go").keys("<alt+shift+v>vim<enter>:tree<enter>")
	w.keys("hh").shows("▸ cart")
	w.keys("lljjk<enter>").answer().in("cart/cart_test.go", "|test\n")
}

func BenchmarkVimBlockYank(b *testing.B) {
	s := newTestHost(b, lines(64*10_000)).join("a.txt", Options{Keys: keymap.New("vim", nil)})
	for b.Loop() {
		s.press("gg0<ctrl+v>G$y")
	}
}

func BenchmarkKeyInEachKeymap(b *testing.B) {
	text := strings.Repeat("\tif err := f(x, \"text\"); err != nil { // a comment\n", 3000)
	for preset, start := range map[string]string{"default": "", "vim": "i"} {
		b.Run(preset, func(b *testing.B) {
			s := newTestHost(b, text).join("a.go", Options{Keys: keymap.New(preset, nil), Mouse: true})
			s.resize(120, 40)
			s.press(start)
			keys := []tea.Msg{keyMsg("é"), keyMsg("backspace")}
			for i := 0; b.Loop(); i++ {
				s.m.update(keys[i%2])
				s.view = s.m.View()
				s.m.loop.Take()
			}
		})
	}
}
