package editor

import (
	"errors"
	"slices"
	"testing"
)

var mayHaveMoved = SaveResult{Err: errors.New("cannot save a.go: it may have been moved to pkg/b.go"), TryCreate: true, MovedTo: "pkg/b.go"}

func TestSavingAFileThatMayHaveMovedAsks(t *testing.T) {
	for key, want := range map[string][]Save{
		"m":     {{}, {Follow: "pkg/b.go"}},
		"w":     {{}, {Create: true}},
		"<esc>": {{}},
	} {
		for _, remote := range []bool{false, true} {
			r := newRoom(t, "")
			r.remote = remote
			s := r.join("a.go", Options{})
			s.resize(80, 24)
			s.press("<ctrl+s>").hearsOfSave(mayHaveMoved)
			s.shows("it may have been moved to pkg/b.go", "m save in the moved file", "w write the old name again", "cancel")
			s.press(key).shows("!moved")
			if !slices.Equal(s.saves, want) {
				t.Errorf("%s saved as %+v, want %+v", key, s.saves, want)
			}
		}
	}
}

func TestAFileWithNowhereToFollowCanOnlyBeWrittenAgain(t *testing.T) {
	s := open(t, "a.go", "").press("<ctrl+s>")
	s.hearsOfSave(SaveResult{Save: Save{Follow: "b.go"}, Err: errors.New("its folder is gone"), TryCreate: true})
	s.shows("its folder is gone", "w write it again", "!moved file")
	s.press("mw")
	if want := []Save{{}, {Create: true}}; !slices.Equal(s.saves, want) {
		t.Errorf("saved as %+v", s.saves)
	}
}

func TestTypingDoesNotAnswerWhereToSave(t *testing.T) {
	s := open(t, "a.go", "").press("<ctrl+s>a")
	s.resize(120, 24)
	s.hearsOfSave(mayHaveMoved)
	s.press("mw").shows("save again to choose")
	s.has("amw|")
}
