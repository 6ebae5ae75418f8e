package vim

import (
	"slices"
	"strings"
	"testing"
)

func TestALongEditDoesToEachLineWhatAShortOneDoes(t *testing.T) {
	const lines = "a\n\n \tstraße É\n   b C\nend\n"
	const copies = quickLines/5 + 1
	for _, keys := range []string{">G", "<G", "gUG", "g~G", "VG3>", "<C-v>Gl>", "<C-v>GlU"} {
		short := open("|" + lines).press(keys).text.String()
		e := open("|" + strings.Repeat(lines, copies)).press(keys)
		for _, effect := range e.effects {
			if long, ok := effect.(LongEdit); ok {
				e.edit(slices.Collect(long.Changes(t.Context(), e.text.Snapshot()))...)
			}
		}
		if got := e.text.String(); len(e.changes) > 0 || got != strings.Repeat(short, copies) {
			t.Errorf("%s made %d changes at once, and the text starts with %q", keys, len(e.changes), got[:50])
		}
	}
}

func TestACommandOnTooManyLinesIsRefused(t *testing.T) {
	for keys, limit := range map[string]int{
		">G": maxLongLines, "gUG": maxLongLines, "VGJ": maxLines, "999999J": maxLines, "VGrx": maxLines, "<C-v>Gd": maxLines,
	} {
		e := open("|" + strings.Repeat("a\n", limit+1)).press(keys)
		if !e.said() || len(e.changes) > 0 || e.Mode() != Normal {
			t.Errorf("%s made %d changes, in mode %v", keys, len(e.changes), e.Mode())
		}
	}
	if e := open("|" + strings.Repeat("a\n", maxLines+1)).press("dG"); e.text.Len() > 0 {
		t.Error("dG was refused")
	}
}
