package editor

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"tted/editor/internal/doc"
	"tted/editor/internal/quota"
	"tted/internal/testkit"
)

var mayHaveMoved = SaveResult{Err: errors.New("cannot save a.go: it may have been moved to pkg/b.go"), TryCreate: true, MovedTo: "pkg/b.go"}

func TestSavingAFileThatMayHaveMovedAsks(t *testing.T) {
	for key, want := range map[string][]Save{
		"m":     {{}, {Follow: "pkg/b.go"}},
		"w":     {{}, {Create: true}},
		"<esc>": {{}},
	} {
		for _, remote := range []bool{false, true} {
			r := newTestHost(t, "")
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

func TestAlertsAboutAFileFollowItsRename(t *testing.T) {
	w := shop(t, "main.go").keys("<ctrl+s>")
	f := w.files["main.go"]
	f.changes.Saves = []SaveResult{{Err: errors.New("cannot save main.go")}}
	w.answer().shows("cannot save")
	f.path, f.changes.Saves = "app.go", []SaveResult{{}}
	w.answer().shows("saved app.go", "!cannot save")
}

func TestRecentFilesFollowARename(t *testing.T) {
	w := shop(t, "main.go", "long.txt").keys("<alt+.>")
	w.files["main.go"].path = "app.go"
	if got := w.answer().m.Tabs.Recent(); !slices.Equal(got, []string{"app.go", "long.txt"}) {
		t.Errorf("the recent files are %q", got)
	}
}

func TestARenamedFileStillCountsAgainstAGuestsMemory(t *testing.T) {
	share := quota.NewPool(quota.Limits{Each: 16 << 20, All: 32 << 20}, 2).Join(t.Context())
	w := newGuestWorkspace(t, share, map[string]string{"a": strings.Repeat("123456789\n", 900_000), "c": ""}, "c")
	var refused error
	open := func() {
		w.m.Tabs.Open("a", func(_ *doc.Doc, err error) { refused = err })
		w.answer()
	}
	open()
	testkit.Check(refused)
	w.files["a"].path = "b"
	w.answer()
	open()
	testkit.WantError(t, refused, "16 MiB")
}

func TestAFailedSaveOfAllIsForgottenOnceNothingIsUnsaved(t *testing.T) {
	w := shop(t, "main.go").keys("a")
	w.events.SavedAll = []error{mayHaveMoved.Err}
	w.answer().shows("cannot save")
	f := w.files["main.go"]
	f.status.Modified, f.changes.Saves = false, []SaveResult{{}}
	w.answer().shows("!cannot save")
}
