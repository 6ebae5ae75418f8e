package navigate

import (
	"tted/buffer"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/internal/session"
)

// GoToHit goes to a place that the host has found.
func (n *Navigator) GoToHit(hit session.Hit) {
	arrive := func(p *pane.Pane) { p.Show(edit.CaretAt(p.Text().ToModel(offsetOf(p.Text(), hit)))) }
	if n.Project().Single {
		arrive(n.Pane())
	} else {
		n.Visit(hit.Path, arrive)
	}
}

// offsetOf returns where a hit is, looking a little way for a line that has moved.
func offsetOf(text *buffer.Buffer, hit session.Hit) buffer.Offset {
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
