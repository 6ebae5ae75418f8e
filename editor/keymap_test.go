package editor

import (
	"testing"

	"tted/keymap"
)

func TestThePaletteSwitchesTheKeymap(t *testing.T) {
	s := newTestHost(t, "one two").join("a.txt", Options{Keys: keymap.New("default", map[string]string{"f12": "line-start"})})
	s.press("<ctrl+p>keymap<enter>emacs<enter><ctrl+e>").has("one two|")
	s.press("<f12>").has("|one two")
	if s.m.EscapeIsKey() {
		t.Error("the emacs keys lose Alt")
	}
	s.press("<alt+x>keymap<enter>vim<enter><f1>save-as").shows(":save-as")
	if !s.m.EscapeIsKey() {
		t.Error("the vim keys take Esc and a letter for Alt")
	}
}
