package language

import (
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/keymap"
)

// Row is one place in a PlaceList.
type Row struct {
	Place api.Place
	// Words is the text that the user's filter is matched against.
	Words string
	Draw  func(ui.Painter) (left, right []ui.Piece)
}

// PlaceList is a ui.Source of places to go to, which typing narrows.
type PlaceList struct {
	client *Client
	title  string
	all    []Row
	shown  []Row
}

// NewPlaceList returns a list that shows all of its rows.
func (c *Client) NewPlaceList(title string, rows []Row) *PlaceList {
	return &PlaceList{client: c, title: title, all: rows, shown: rows}
}

// OpenPlaces opens a list with one row chosen.
func (c *Client) OpenPlaces(title string, rows []Row, chosen int) {
	list := c.OpenList("Filter", c.NewPlaceList(title, rows))
	list.Choose(chosen)
}

// OpenList opens a list whose rows are places.
func (c *Client) OpenList(label string, source ui.Source) *ui.List {
	keys := []ui.KeyHint{{Key: "↑↓", Label: "choose"}, {Key: "Enter", Label: "go there"}, {Key: c.ui.Hint(keymap.Close), Label: "close"}}
	list := &ui.List{Label: label, Source: source, Keys: keys}
	c.ui.OpenList(list)
	return list
}

// Where returns a place's path and line, for a row.
func Where(p ui.Painter, place api.Place) ui.Piece {
	return ui.Piece{Text: fmt.Sprintf("%s:%d ", p.Tail(place.Path, p.Width/3), place.Line), Pen: p.Theme.Dim}
}

// Title also counts the rows that the filter leaves.
func (l *PlaceList) Title() string {
	return l.title + ui.When(len(l.shown) < len(l.all), fmt.Sprintf("; %d shown", len(l.shown)))
}

// Len counts the rows that show.
func (l *PlaceList) Len() int { return len(l.shown) }

// Row draws one.
func (l *PlaceList) Row(p ui.Painter, i int) (left, right []ui.Piece) { return l.shown[i].Draw(p) }

// Changed keeps the rows that have every word of the query, in either case.
func (l *PlaceList) Changed(query string) {
	words := strings.Fields(strings.ToLower(query))
	l.shown = slices.DeleteFunc(slices.Clone(l.all), func(row Row) bool {
		text := strings.ToLower(row.Words)
		return slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	})
}

// Accept goes to a row's place.
func (l *PlaceList) Accept(i int) {
	if i < len(l.shown) {
		l.client.ui.Show(nil)
		l.client.GoTo(l.shown[i].Place)
	}
}

// Cancel closes the list.
func (l *PlaceList) Cancel() { l.client.ui.Show(nil) }

// Action takes none.
func (l *PlaceList) Action(keymap.Action) bool { return false }
