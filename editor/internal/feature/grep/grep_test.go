package grep_test

import (
	"errors"
	"slices"
	"testing"

	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/grep"
	"tted/internal/session"
	"tted/keymap"
)

func TestTheSelectionIsSearchedForAndAHitOpens(t *testing.T) {
	e := featuretest.New(t, "‹two|\none two", grep.Register).Run(keymap.SearchProject)
	if want := []session.Query{{Text: "two"}}; !slices.Equal(e.Host.Queries, want) {
		t.Errorf("it asked for %v", e.Host.Queries)
	}
	e.Host.Pending.Hits = []session.Hit{{Path: "a.txt", Line: 2, Column: 5, Len: 3, Text: "one two"}}
	e.Poll().WantShown("1 line in 1 file so far")
	e.Host.Pending = session.Events{SearchEnded: true, SearchErr: errors.New("the link is down")}
	e.Poll().WantShown("1 line in 1 file; the link is down")
	e.Keys("\n").WantText("two\none |two")
}
