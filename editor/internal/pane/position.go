package pane

import (
	"tted/buffer"
	"tted/internal/service/layout"
)

// Position returns where the caret and the view are, in a form that outlasts the document.
func (p *Pane) Position() layout.Position {
	text, caret, top := p.Text(), p.Caret(), p.view.top.Get()
	at := layout.Position{Line: text.LineOf(caret), TopLine: text.LineOf(top), Detached: p.view.detached}
	at.Column = int(caret - text.LineStart(at.Line))
	at.TopColumn = int(top - text.LineStart(at.TopLine))
	return at
}

// SetPosition is the reverse of Position. If the text has shrunk, the caret goes to the nearest
// place and keeps its row on the screen.
func (p *Pane) SetPosition(at layout.Position) {
	text := p.Text()
	last := text.Lines() - 1
	p.GoTo(min(at.Line, last)+1, at.Column+1)
	if at.Line > last || at.TopLine > last {
		at.TopLine, at.TopColumn, at.Detached = min(at.Line, last)-max(at.Line-at.TopLine, 0), 0, false
	}
	line := min(max(at.TopLine, 0), last)
	start := text.LineStart(line)
	p.view.top.Set(start + min(buffer.Offset(max(at.TopColumn, 0)), text.LineEnd(line)-start))
	p.view.detached = at.Detached
}
