package editor

import (
	"image/color"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/syntax"
)

// pen is how a cell of text looks. Pens are laid over each other.
type pen struct {
	fg, bg                          color.Color
	bold, faint, underline, reverse bool
}

func (p pen) under(top pen) pen {
	if top.fg != nil {
		p.fg = top.fg
	}
	if top.bg != nil {
		p.bg = top.bg
	}
	p.bold, p.underline, p.reverse = p.bold || top.bold, p.underline || top.underline, p.reverse || top.reverse
	p.faint = top.faint || p.faint && top == pen{}
	return p
}

func (p pen) style() lipgloss.Style {
	s := lipgloss.NewStyle().Bold(p.bold).Faint(p.faint).Reverse(p.reverse)
	if p.fg != nil {
		s = s.Foreground(p.fg)
	}
	if p.bg != nil {
		s = s.Background(p.bg)
	}
	return s
}

// code returns the escape sequence that changes to p from any other pen.
func (p pen) code() string {
	s := ansi.Style{}.Reset()
	if p.fg != nil {
		s = s.ForegroundColor(p.fg)
	}
	if p.bg != nil {
		s = s.BackgroundColor(p.bg)
	}
	if p.bold {
		s = s.Bold()
	}
	if p.faint {
		s = s.Faint()
	}
	if p.underline {
		s = s.Underline(true)
	}
	if p.reverse {
		s = s.Reverse(true)
	}
	return s.String()
}

// look is how one person shows.
type look struct{ ink, tag, caret, selection pen }

const numLooks = 8

// theme leaves the text on the terminal's own background.
type theme struct {
	profile   colorprofile.Profile
	automatic bool // it depends on whether the terminal is dark
	plain     bool

	classes                              [syntax.NumClasses]pen
	dim, strong, standIn                 pen
	selection, match, bracket, bar, warn pen
	looks                                [numLooks]look
	codes                                map[pen]string
	rendered                             map[piece]string
}

// render remembers its results: the bars are mostly the same from key to key,
// and styling them took half of each frame.
func (t *theme) render(p piece) string {
	if _, ok := t.rendered[p]; !ok {
		if len(t.rendered) > 512 {
			clear(t.rendered)
		}
		t.rendered[p] = p.pen.style().Render(p.text)
	}
	return t.rendered[p]
}

func (t *theme) look(p Person) look { return t.looks[uint(p.Color)%numLooks] }

func newTheme(name string, profile colorprofile.Profile, dark bool) *theme {
	t := &theme{
		profile: profile, plain: name == "plain" || profile < colorprofile.ANSI, codes: map[pen]string{}, rendered: map[piece]string{},
		dim: pen{faint: true}, strong: pen{bold: true}, standIn: pen{reverse: true, faint: true},
		selection: pen{reverse: true}, match: pen{bold: true, underline: true}, bracket: pen{bold: true, underline: true},
		bar: pen{reverse: true}, warn: pen{reverse: true, bold: true},
	}
	for i := range t.looks {
		t.looks[i] = look{tag: pen{reverse: true}, caret: pen{reverse: true, underline: true}, selection: pen{underline: true}}
	}
	t.automatic = !t.plain && name != "dark" && name != "light"
	if !t.automatic {
		dark = name == "dark"
	}
	switch {
	case t.plain:
	case profile == colorprofile.ANSI:
		t.useBasicColors()
	default:
		t.useRichColors(dark)
	}
	return t
}

// useBasicColors has only the 16 that the user chose, and so no tints.
func (t *theme) useBasicColors() {
	for class, c := range map[syntax.Class]ansi.BasicColor{
		syntax.Keyword: ansi.Magenta, syntax.Type: ansi.Cyan, syntax.Function: ansi.BrightBlue, syntax.String: ansi.Green,
		syntax.Number: ansi.Yellow, syntax.Comment: ansi.BrightBlack, syntax.Added: ansi.Green, syntax.Removed: ansi.Red,
	} {
		t.classes[class].fg = c
	}
	t.selection, t.bar = pen{fg: ansi.Black, bg: ansi.White}, pen{fg: ansi.Black, bg: ansi.White}
	t.match, t.warn = pen{fg: ansi.Black, bg: ansi.Yellow}, pen{fg: ansi.Black, bg: ansi.Yellow}
	for i, c := range [numLooks]ansi.BasicColor{6, 5, 2, 3, 12, 9, 13, 14} {
		solid := pen{fg: ansi.Black, bg: c}
		t.looks[i] = look{pen{fg: c}, solid, solid, pen{fg: c, underline: true}}
	}
}

// useRichColors picks from the 256 that both such terminals and true-colour ones
// have. Only tints need more.
func (t *theme) useRichColors(dark bool) {
	pick := func(onDark, onLight ansi.IndexedColor) color.Color { return lipgloss.LightDark(dark)(onLight, onDark) }
	for class, c := range map[syntax.Class]color.Color{
		syntax.Keyword: pick(176, 90), syntax.Type: pick(116, 30), syntax.Function: pick(111, 25), syntax.String: pick(150, 28),
		syntax.Number: pick(216, 130), syntax.Comment: pick(245, 243), syntax.Added: pick(114, 28), syntax.Removed: pick(174, 124),
	} {
		t.classes[class].fg = c
	}
	t.dim, t.standIn = pen{fg: pick(242, 246)}, pen{fg: pick(210, 160), bg: pick(236, 254)}
	t.selection, t.match = pen{fg: pick(255, 234), bg: pick(24, 153)}, pen{fg: pick(255, 234), bg: pick(58, 229)}
	t.bar, t.warn = pen{fg: pick(252, 236), bg: pick(237, 253)}, pen{fg: pick(16, 16), bg: pick(179, 222)}
	for i, c := range [numLooks][4]ansi.IndexedColor{
		{80, 30, 23, 195}, {212, 162, 53, 225}, {114, 28, 22, 194}, {215, 166, 94, 223},
		{111, 26, 18, 189}, {203, 160, 52, 224}, {141, 92, 54, 183}, {185, 100, 58, 230},
	} {
		ink, tint := pick(c[0], c[1]), pick(c[2], c[3])
		if t.profile == colorprofile.TrueColor {
			tint = lipgloss.Blend1D(5, pick(234, 231), ink)[1]
		}
		solid := pen{fg: pick(16, 231), bg: ink}
		t.looks[i] = look{pen{fg: ink}, solid, solid, pen{fg: pick(253, 235), bg: tint}}
	}
}
