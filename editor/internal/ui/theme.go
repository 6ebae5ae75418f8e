package ui

import (
	"image/color"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/text/syntax"
	"tted/internal/service/console/term"
)

// PersonPens is the pens that mark one person. Mark is for the bar in the gutter, and Tag for their name.
type PersonPens struct{ Mark, Tag, Caret, Selection Pen }

// ProblemPens is the pens for a diagnostic's sign and message, and for the text that it is about.
type ProblemPens struct{ Sign, Underline Pen }

const numPersonColors = 8

// Theme is the Lip Gloss styles of one editor. It leaves the text on the terminal's own
// background. It has caches, so only that editor's goroutine may use it.
type Theme struct {
	// Automatic reports that the theme depends on whether the terminal is dark.
	Automatic bool
	// Plain reports that the theme has no colours.
	Plain bool

	// These are for a document's text. Caret marks the carets that the terminal's cursor is not on.
	Classes                                   [syntax.NumClasses]Pen
	StandIn, Selection, Match, Bracket, Caret Pen

	// These are for other text on the terminal's background. Found marks the letters
	// that a query matched, and Link a place in a run's output.
	Dim, Strong, Accent, Found, Link Pen

	// These have a background. Muted is for minor text on a Bar, and Tab for the current tab.
	Bar, Muted, Tab, Warn, Good, Bad Pen

	// Error and Warning mark a language server's diagnostics.
	Error, Warning ProblemPens

	// Added and Removed are for the lines of a diff.
	Added, Removed DiffPens

	// Border is for the lines between panes.
	Border Pen

	box    lipgloss.Style // It draws the border of a popup.
	people [numPersonColors]PersonPens

	name    string
	profile colorprofile.Profile

	// These are caches. The bars are drawn for every key and seldom change, and
	// rendering them afresh would take longer than all the rest of a frame.
	layered  map[[2]Pen]Pen
	programs map[term.Style]Pen
	rendered map[Piece]string
	hints    map[hintsKey]string
	rows     frameCaches

	cells uv.Line // Every row is composed in these, since cells are large.
}

// Person returns the pens of the person with a colour number.
func (t *Theme) Person(number int) PersonPens { return t.people[uint(number)%numPersonColors] }

// OnBackground returns t for a terminal that is dark, or light.
func (t *Theme) OnBackground(dark bool) *Theme { return NewTheme(t.name, t.profile, dark) }

// NewTheme returns the theme of a name, in the colours that a terminal has.
func NewTheme(name string, profile colorprofile.Profile, dark bool) *Theme {
	t := &Theme{
		name: name, profile: profile,
		layered: map[[2]Pen]Pen{}, programs: map[term.Style]Pen{}, rendered: map[Piece]string{}, hints: map[hintsKey]string{},
	}
	t.Plain = name == "plain" || profile < colorprofile.ANSI
	t.Automatic = !t.Plain && name != "dark" && name != "light"
	if !t.Automatic {
		dark = name == "dark"
	}
	t.useAttributes()
	switch {
	case t.Plain:
	case profile == colorprofile.ANSI:
		t.useBasicColors(dark)
	default:
		t.useRichColors(dark)
	}
	t.useDiffPens(dark)
	return t
}

func foreground(c color.Color) lipgloss.Style { return lipgloss.NewStyle().Foreground(c) }

func (t *Theme) problemPens(style lipgloss.Style) ProblemPens {
	return ProblemPens{Sign: t.pen(style), Underline: t.pen(style.Underline(true))}
}

// useAttributes sets the styles that need no colour.
func (t *Theme) useAttributes() {
	none := lipgloss.NewStyle()
	bold, reverse := none.Bold(true), none.Reverse(true)
	t.StandIn = t.pen(reverse.Faint(true))
	t.Selection = t.pen(reverse)
	t.Match = t.pen(bold.Underline(true))
	t.Bracket, t.Found = t.Match, t.Match
	t.Caret = t.pen(reverse.Underline(true))
	t.Dim = t.pen(none.Faint(true))
	t.Border = t.Dim
	t.Strong = t.pen(bold)
	t.Accent = t.Strong
	t.Link = t.pen(none.Underline(true))
	t.Bar = t.pen(reverse)
	t.Tab = t.pen(bold.Reverse(false))
	t.Good = t.Strong
	t.Warn = t.pen(reverse.Bold(true))
	t.Bad = t.Warn
	t.Error, t.Warning = t.problemPens(bold), t.problemPens(none)
	t.box = none.BorderStyle(lipgloss.NormalBorder())
	for i := range t.people {
		t.people[i] = PersonPens{Tag: t.Selection, Caret: t.Caret, Selection: t.Link}
	}
}

