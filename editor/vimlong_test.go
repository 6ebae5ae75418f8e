package editor

import (
	"strings"
	"testing"
)

func TestVimShiftsAndChangesCaseInALongText(t *testing.T) {
	t.Parallel()
	const line = "1 straße b\n\n"
	old := strings.Repeat(line, 1100)
	for keys, changed := range map[string]string{">G": "\t" + line, "gUG": "1 STRASSE B\n\n"} {
		me, _ := openVim(t, old)
		start := func() {
			me.press("gg" + strings.TrimSuffix(keys, "G"))
			me.m.update(keyMsg("G")) // The job has yet to run.
		}
		start()
		if me.press("<ctrl+c>").text.String() != old {
			t.Fatalf("Ctrl+C did not stop %s", keys)
		}
		start()
		me.m.update(keyMsg("D"))
		me.send(pollMsg{})
		want := strings.Repeat(changed, 1100)
		if got := me.text.String(); strings.TrimLeft(got, "\t") != want[len(changed)-2:] {
			t.Errorf("after %sD the text starts with %q", keys, got[:40])
		}
		if me.press("u").text.String() != want || me.press("u").text.String() != old {
			t.Errorf("%s was not one step of undo", keys)
		}
	}
}
