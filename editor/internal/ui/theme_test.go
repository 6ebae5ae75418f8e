package ui

import (
	"fmt"
	"image/color"
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"tted/internal/service/console/term"
)

// rgb is a colour written as 0xRRGGBB.
type rgb uint32

func (c rgb) RGBA() (r, g, b, a uint32) {
	return ansi.RGBColor{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c)}.RGBA()
}

// xtermColors is the palette of a stock xterm.
var xtermColors = [16]rgb{
	0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
	0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
}

// styleOf returns the style of a row's first cell, as a terminal would read it.
func styleOf(row string) uv.Style { return uv.NewStyledString(row).Lines(ansi.WcWidth)[0][0].Style }

// shownByXterm returns the colours that xterm gives a style. It shows bold as
// bright, and faint at two thirds of the brightness.
func shownByXterm(s uv.Style, fg, bg color.Color) (color.Color, color.Color) {
	resolve := func(c, otherwise color.Color, bold bool) color.Color {
		basic, isBasic := c.(ansi.BasicColor)
		switch {
		case c == nil:
			return otherwise
		case isBasic && bold:
			return xtermColors[basic|8]
		case isBasic:
			return xtermColors[basic]
		}
		return c
	}
	fg, bg = resolve(s.Fg, fg, s.Attrs&uv.AttrBold != 0), resolve(s.Bg, bg, false)
	if s.Attrs&uv.AttrFaint != 0 {
		r, g, b, _ := fg.RGBA()
		fg = color.RGBA64{R: uint16(r * 2 / 3), G: uint16(g * 2 / 3), B: uint16(b * 2 / 3), A: math.MaxUint16}
	}
	if s.Attrs&uv.AttrReverse != 0 {
		return bg, fg
	}
	return fg, bg
}

// contrast returns the contrast ratio that WCAG 2 defines, from 1 to 21.
func contrast(a, b color.Color) float64 {
	linear := func(channel uint32) float64 {
		v := float64(channel) / math.MaxUint16
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	luminance := func(c color.Color) float64 {
		r, g, b, _ := c.RGBA()
		return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b) + 0.05
	}
	return max(luminance(a), luminance(b)) / min(luminance(a), luminance(b))
}

// pensInUse names the pens that text is drawn with, alone and laid over each other.
func pensInUse(t *Theme) map[string]Pen {
	pens := map[string]Pen{
		"dim": t.Dim, "strong": t.Strong, "accent": t.Accent, "found": t.Found, "link": t.Link, "stand-in": t.StandIn,
		"warning": t.Warn, "bar": t.Bar, "selected match": t.Match.Under(t.Selection),
		"found in the chosen row": t.Found.Under(t.Selection), "dim in the chosen row": t.Dim.Under(t.Selection),
	}
	onBar := map[string]Pen{"file name": t.Strong, "muted": t.Muted, "current tab": t.Tab, "warning": t.Warn, "good": t.Good, "bad": t.Bad}
	onText := map[string]Pen{"nothing": {}, "selection": t.Selection, "match": t.Match, "bracket": t.Bracket, "caret": t.Caret}
	for i, person := range t.people {
		onBar[fmt.Sprint("tag ", i)] = person.Tag
		onText[fmt.Sprint("caret ", i)] = person.Caret
		onText[fmt.Sprint("selection ", i)] = person.Selection
	}
	for name, pen := range onBar {
		pens[name+" on a bar"] = t.Bar.Under(pen)
	}
	for name, pen := range onText {
		for class, below := range t.Classes {
			pens[fmt.Sprint(name, " on class ", class)] = below.Under(pen)
		}
	}
	return pens
}

// WCAG asks for a ratio of 4.5. The best grey and blue among xterm's 16 colours give a little over 4.
func TestContrast(t *testing.T) {
	const black, charcoal, grey, white rgb = 0x000000, 0x1e1e1e, 0xe5e5e5, 0xffffff
	for _, c := range []struct {
		profile colorprofile.Profile
		fg, bg  rgb
		least   float64
	}{
		{colorprofile.ASCII, grey, black, 4.5},
		{colorprofile.ASCII, black, white, 4.5},
		{colorprofile.ANSI, grey, black, 4},
		{colorprofile.ANSI, black, white, 4},
		{colorprofile.ANSI256, grey, black, 4.5},
		{colorprofile.ANSI256, grey, charcoal, 4.5},
		{colorprofile.ANSI256, black, white, 4.5},
		{colorprofile.TrueColor, grey, black, 4.5},
		{colorprofile.TrueColor, grey, charcoal, 4.5},
		{colorprofile.TrueColor, black, white, 4.5},
	} {
		p := painter(10)
		p.Theme = NewTheme("", c.profile, c.bg != white)
		for name, pen := range pensInUse(p.Theme) {
			style := styleOf(p.Row(Piece{"a", pen}))
			if ratio := contrast(shownByXterm(style, c.fg, c.bg)); ratio < c.least {
				t.Errorf("%v on #%06x: %s has a contrast of %.2f, want %v", c.profile, uint32(c.bg), name, ratio, c.least)
			}
		}
	}
}

func TestTheCurrentTabAndMatchStandOut(t *testing.T) {
	for _, profile := range []colorprofile.Profile{colorprofile.ASCII, colorprofile.ANSI, colorprofile.ANSI256} {
		for _, dark := range []bool{false, true} {
			p := painter(10)
			p.Theme = NewTheme("", profile, dark)
			background := func(pen Pen) color.Color {
				_, bg := shownByXterm(styleOf(p.Row(Piece{"a", pen})), color.White, color.Black)
				return bg
			}
			for name, pair := range map[string][2]Pen{"tab": {p.Theme.Bar, p.Theme.Tab}, "match": {p.Theme.Match, p.Theme.Selection}} {
				if background(pair[0]) == background(pair[0].Under(pair[1])) {
					t.Errorf("%v, dark %v: the current %s has the background of the others", profile, dark, name)
				}
			}
		}
	}
}

func TestAProgramsColours(t *testing.T) {
	orange := term.Style{Fg: term.RGB + 0xff8700, Attrs: term.Bold}
	for profile, want := range map[colorprofile.Profile]string{
		colorprofile.TrueColor: "\x1b[1;38;2;255;135;0ma",
		colorprofile.ANSI256:   "\x1b[1;38;5;208ma",
		colorprofile.ASCII:     "\x1b[1ma",
	} {
		var c Canvas
		c.Put(NewTheme("", profile, true).PenOf(orange), "a", 1)
		if got := c.String(); !strings.HasPrefix(got, want) {
			t.Errorf("%v: got %q, want %q", profile, got, want)
		}
	}
}
