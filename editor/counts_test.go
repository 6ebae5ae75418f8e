package editor

import (
	"fmt"
	"strings"
	"testing"

	"tted/internal/session"
)

func TestQuittingCountsTheUnsavedFilesThatAreNotListed(t *testing.T) {
	for _, role := range []Role{Owner, Writer} {
		w := shop(t, "main.go")
		for i := range 128 {
			w.unsaved = append(w.unsaved, fmt.Sprintf("%03d", i))
		}
		w.role, w.more = role, 72
		w.resize(120, 24)
		w.answer().keys("<ctrl+q>")
		if said := w.screen() + w.m.outcome.Note; !strings.Contains(said, "011 and 188 more") {
			t.Errorf("role %d was told:\n%s", role, said)
		}
	}
}

func TestACutListOfClashesDoesNotPassForAll(t *testing.T) {
	s := open(t, "a.txt", "a\n")
	s.resize(80, 24)
	s.status.Clashes = make([]Clash, session.MaxClashes)
	s.press("<right>").shows("and 63+ more")
	s.press("<alt+c>").shows("of 64+")
}
