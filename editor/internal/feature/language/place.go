package language

import (
	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/internal/service/language/api"
	"tted/internal/session"
)

// GoTo puts the caret at the start of a place, and opens its file if need be.
func (c *Client) GoTo(place api.Place) {
	arrive := func(p *pane.Pane) { p.GoTo(place.Line, place.Column) }
	if place.External {
		c.editor.Navigator.Visit(doc.ExternalPath(place.Path), arrive)
		return
	}
	if place.Private && c.IsOwner() {
		c.editor.Navigator.Visit(place.Path, arrive)
		return
	}
	if d := c.Doc(place.Path); d != nil {
		sel, _ := Resolve(d, place)
		from, _ := edit.Range(d.Text(), sel)
		c.editor.Navigator.Show(d).Show(edit.Select(d.Text(), from, from))
		return
	}
	path, ok := session.OpenPath(c.workspace, place.Path)
	if !ok {
		c.ui.Complain("that is in %s, which is not shared", place.Path)
		return
	}
	c.editor.Navigator.Visit(path, arrive)
}

// Resolve returns where a place lies in its document now. If the place's range cannot be
// carried forward, it goes by the lines and columns, and the state says why.
func Resolve(d *doc.Doc, place api.Place) (buffer.Selection, session.Located) {
	state := session.TooOld
	if place.Range != nil {
		var sel buffer.Selection
		sel, state = Locate(d, *place.Range)
		if state == session.Found {
			return sel, state
		}
	}
	text := d.Text()
	from := offsetOf(text, place.Line, place.Column)
	return edit.Select(text, from, max(from, offsetOf(text, place.EndLine, place.EndColumn))), state
}

// offsetOf takes a line and a column from 1, and clamps both.
func offsetOf(text *buffer.Buffer, line, column int) buffer.Offset {
	line = min(max(line, 1), text.Lines()) - 1
	start := text.LineStart(line)
	return start + min(buffer.Offset(max(column, 1)-1), text.LineEnd(line)-start)
}

func (c *Client) readExternal(name string, done func(text string, err error)) {
	c.Send(nil, api.Request{Kind: api.ReadExternal, Path: name}, func(answer api.Answer, err error) { done(answer.Text, err) })
}
