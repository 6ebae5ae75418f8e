package editor

import (
	"errors"
	"slices"
	"testing"

	"tted/buffer"
)

func TestSteppingThroughClashes(t *testing.T) {
	s := open(t, "a.txt", "a\nlimit = 15\nb\n")
	s.resize(60, 20)
	s.status.Clashes = []Clash{
		{ID: 7, Live: buffer.Selection{Anchor: 2, Caret: 13}, Disk: "limit = \x1b[31m20\n"},
		{ID: 8, Live: buffer.Selection{Anchor: 15, Caret: 15}, Disk: "gone here\n"},
	}
	s.press("<right>").shows("clash: line 2 and 1 more")
	s.press("<alt+c>").shows("Clash 1 of 2", "│ limit = 15", "[31m20")
	s.press("<alt+c>").shows("Clash 2 of 2", "(deleted)", "│ gone here")
	s.press("<alt+c><down><down><enter>")
	if want := []Order{{Verb: SettleClash, Clash: 7, Pick: PickDisk}}; !slices.Equal(s.orders, want) {
		t.Errorf("ordered %+v", s.orders)
	}
}

func (s *testEditor) hearsOfSave(r SaveResult) {
	s.changes.Saves = []SaveResult{r}
	s.send(pollMsg{})
}

func TestSavingOverAClashAsks(t *testing.T) {
	s := open(t, "a.txt", "").press("<ctrl+s>")
	s.hearsOfSave(SaveResult{Err: errors.New("a clash is open"), TryOver: true})
	s.shows("a clash is open")
	if s.press("y"); !slices.Equal(s.saves, []Save{{}, {OverClashes: true}}) {
		t.Errorf("saved as %+v", s.saves)
	}
}

func TestFailureGoesOnceASaveWorks(t *testing.T) {
	s := open(t, "a.txt", "").press("<ctrl+s>")
	s.hearsOfSave(SaveResult{Err: errors.New("cannot save a.txt")})
	s.shows("cannot save")
	s.press("<ctrl+s>").hearsOfSave(SaveResult{})
	s.shows("!cannot save")
	s.changes.Notices = []Notice{{Text: "cannot save a.txt", Alert: true, Topic: "save"}, {Text: "guest saved a.txt", Topic: "save"}}
	s.send(pollMsg{})
	s.shows("!cannot save")
}

func TestGuessedEncodingIsSaid(t *testing.T) {
	s := open(t, "a.txt", "")
	s.status.Guessed, s.status.Format = true, "KOI8-R"
	s.send(pollMsg{})
	s.shows("guess (KOI8-R)", "--encoding")
	if s.press("<alt+u>gbk<enter>"); !slices.Equal(s.orders, []Order{{Verb: Reopen, Encoding: "gbk"}}) {
		t.Errorf("ordered %+v", s.orders)
	}
}

func TestUndoSaysWhenItCannot(t *testing.T) {
	me, other := pair(t, "")
	me.press("mine")
	me.host.sync()
	other.press("<ctrl+a><delete>")
	me.host.sync()
	me.press("<ctrl+z>").shows("cannot undo")
}
