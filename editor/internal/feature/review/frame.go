package review

import "tted/editor/internal/ui"

// frame is a rectangle of the screen that has a border, with a title in its top and a note in its bottom.
type frame struct{ x, y, width, height int }

// body returns the inside, with blank rows.
func (f frame) body() ui.Popup {
	return ui.Popup{X: f.x + 1, Y: f.y + 1, Width: max(f.width-ui.BoxPadding, 1), Rows: make([]string, max(f.height-2, 0))}
}

func (f frame) draw(p ui.Painter, rows []string, title, note string, focused bool) []ui.Popup {
	if f.height == 0 || f.width <= ui.BoxPadding {
		return nil
	}
	popups := []ui.Popup{{X: f.x, Y: f.y, Width: f.width, Rows: p.Narrowed(f.width).Box(rows)}}
	room := max(f.width-6, 0)
	heading := ui.Piece{Text: " " + p.Fit(p.ShortenPaths(title, room), room) + " ", Pen: p.Theme.Strong}
	if focused {
		heading.Pen = p.Theme.Accent
	}
	if title != "" {
		popups = append(popups, ui.Popup{X: f.x + 1, Y: f.y, Width: p.Measure(heading), Rows: []string{p.Row(heading)}})
	}
	footing := ui.Piece{Text: " " + note + " ", Pen: p.Theme.Dim}
	if width := p.Measure(footing); note != "" && width <= room {
		popups = append(popups, ui.Popup{X: f.x + f.width - width - 2, Y: f.y + f.height - 1, Width: width, Rows: []string{p.Row(footing)}})
	}
	return popups
}