// useBasicColors keeps to the terminal's own 16 colours. On a light background, green,
// yellow and cyan are too pale for text.
func (t *Theme) useBasicColors(dark bool) {
	pick := lipgloss.LightDark(dark)
	for class, c := range map[syntax.Class]color.Color{
		syntax.Keyword:  ansi.Magenta,
		syntax.Type:     pick(ansi.Blue, ansi.Cyan),
		syntax.Function: pick(ansi.Blue, ansi.BrightBlue),
		syntax.String:   pick(ansi.Red, ansi.Green),
		syntax.Number:   pick(ansi.Red, ansi.Yellow),
		syntax.Comment:  ansi.BrightBlack,
		syntax.Added:    pick(ansi.Blue, ansi.Green),
		syntax.Removed:  pick(ansi.Red, ansi.BrightRed),
	} {
		t.Classes[class] = t.pen(foreground(c))
	}
	black, white, accent := foreground(ansi.Black), foreground(ansi.BrightWhite), pick(ansi.Blue, ansi.Cyan)
	t.Selection = t.pen(white.Background(ansi.Blue))
	t.Match = t.pen(black.Background(ansi.Yellow))
	t.Accent = t.pen(foreground(accent))
	t.Bar = t.pen(black.Background(ansi.White))
	t.Tab = t.pen(white.Background(ansi.Blue).Bold(true))
	t.Warn = t.Match
	t.Good = t.pen(black.Background(ansi.Green))
	t.Bad = t.pen(white.Background(ansi.Red))
	t.Error = t.problemPens(foreground(pick(ansi.Red, ansi.BrightRed)))
	t.Warning = t.problemPens(foreground(pick(ansi.Magenta, ansi.Yellow)))
	t.box = t.box.BorderForeground(accent)
	if !dark { // Faint darkens a colour, so it does nothing to black.
		t.Dim = t.Classes[syntax.Comment]
		t.Border = t.Dim
	}
	for i, c := range [numPersonColors]ansi.BasicColor{
		ansi.Cyan, ansi.Magenta, ansi.Green, ansi.Yellow, ansi.BrightBlue, ansi.BrightRed, ansi.BrightMagenta, ansi.BrightCyan,
	} {
		solid := t.pen(black.Background(c))
		t.people[i] = PersonPens{Mark: t.pen(foreground(c)), Tag: solid, Caret: solid, Selection: t.Link}
		if dark {
			t.people[i].Selection = t.pen(foreground(c).Underline(true))
		}
	}
}

// useRichColors picks from the 256 colours that true-colour terminals have too. Only
// the tints of people's selections are better with more.
func (t *Theme) useRichColors(dark bool) {
	pick := func(onLight, onDark ansi.IndexedColor) color.Color { return lipgloss.LightDark(dark)(onLight, onDark) }
	for class, c := range map[syntax.Class]color.Color{
		syntax.Keyword:  pick(90, 176),
		syntax.Type:     pick(23, 116),
		syntax.Function: pick(25, 111),
		syntax.String:   pick(28, 150),
		syntax.Number:   pick(130, 216),
		syntax.Comment:  pick(242, 246),
		syntax.Added:    pick(28, 114),
		syntax.Removed:  pick(124, 174),
	} {
		t.Classes[class] = t.pen(foreground(c))
	}
	text, black, white := foreground(pick(234, 255)), foreground(pick(16, 16)), foreground(pick(231, 231))
	accent, bar := pick(25, 75), pick(254, 236)
	t.StandIn = t.pen(foreground(pick(124, 210)).Background(bar))
	t.Selection = t.pen(text.Background(pick(153, 24)))
	t.Match = t.pen(text.Background(pick(229, 58)))
	t.Dim = t.pen(foreground(pick(243, 245)))
	t.Accent = t.pen(foreground(accent).Bold(true))
	t.Found = t.pen(foreground(pick(130, 216)).Bold(true))
	t.Bar = t.pen(foreground(pick(236, 253)).Background(bar))
	t.Muted = t.pen(foreground(pick(241, 248)))
	t.Tab = t.pen(white.Background(pick(25, 25)).Bold(true))
	t.Warn = t.pen(black.Background(pick(222, 179)))
	t.Good = t.pen(black.Background(pick(150, 114)))
	t.Bad = t.pen(white.Background(pick(160, 124)))
	t.Error, t.Warning = t.problemPens(foreground(pick(160, 203))), t.problemPens(foreground(pick(130, 179)))
	t.Border = t.pen(foreground(pick(246, 242)))
	t.box = t.box.BorderStyle(lipgloss.RoundedBorder()).BorderForeground(pick(67, 67))
	for i, c := range [numPersonColors]struct{ main, tint color.Color }{
		{pick(23, 80), pick(195, 23)}, {pick(162, 212), pick(225, 53)}, {pick(28, 114), pick(194, 22)}, {pick(130, 215), pick(223, 94)},
		{pick(26, 111), pick(189, 18)}, {pick(160, 203), pick(224, 52)}, {pick(92, 141), pick(183, 54)}, {pick(58, 185), pick(230, 58)},
	} {
		if t.profile == colorprofile.TrueColor {
			c.tint = lipgloss.Blend1D(5, pick(231, 234), c.main)[1]
		}
		solid := t.pen(foreground(pick(231, 16)).Background(c.main))
		t.people[i] = PersonPens{Mark: t.pen(foreground(c.main)), Tag: solid, Caret: solid, Selection: t.pen(text.Background(c.tint))}
	}
}
