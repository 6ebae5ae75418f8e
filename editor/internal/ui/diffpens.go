package ui

import (
	"image/color"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/text/syntax"
)

// DiffPens is the pens for the added lines of a diff, or for the removed ones. Line lies under
// the syntax colours of the whole line, and Word over those of the words that have changed.
type DiffPens struct{ Sign, Line, Word Pen }

// useDiffPens tints lines where there are colours to spare, and otherwise reverses the changed words.
func (t *Theme) useDiffPens(dark bool) {
	reverse := t.pen(lipgloss.NewStyle().Reverse(true))
	t.Added = DiffPens{Sign: t.Classes[syntax.Added].Under(t.Strong), Word: reverse}
	t.Removed = DiffPens{Sign: t.Classes[syntax.Removed].Under(t.Strong), Word: reverse}
	if t.Plain || t.profile == colorprofile.ANSI {
		return
	}
	pick := func(onLight, onDark string) color.Color {
		return lipgloss.LightDark(dark)(lipgloss.Color(onLight), lipgloss.Color(onDark))
	}
	tint := func(pens *DiffPens, line, word color.Color) {
		// The text gets a colour too, since the terminal's own may not suit the theme.
		pens.Line = t.pen(foreground(pick("16", "253")).Background(line))
		pens.Word = t.pen(foreground(pick("16", "231")).Background(word))
	}
	if t.profile == colorprofile.TrueColor {
		tint(&t.Added, pick("#e2f8e6", "#14301d"), pick("#a6e9b5", "#24683a"))
		tint(&t.Removed, pick("#ffe9e7", "#3a1a1d"), pick("#ffbcb8", "#842f35"))
		return
	}
	tint(&t.Added, pick("194", "22"), pick("120", "28"))
	tint(&t.Removed, pick("224", "52"), pick("217", "124"))
}
