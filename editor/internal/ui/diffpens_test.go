package ui

import (
	"testing"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/text/syntax"
)

// A light terminal that does not report its background gets the dark theme, but has black text.
func TestTintedDiffLinesDoNotRelyOnTheTerminalsTextColor(t *testing.T) {
	t.Parallel()
	for _, profile := range []colorprofile.Profile{colorprofile.ANSI256, colorprofile.TrueColor} {
		for _, dark := range []bool{false, true} {
			theme := NewTheme("", profile, dark)
			for _, pens := range []DiffPens{theme.Added, theme.Removed} {
				if pens.Line.Under(theme.Classes[syntax.Text]).Style().GetForeground() == (lipgloss.NoColor{}) {
					t.Errorf("with %v and dark %v, plain text on a tinted line has no colour of its own", profile, dark)
				}
			}
		}
	}
}
