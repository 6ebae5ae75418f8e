package ui

import (
	"image/color"

	"github.com/charmbracelet/x/ansi"

	"tted/internal/service/console/term"
)

// Pen is how a cell of text looks. Pens are laid over each other.
type Pen struct {
	fg, bg                                  color.Color
	bold, faint, italic, underline, reverse bool
}

// Under returns p with top laid over it.
func (p Pen) Under(top Pen) Pen {
	if top.fg != nil {
		p.fg = top.fg
	}
	if top.bg != nil {
		p.bg = top.bg
	}
	p.bold, p.underline, p.reverse = p.bold || top.bold, p.underline || top.underline, p.reverse || top.reverse
	p.faint = top.faint || p.faint && top == Pen{}
	return p
}

// code returns the escape sequence that changes to p from any other pen.
// It is the one place where a pen becomes escapes.
func (p Pen) code() string {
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
	if p.italic {
		s = s.Italic(true)
	}
	if p.underline {
		s = s.Underline(true)
	}
	if p.reverse {
		s = s.Reverse(true)
	}
	return s.String()
}

// PenOf returns the pen for a program's style.
func (t *Theme) PenOf(s term.Style) Pen {
	p := Pen{
		bold: s.Attrs&term.Bold != 0, faint: s.Attrs&term.Faint != 0, italic: s.Attrs&term.Italic != 0,
		underline: s.Attrs&term.Underline != 0, reverse: s.Attrs&term.Reverse != 0,
	}
	if !t.Plain {
		p.fg, p.bg = t.colorOf(s.Fg), t.colorOf(s.Bg)
	}
	return p
}

// colorOf gives the nearest that the terminal has.
func (t *Theme) colorOf(c term.Color) color.Color {
	switch {
	case c >= term.RGB:
		return t.profile.Convert(ansi.RGBColor{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c)})
	case c >= term.Indexed+16:
		return t.profile.Convert(ansi.IndexedColor(c))
	case c >= term.Indexed:
		return ansi.BasicColor(c)
	}
	return nil
}
