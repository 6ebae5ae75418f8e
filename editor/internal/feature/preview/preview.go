// Package preview shows some lines of the file that is chosen in a list, below the list's rows.
package preview

import (
	"fmt"
	"strings"
	"time"

	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	remote "tted/internal/service/preview"
	"tted/internal/session"
)

// rest is how long the choice must stay on a row before the host is asked for its lines.
const rest = 40 * time.Millisecond

// Place is a file, and a line of it that counts from 1. Line 0 shows the file's start, with no line marked.
type Place = remote.Request

// Preview follows the choice in one list at a time.
type Preview struct {
	editor  *feature.Editor
	list    *ui.List
	placeOf func(row int) Place

	place   Place
	excerpt remote.Excerpt
	moves   int // This counts the changes of place.
	asking  call.Handle
}

// New returns a Preview with no list. A feature calls it once, as it registers.
func New(e *feature.Editor) *Preview {
	v := &Preview{editor: e}
	e.Hooks.Settle.Add(v.follow)
	return v
}

// Attach gives a list a preview while it is the open dialog. placeOf is called only for rows
// that exist, and returns the zero Place for one that has nothing to show.
func (v *Preview) Attach(list *ui.List, placeOf func(row int) Place) {
	v.list, v.placeOf = list, placeOf
	list.Preview = v.draw
	v.moveTo(Place{})
}

func (v *Preview) follow() {
	var place Place
	if v.list != nil && v.editor.UI.Dialog() == ui.Layer(v.list) && v.list.Source.Len() > 0 {
		place = v.placeOf(v.list.Chosen())
	}
	if place != v.place {
		v.moveTo(place)
	}
}

func (v *Preview) moveTo(place Place) {
	if v.asking != nil {
		v.asking.Cancel()
	}
	if place.Path != v.place.Path { // The lines of the same file serve until new ones come.
		v.excerpt = remote.Excerpt{}
	}
	v.place, v.asking = place, nil
	v.moves++
	if place.Path == "" || v.editor.Tabs.Find(place.Path) != nil {
		return
	}
	moves := v.moves
	v.editor.UI.Loop().After(rest, func() {
		if v.moves == moves {
			v.ask()
		}
	})
}

func (v *Preview) ask() {
	take := func(excerpt remote.Excerpt) { v.excerpt = excerpt }
	ended := func(err error) {
		if err != nil {
			v.excerpt = remote.Excerpt{Note: err.Error()}
		}
	}
	request := remote.Spec.Request(v.place, take, ended)
	request.Activity = "reading the preview"
	v.asking = session.ListingHost(v.editor.Workspace).Call(request)
}

func (v *Preview) draw(p ui.Painter, height int) (rows []string) {
	if v.place.Path == "" {
		return nil
	}
	excerpt := v.excerpt
	if d := v.editor.Tabs.Find(v.place.Path); d != nil {
		excerpt = remote.Around(d.Text(), v.place.Line)
	}
	if excerpt.Note != "" {
		return []string{p.Row(ui.Piece{Text: " no preview: " + excerpt.Note, Pen: p.Theme.Dim})}
	}
	skipped := max(min(v.place.Line-excerpt.First-height/2, len(excerpt.Lines)-height), 0)
	for i := skipped; i < min(skipped+height, len(excerpt.Lines)); i++ {
		number := ui.Piece{Text: fmt.Sprintf("%5d  ", excerpt.First+i), Pen: p.Theme.Dim}
		line := ui.Piece{Text: strings.ReplaceAll(excerpt.Lines[i], "\t", "    ")}
		if excerpt.First+i == v.place.Line {
			number = ui.Piece{Text: fmt.Sprintf("%5d› ", v.place.Line), Pen: p.Theme.Accent}
			line.Pen = p.Theme.Strong
		}
		rows = append(rows, p.Row(number, line))
	}
	return rows
}
