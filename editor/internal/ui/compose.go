package ui

import (
	"encoding/binary"

	"charm.land/lipgloss/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

// span is the part of a layer that lies in one row of the screen. A width of 0 means that of the text.
type span struct {
	x, width int
	text     string
}

// composeKey is all that a composed row depends on.
type composeKey struct {
	paint Painter
	spans string
}

// Compose lays popups over the rows of a frame, in place, and cuts off what lies outside it.
// Only the rows that popups cover, and that the last frame did not have, are taken apart
// into cells. Call it once for each frame, since it also ends the frame for the caches.
func (p Painter) Compose(frame []string, popups []Popup) {
	defer p.Theme.rows.endFrame()
	var spans []span
	var encoded []byte
	for y := range frame {
		spans = p.appendSpans(spans[:0], frame[y], y, popups)
		if len(spans) == 0 {
			continue
		}
		encoded = encodeSpans(encoded[:0], spans)
		frame[y] = p.Theme.rows.composed.get(composeKey{p, string(encoded)}, func() string { return p.composeRow(spans) })
	}
}

// appendSpans appends the layers of row y to an empty slice, from the bottom up. It leaves out
// those that a popup of the full width hides, and appends none if no popup is in the row.
func (p Painter) appendSpans(spans []span, row string, y int, popups []Popup) []span {
	for _, popup := range popups {
		if y < popup.Y || y >= popup.Y+len(popup.Rows) {
			continue
		}
		if popup.X <= 0 && popup.X+popup.Width >= p.Width {
			spans = spans[:0]
		} else if len(spans) == 0 {
			spans = append(spans, span{text: row})
		}
		spans = append(spans, span{popup.X, popup.Width, popup.Rows[y-popup.Y]})
	}
	return spans
}

// encodeSpans appends bytes that no other list of spans has.
func encodeSpans(data []byte, spans []span) []byte {
	for _, s := range spans {
		data = binary.AppendVarint(data, int64(s.x))
		data = binary.AppendVarint(data, int64(s.width))
		data = appendText(data, s.text)
	}
	return data
}

// composeRow has Lip Gloss compose one row, as far as its last layer reaches.
func (p Painter) composeRow(spans []span) string {
	layers := make([]*lipgloss.Layer, len(spans))
	end := 0
	for z, s := range spans {
		layers[z] = p.layerOf(s).X(s.x).Z(z)
		end = max(end, s.x+layers[z].Width())
	}
	cells := p.blankCells(min(end, p.Width))
	lipgloss.NewCompositor(layers...).Draw(cells, cells.Bounds())
	return cells.Line(0).Render()
}

// layerOf returns a layer that covers all of a span. A layer is as wide as Lip Gloss measures
// it, which is in graphemes, and the terminal may count more columns.
func (p Painter) layerOf(s span) *lipgloss.Layer {
	if s.width == 0 {
		s.width = p.Method.StringWidth(s.text)
	}
	layer := lipgloss.NewLayer(s.text)
	if layer.Width() < s.width {
		return lipgloss.NewLayer(s.text + spaces(s.width-layer.Width()))
	}
	return layer
}

// blankCells returns a row of blank cells, which is valid until the next call. Lip Gloss's own
// canvas would not do, since it always measures graphemes.
func (p Painter) blankCells(width int) uv.ScreenBuffer {
	if len(p.Theme.cells) < width {
		p.Theme.cells = uv.NewLine(width)
	}
	line := p.Theme.cells[:width]
	for x := range line {
		line[x] = uv.EmptyCell
	}
	cells := uv.NewScreenBuffer(0, 1)
	cells.Lines[0], cells.Method = line, p.Method
	return cells
}
