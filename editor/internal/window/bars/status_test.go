package bars_test

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/runner"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/bars"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/ttf"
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

func TestErrorsOutlastOldAndStandingNotes(t *testing.T) {
	const path = "cmd/uuidgen/compare.go"
	e := featuretest.New(t, "", runner.Register)
	e.File.State.Path = path
	e.File.State.People = []session.Person{{Site: 2, Name: "hana", Role: session.Owner}, {Site: 3, Name: "sam", Role: session.Writer}}
	e.Host.View.Typists = []ttf.Site{3}
	e.Host.View.Run = term.Run{Serial: 1, Phase: term.Passed, By: "sam"}
	e.Poll()
	notes := e.Hooks.Notes[0](e.Paint.Theme, e.Pane().Doc())
	errors := ui.Segment{Rank: ui.RankResult, Piece: ui.Piece{Text: " 5 errors "}}
	for _, c := range []struct {
		width int
		notes []ui.Segment
		wants []string
	}{
		{120, append(notes, errors), []string{path, "terminal: sam may type", "passed", "5 errors"}},
		{100, append(notes, errors), []string{path, "terminal: sam may type", "5 errors"}},
		{80, append(notes, errors), []string{path, "terminal: sam", "5 errors", "hana"}},
		{70, append(notes, errors), []string{" compare.go", "terminal: sam", "5 errors", "hana"}},
		{80, notes, []string{path, "terminal: sam may type"}},
	} {
		e.Paint.Width = c.width
		line := ansi.Strip(bars.Status(e.Paint, e.UI, e.Pane(), c.notes))
		for _, want := range c.wants {
			if !strings.Contains(line, want) {
				t.Errorf("in %d columns, %q lacks %q", c.width, line, want)
			}
		}
	}
}
