//go:build unix

package editor

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/doc"
)

// fragmented returns two editors on a text whose middle line is too fragmented to delete at once.
// The first has that line selected.
func fragmented(t *testing.T) (me, other *testEditor, line string) {
	const pieces = 3 * doc.MaxRuns
	me, other = pair(t, "top\n"+strings.Repeat("ab", pieces)+"\nend")
	changes := make([]buffer.Change, pieces)
	for i := range changes {
		changes[i] = buffer.Change{From: buffer.Offset(4 + 2*i), To: buffer.Offset(5 + 2*i)}
	}
	other.must(other.m.pane().Doc().Apply(other.text.Plan(other.Site(), changes...), buffer.Selection{}, false))
	me.host.sync()
	me.press("<down><shift+end>")
	return me, other, strings.Repeat("b", pieces)
}

// pressAtOnce gives the editor keys with no turn for its tasks in between.
func (s *testEditor) pressAtOnce(keys ...string) {
	for _, key := range keys {
		s.m.update(keyMsg(key))
	}
}

func TestTypingGoesOnDuringALongDeletionAndOtherKeysWait(t *testing.T) {
	t.Parallel()
	me, other, line := fragmented(t)
	me.pressAtOnce("x", "y", "z", "backspace")
	if got := me.text.Slice(0, 7); got != "top\nxyb" || !strings.HasPrefix(me.m.progress().Text, "deleting") {
		t.Fatalf("the text starts %q, and the progress is %q", got, me.m.progress().Text)
	}
	me.pressAtOnce("right", "!")
	me.press("?").host.sync()
	me.has("top\nxy\n!?|end")
	other.has("|top\nxy\n!?end")
	if got := me.press("<ctrl+z><ctrl+z>").text.String(); got != "top\n"+line+"\nend" {
		t.Errorf("two undos leave %d characters", len(got))
	}
}

func TestALongDeletionSparesWhatAPartnerTypesMeanwhile(t *testing.T) {
	t.Parallel()
	me, other, _ := fragmented(t)
	me.pressAtOnce("delete")
	_, slices := me.m.loop.Take()
	other.press("<down><right><right>mine").host.sync()
	me.tasks = slices
	me.host.sync()
	me.has("top\n|mine\nend")
}

func TestEscStopsALongDeletion(t *testing.T) {
	t.Parallel()
	me, _, line := fragmented(t)
	me.pressAtOnce("delete")
	me.press("<esc>").shows("stopped before all of it was deleted")
	if got := me.press("<ctrl+z>").text.String(); got != "top\n"+line+"\nend" {
		t.Errorf("undo leaves %d characters", len(got))
	}
}
