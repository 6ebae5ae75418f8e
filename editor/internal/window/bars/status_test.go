package bars_test

import (
	"strings"
	"testing"

	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/bars"
	"tted/internal/session"
)

func TestAPartnersNameOutlastsResults(t *testing.T) {
	e := featuretest.New(t, "")
	e.File.State.People = []session.Person{{Site: 2, Name: "margaret", Role: session.Writer}}
	e.Poll()
	notes := []ui.Segment{{Rank: ui.RankResult, Piece: ui.Piece{Text: "no matches"}}}
	for e.Paint.Width = 80; e.Paint.Width >= 36; e.Paint.Width-- {
		line := bars.Status(e.Paint, e.UI, e.Pane(), notes)
		if !strings.Contains(line, "margaret") || e.Paint.Width == 80 && !strings.Contains(line, "no matches") {
			t.Fatalf("in %d columns it is %q", e.Paint.Width, line)
		}
	}
}
