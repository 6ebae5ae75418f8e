// Package symbols owns finding one's way by a language server: definitions, implementations,
// references, a file's outline, and the symbols of the project.
package symbols

import (
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/keymap"
)

// jump is an action that asks for the places that have to do with the symbol at the caret.
type jump struct {
	action    keymap.Action
	kind      api.Kind
	one, many string
}

var jumps = []jump{
	{keymap.Definition, api.Definition, "definition", "definitions"},
	{keymap.TypeDefinition, api.TypeDefinition, "type definition", "type definitions"},
	{keymap.Implementations, api.Implementation, "implementation", "implementations"},
	{keymap.References, api.References, "reference", "references"},
}

type finder struct {
	ui     *ui.UI
	client *language.Client
}

// Register adds the actions.
func Register(e *feature.Editor, client *language.Client) {
	f := finder{e.UI, client}
	for _, j := range jumps {
		e.Actions.Add(j.action, func(p *pane.Pane) { f.jump(p, j) }, action.NeedsFile)
	}
	e.Actions.Add(keymap.Outline, f.outline, action.NeedsFile, action.OverList)
	e.Actions.Add(keymap.ProjectSymbols, f.searchProject, action.OverList)
}

// jump goes to the only place, or lists several. References are always listed.
func (f finder) jump(p *pane.Pane, j jump) {
	f.client.Await(p, api.Request{Kind: j.kind}, "finding "+j.many, func(answer api.Answer) {
		places := answer.Places
		here := slices.IndexFunc(places, f.atCaret(p))
		switch {
		case answer.Withheld:
			f.ui.Complain("the %s is in a file that is not shared", j.one)
		case len(places) == 0:
			f.ui.Decline("no %s found", j.one)
		case len(places) > 1 || j.kind == api.References:
			title := ui.When(answer.Cut, "the first ") + ui.Count(len(places), j.one, j.many)
			f.client.OpenPlaces(title, lineRows(places), max(here, 0))
		case here == 0:
			f.ui.Say("this is the %s; %s lists the references", j.one, f.ui.Hint(keymap.References))
		default:
			f.ui.Say("%s goes back", f.ui.Hint(keymap.GoBack))
			f.client.GoTo(places[0])
		}
	})
}

// atCaret returns a function that reports whether the caret is in a place.
func (f finder) atCaret(p *pane.Pane) func(api.Place) bool {
	path, _ := f.client.Path(p.Doc())
	if p.Doc().External() {
		path, _ = doc.ExternalName(p.Doc().Status().Path)
	}
	return func(place api.Place) bool {
		if place.External != p.Doc().External() || place.Path != path {
			return false
		}
		sel, _ := language.Resolve(p.Doc(), place)
		from, to := edit.Range(p.Text(), sel)
		return from <= p.Caret() && p.Caret() <= to
	}
}

func lineRows(places []api.Place) []language.Row {
	rows := make([]language.Row, len(places))
	for i, place := range places {
		rows[i] = language.Row{
			Place: place, Words: fmt.Sprintf("%s:%d %s", place.Path, place.Line, place.Text),
			Draw: func(p ui.Painter) (left, right []ui.Piece) { return drawLine(p, place), nil },
		}
	}
	return rows
}

// drawLine returns a place's line after its path, with the symbol marked and in view.
func drawLine(p ui.Painter, place api.Place) []ui.Piece {
	where := language.Where(p, place)
	line := []rune(strings.ReplaceAll(place.Text, "\t", " "))
	from := min(max(place.Column, 1)-1, len(line))
	to := len(line)
	if place.EndLine == place.Line {
		to = min(max(place.EndColumn, from+1)-1, len(line))
	}
	before := strings.TrimLeft(string(line[:from]), " ")
	if p.Measure(where, ui.Piece{Text: before + string(line[from:to])}) >= p.Width {
		before = p.Tail(before, (p.Width-p.Measure(where))/2)
	}
	return []ui.Piece{where, {Text: " " + before}, {Text: string(line[from:to]), Pen: p.Theme.Found}, {Text: string(line[to:])}}
}
