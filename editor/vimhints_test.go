package editor

import "testing"

// vimShop is shop with vim keys.
func vimShop(t *testing.T, start ...string) *testWorkspace {
	return shop(t, start...).keys("<alt+shift+v>vim<enter>")
}

func TestVimCommandsInTheTreeActOnTheChosenRow(t *testing.T) {
	t.Parallel()
	w := vimShop(t, "main.go")
	w.keys(":tree<enter>k").shows(":rename move")
	w.keys(":rename<enter>").shows("Rename to: long.txt")
	w.keys("<esc>:<esc>").shows(":tree hide")
	w.keys(":tree<enter>").shows("!long.txt")
	w.keys("A<ctrl+p>file tree<enter>:tree<enter>").shows("!long.txt", "NORMAL")
	w.keys(":tree<enter>:e long.txt<enter>").answer().shows("!:tree hide")
	w.keys(":tree<enter><ctrl+w>l").shows("!:tree hide", "!<C-w>")
	if got := w.files["main.go"].text.String(); got != "main\n" {
		t.Errorf("the text became %q", got)
	}
}

func TestVimHintsInDialogsNameKeysThatWorkThere(t *testing.T) {
	t.Parallel()
	w := vimShop(t, "main.go")
	w.resize(100, 20)
	w.keys(":open<enter>mai").shows("Ctrl+T new file")
	w.keys("<ctrl+t>").answer().in("mai", "|")
	w.keys(":find<enter><ctrl+r>").shows("Ctrl+R regex ON")
	w.keys("<esc>:search-project<enter><ctrl+r><ctrl+o>").shows("Ctrl+R regex ON", "Ctrl+O words ON", "Ctrl+G replaces")
	w.keys("one<ctrl+g>").shows("Replace one with")
}
