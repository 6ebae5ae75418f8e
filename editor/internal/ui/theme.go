package ui

import (
	"image/color"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/text/syntax"
)

// Look is how one person shows.
type Look struct{ Ink, Tag, Caret, Selection Pen }

const numLooks = 8

// Theme leaves the text on the terminal's own background.
type Theme struct {
	name      string
	profile   colorprofile.Profile
	Automatic bool // it depends on whether the terminal is dark
	Plain     bool

	Classes                              [syntax.NumClasses]Pen
	Dim, Strong, StandIn                 Pen
	Caret                                Pen // one of several, where the cursor is not
	Selection, Match, Bracket, Bar, Warn Pen
	Tab, Found                           Pen // the current tab, and the letters that a query matched
	Link, Good, Bad                      Pen // a place in a run's output, and how the run ended
	looks                                [numLooks]Look
	codes                                map[Pen]string
}

// Look returns how the person with a colour number shows.
func (t *Theme) Look(number int) Look { return t.looks[uint(number)%numLooks] }

// OnBackground returns t for a terminal that is dark, or light.
func (t *Theme) OnBackground(dark bool) *Theme { return NewTheme(t.name, t.profile, dark) }

// NewTheme returns the theme of a name, in the colours that a terminal has.
func NewTheme(name string, profile colorprofile.Profile, dark bool) *Theme {
	t := &Theme{
		name: name, profile: profile, Plain: name == "plain" || profile < colorprofile.ANSI, codes: map[Pen]string{},
		Dim: Pen{faint: true}, Strong: Pen{bold: true}, StandIn: Pen{reverse: true, faint: true},
		Selection: Pen{reverse: true}, Match: Pen{bold: true, underline: true}, Bracket: Pen{bold: true, underline: true},
		Caret: Pen{reverse: true, underline: true}, Bar: Pen{reverse: true}, Warn: Pen{reverse: true, bold: true},
		Tab: Pen{bold: true, underline: true}, Found: Pen{bold: true, underline: true},
		Link: Pen{underline: true}, Good: Pen{bold: true}, Bad: Pen{reverse: true, bold: true},
	}
	for i := range t.looks {
		t.looks[i] = Look{Tag: Pen{reverse: true}, Caret: Pen{reverse: true, underline: true}, Selection: Pen{underline: true}}
	}
	t.Automatic = !t.Plain && name != "dark" && name != "light"
	if !t.Automatic {
		dark = name == "dark"
	}
	switch {
	case t.Plain:
	case profile == colorprofile.ANSI:
		t.useBasicColors()
	default:
		t.useRichColors(dark)
	}
	return t
}

// useBasicColors has only the 16 that the user chose, and so no tints.
func (t *Theme) useBasicColors() {
	for class, c := range map[syntax.Class]ansi.BasicColor{
		syntax.Keyword: ansi.Magenta, syntax.Type: ansi.Cyan, syntax.Function: ansi.BrightBlue, syntax.String: ansi.Green,
		syntax.Number: ansi.Yellow, syntax.Comment: ansi.BrightBlack, syntax.Added: ansi.Green, syntax.Removed: ansi.Red,
	} {
		t.Classes[class].fg = c
	}
	t.Selection, t.Bar = Pen{fg: ansi.Black, bg: ansi.White}, Pen{fg: ansi.Black, bg: ansi.White}
	t.Match, t.Warn = Pen{fg: ansi.Black, bg: ansi.Yellow}, Pen{fg: ansi.Black, bg: ansi.Yellow}
	t.Good, t.Bad = Pen{fg: ansi.Black, bg: ansi.Green}, Pen{fg: ansi.BrightWhite, bg: ansi.Red}
	for i, c := range [numLooks]ansi.BasicColor{6, 5, 2, 3, 12, 9, 13, 14} {
		solid := Pen{fg: ansi.Black, bg: c}
		t.looks[i] = Look{Pen{fg: c}, solid, solid, Pen{fg: c, underline: true}}
	}
}

// useRichColors picks from the 256 that both such terminals and true-colour ones
// have. Only tints need more.
func (t *Theme) useRichColors(dark bool) {
	pick := func(onDark, onLight ansi.IndexedColor) color.Color { return lipgloss.LightDark(dark)(onLight, onDark) }
	for class, c := range map[syntax.Class]color.Color{
		syntax.Keyword: pick(176, 90), syntax.Type: pick(116, 30), syntax.Function: pick(111, 25), syntax.String: pick(150, 28),
		syntax.Number: pick(216, 130), syntax.Comment: pick(245, 243), syntax.Added: pick(114, 28), syntax.Removed: pick(174, 124),
	} {
		t.Classes[class].fg = c
	}
	t.Dim, t.StandIn = Pen{fg: pick(242, 246)}, Pen{fg: pick(210, 160), bg: pick(236, 254)}
	t.Selection, t.Match = Pen{fg: pick(255, 234), bg: pick(24, 153)}, Pen{fg: pick(255, 234), bg: pick(58, 229)}
	t.Tab, t.Found = Pen{fg: pick(255, 234), bg: pick(24, 153), bold: true}, Pen{fg: pick(216, 130), bold: true}
	t.Bar, t.Warn = Pen{fg: pick(252, 236), bg: pick(237, 253)}, Pen{fg: pick(16, 16), bg: pick(179, 222)}
	t.Good, t.Bad = Pen{fg: pick(16, 16), bg: pick(114, 150)}, Pen{fg: pick(231, 231), bg: pick(124, 160)}
	for i, c := range [numLooks][4]ansi.IndexedColor{
		{80, 30, 23, 195}, {212, 162, 53, 225}, {114, 28, 22, 194}, {215, 166, 94, 223},
		{111, 26, 18, 189}, {203, 160, 52, 224}, {141, 92, 54, 183}, {185, 100, 58, 230},
	} {
		ink, tint := pick(c[0], c[1]), pick(c[2], c[3])
		if t.profile == colorprofile.TrueColor {
			tint = lipgloss.Blend1D(5, pick(234, 231), ink)[1]
		}
		solid := Pen{fg: pick(16, 231), bg: ink}
		t.looks[i] = Look{Pen{fg: ink}, solid, solid, Pen{fg: pick(253, 235), bg: tint}}
	}
}
