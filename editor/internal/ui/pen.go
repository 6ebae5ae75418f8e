package ui

import (
	"image/color"

	"github.com/charmbracelet/x/ansi"
)

// Pen is how a cell of text looks. Pens are laid over each other.
type Pen struct {
	fg, bg                          color.Color
	bold, faint, underline, reverse bool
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
	if p.underline {
		s = s.Underline(true)
	}
	if p.reverse {
		s = s.Reverse(true)
	}
	return s.String()
}
