package navigate

import (
	"tted/buffer"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/internal/session"
)

// Reach goes to a place that the host has found.
func (s *Stage) Reach(hit session.Hit) {
	arrive := func(p *pane.Pane) { p.Show(edit.CaretAt(p.Text().ToModel(placeOf(p.Text(), hit)))) }
	if s.Project().Single {
		arrive(s.Pane())
	} else {
		s.Visit(hit.Path, arrive)
	}
}

// placeOf returns where a hit is, looking a little way for a line that has moved.
func placeOf(text *buffer.Buffer, hit session.Hit) buffer.Offset {
	const reach = 50
	line := min(max(hit.Line, 1), text.Lines()) - 1
	for i := range 2 * reach {
		near := line + (i+1)/2*(i%2*2-1)
		if near >= 0 && near < text.Lines() && hit.Skipped == 0 && hit.Text != "" {
			start := text.LineStart(near)
			if text.Slice(start, min(text.LineEnd(near), start+buffer.Offset(len(hit.Text)+1))) == hit.Text {
				line = near
				break
			}
		}
	}
	start := text.LineStart(line)
	return start + min(buffer.Offset(max(hit.Column, 1)-1), text.LineEnd(line)-start)
}
