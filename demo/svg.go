package main

import (
	"fmt"
	"html"
	"image/color"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
)

const (
	cellWidth, cellHeight, margin = 8, 17, 8
	ink, paper                    = "#d0d0d0", "#1c1c1c"
)

func hex(c color.Color, otherwise string) string {
	if c == nil {
		return otherwise
	}
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// picture draws what tmux capture-pane -e printed. Each run has its length
// set, so the grid holds whatever font the viewer has.
func picture(capture string) string {
	screen := uv.NewScreenBuffer(width, height)
	uv.NewStyledString(capture).Draw(screen, screen.Bounds())
	var out strings.Builder
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" `+
		`font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="13.29">`+"\n", width*cellWidth+2*margin, height*cellHeight+2*margin)
	fmt.Fprintf(&out, `<rect width="100%%" height="100%%" rx="6" fill="%s"/>`+"\n", paper)
	for y := range height {
		for x := 0; x < width; {
			style, start := screen.CellAt(x, y).Style, x
			var text string
			for ; x < width && screen.CellAt(x, y).Style.Equal(&style); x += max(screen.CellAt(x, y).Width, 1) {
				text += screen.CellAt(x, y).Content
			}
			fg, bg := hex(style.Fg, ink), hex(style.Bg, paper)
			if style.Attrs&uv.AttrReverse != 0 {
				fg, bg = bg, fg
			}
			top := margin + y*cellHeight
			if bg != paper {
				fmt.Fprintf(&out, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, margin+start*cellWidth, top, (x-start)*cellWidth, cellHeight, bg)
			}
			if words := strings.Trim(text, " "); words != "" {
				left, cells := start+strings.Index(text, words), x-start-len(text)+len(words)
				fmt.Fprintf(&out, `<text x="%d" y="%d" textLength="%d" fill="%s"%s xml:space="preserve">%s</text>`,
					margin+left*cellWidth, top+13, cells*cellWidth, fg, attributes(style), html.EscapeString(words))
			}
		}
		out.WriteByte('\n')
	}
	return out.String() + "</svg>\n"
}

func attributes(style uv.Style) (text string) {
	if style.Attrs&uv.AttrBold != 0 {
		text += ` font-weight="bold"`
	}
	if style.Underline != uv.UnderlineNone {
		text += ` text-decoration="underline"`
	}
	return text
}
