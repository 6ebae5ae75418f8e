package editor

import (
	"strings"
	"testing"

	"tted/editor/internal/tty"
)

// vimGuestIn returns a guest with vim keys and about 2 MiB free, in a file that holds a text.
func vimGuestIn(t *testing.T, text string) *testWorkspace {
	w := guestIn(t, 2*mib, map[string]string{"a.txt": text})
	w.keys("<alt+shift+v>vim<enter>").shows("NORMAL")
	return w
}

func TestAGuestsRegistersAreBounded(t *testing.T) {
	t.Parallel()
	text := lines(mib * 3 / 4)
	for _, keys := range []string{`"cyG`, `"AyG`, `dG`, `cG`, `vG$y`, `<ctrl+v>G$y`} {
		t.Run(keys, func(t *testing.T) {
			w := vimGuestIn(t, text)
			w.keys(`"ayG"byG` + keys).shows("Keeping that text would be " + overQuota)
			w.holds("a.txt", len(text))
			w.keys(`<esc>gg"ayl"byl"cyGx`).holds("a.txt", len(text)-1)
			w.keys(`"_dd`).holds("a.txt", len(text)-64)
		})
	}
}

func TestAGuestsRegistersLeaveLessForEdits(t *testing.T) {
	t.Parallel()
	w := vimGuestIn(t, lines(mib*3/4))
	w.keys(`"ayG"byGi`).send(tty.Paste{Text: lines(mib / 5)})
	w.shows("that edit would be " + overQuota)
}

func TestAGuestsMacrosAreBounded(t *testing.T) {
	t.Parallel()
	w := vimGuestIn(t, "@a"+strings.Repeat("l", mib/2)+"\n")
	w.keys(`"ay$@a`).shows("Playing that macro would be " + overQuota)

	w = vimGuestIn(t, "\n")
	text := lines(mib / 3)
	w.keys("qai").send(tty.Paste{Text: text})
	w.shows("the recording was dropped")
	w.holds("a.txt", len(text)+1)
}
