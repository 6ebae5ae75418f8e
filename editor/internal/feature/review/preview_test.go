package review

import (
	"fmt"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
)

func screenOf(e *featuretest.Editor) string {
	var rows []string
	for _, popup := range e.UI.Draw(e.Paint, ui.Area{Height: 20}).Popups {
		rows = append(rows, popup.Rows...)
	}
	return ansi.Strip(strings.Join(rows, "\n"))
}

// sharedFile is a new file of alice's. Bob alone wrote one of its lines, and also changed the next.
func sharedFile(bobsLine int) api.DiffPart {
	const bob, alice = 0, 1
	lines := make([]api.Line, 60)
	for i := range lines {
		lines[i] = api.Line{Kind: api.Added, Text: fmt.Sprintf("text %d.", i), Authors: []int{alice}}
	}
	lines[bobsLine].Authors, lines[bobsLine].Goes = []int{bob}, true
	lines[bobsLine+1].Authors = []int{alice, bob}
	return api.DiffPart{File: changed, Authors: []api.Author{bob: {Name: "bob"}, alice: {Name: "alice"}}, Hunks: []api.Hunk{{Lines: lines}}}
}

func TestPreviewOpensAtTheFirstLineThatGoes(t *testing.T) {
	for bobsLine, above := range map[int]string{3: "── line 1", 30: "text 28.", 58: "text 50."} {
		e, _ := showPreview(t, sharedFile(bobsLine))
		screen := screenOf(e)
		if !strings.Contains(screen, fmt.Sprintf("text %d.", bobsLine)) || !strings.Contains(screen, above) {
			t.Errorf("want line %d, and %q above it, in\n%s", bobsLine, above, screen)
		}
		e.WantShown("scroll")
	}
}

func TestPreviewSaysStaysOnlyOfTheAuthorsLines(t *testing.T) {
	e, _ := showPreview(t, sharedFile(3))
	if screen := screenOf(e); strings.Count(screen, "│ stays") != 1 {
		t.Errorf("want one line that stays in\n%s", screen)
	}
}
