package ui

import (
	"image/color"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"tted/internal/service/console/term"
)

// Pen is a Lip Gloss style of a theme, in a form that is cheap to copy and compare, as a
// pane does for every cell. The zero Pen draws in the terminal's own colours.
type Pen struct{ *penData }

type penData struct {
	style lipgloss.Style
	// sequence selects the style, starting from the terminal's default one.
	sequence string
	theme    *Theme
}

// maxCached bounds each of a theme's caches, since a program may use any number of colours.
const maxCached = 256

func (t *Theme) pen(style lipgloss.Style) Pen {
	const sample = "x" // No escape sequence for a style contains it.
	sequence, _, _ := strings.Cut(style.Render(sample), sample)
	return Pen{&penData{style, sequence, t}}
}

// Style returns the pen's style, for Lip Gloss and for widgets.
func (p Pen) Style() lipgloss.Style {
	if p.penData == nil {
		return lipgloss.NewStyle()
	}
	return p.style
}

// Under returns p with top laid over it. What top leaves unset comes from p.
func (p Pen) Under(top Pen) Pen {
	switch {
	case top.penData == nil:
		return p
	case p.penData == nil:
		return top
	}
	return cached(p.theme.layered, [2]Pen{p, top}, func() Pen {
		style := top.style.Inherit(p.style.UnsetFaint())
		// Many terminals show the first eight colours in bold as their bright
		// versions, which turns black into grey.
		if c, ok := style.GetForeground().(ansi.BasicColor); ok && c < ansi.BrightBlack {
			style = style.UnsetBold()
		}
		return p.theme.pen(style)
	})
}

func (p Pen) hasBackground() bool {
	return p.penData != nil && p.style.GetBackground() != lipgloss.NoColor{}
}

// PenOf returns the pen for a style that a program asked for.
func (t *Theme) PenOf(s term.Style) Pen {
	return cached(t.programs, s, func() Pen {
		has := func(attr term.Attrs) bool { return s.Attrs&attr != 0 }
		style := lipgloss.NewStyle().Bold(has(term.Bold)).Faint(has(term.Faint)).Italic(has(term.Italic)).
			Underline(has(term.Underline)).Reverse(has(term.Reverse))
		if !t.Plain {
			style = style.Foreground(t.colorOf(s.Fg)).Background(t.colorOf(s.Bg))
		}
		return t.pen(style)
	})
}

// colorOf returns the nearest colour that the terminal has.
func (t *Theme) colorOf(c term.Color) color.Color {
	switch {
	case c >= term.RGB:
		return t.profile.Convert(ansi.RGBColor{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c)})
	case c >= term.Indexed+16:
		return t.profile.Convert(ansi.IndexedColor(c))
	case c >= term.Indexed:
		return ansi.BasicColor(c)
	}
	return lipgloss.NoColor{}
}

// cached returns the value for a key, and builds it if the cache lacks it. A full cache is emptied.
func cached[K comparable, V any](cache map[K]V, key K, build func() V) V {
	value, ok := cache[key]
	if !ok {
		if len(cache) >= maxCached {
			clear(cache)
		}
		value = build()
		cache[key] = value
	}
	return value
}
