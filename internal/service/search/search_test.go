package search

import (
	"context"
	"io/fs"
	"slices"
	"testing"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
)

// liveOnly finds each live text many times over.
type liveOnly struct{}

func (liveOnly) Search(_ context.Context, _ Query, live map[string]*buffer.Buffer, found func([]session.Hit)) error {
	for path, text := range live {
		found(slices.Repeat([]session.Hit{{Path: path, Line: 1, Column: 1, Text: text.String()}}, 3000))
	}
	return nil
}

func TestASearchSeesTheUnsavedTextsThatAreShared(t *testing.T) {
	project := &servicetest.Project{Open: []service.Document{
		&servicetest.Document{State: service.Info{Path: "saved"}},
		&servicetest.Document{State: service.Info{Path: "hidden", Unsaved: true, Hidden: true}},
		&servicetest.Document{State: service.Info{Path: "edited", Unsaved: true}, Text: "typed"},
	}}
	var hits []session.Hit
	caller := servicetest.Caller{Service: Service(project, liveOnly{})}
	Start(caller, session.Query{Text: "a"}, fs.ValidPath, func(more []session.Hit) { hits = append(hits, more...) }, testkit.Check)
	if want := (session.Hit{Path: "edited", Line: 1, Column: 1, Text: "typed"}); len(hits) != 3000 || hits[2999] != want {
		t.Errorf("got %d hits", len(hits))
	}
}

// FuzzHit gives a guest any hit.
func FuzzHit(f *testing.F) {
	f.Add("a", -1, 3, -2, 9)
	f.Add("/a", 1, 1, 1, 0)
	f.Fuzz(func(t *testing.T, path string, line, column, length, skipped int) {
		check := filter{valid: fs.ValidPath}
		hits, _ := check.pass([]session.Hit{{Path: path, Line: line, Column: column, Len: length, Skipped: skipped}})
		for _, h := range hits {
			if !fs.ValidPath(h.Path) || h.Line < 1 || h.Len < 0 || h.Skipped < 0 || h.Skipped >= h.Column {
				t.Errorf("passed %+v", h)
			}
		}
	})
}
