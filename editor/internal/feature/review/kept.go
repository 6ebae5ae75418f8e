package review

import (
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/keymap"
)

// keptList is a ui.Source of the places that a take-back left as they were.
type keptList struct {
	editor     *feature.Editor
	outcome    string
	undo       string // This ends the outcome with how to undo it. It is empty if nothing was done.
	all, shown []api.Kept
	leaving    func() // If it is set, it is called before going to a place.
}

func openKept(e *feature.Editor, outcome, undo string, kept []api.Kept, leaving func()) {
	hints := []ui.KeyHint{{Key: "↑↓", Label: "choose"}, {Key: "Enter", Label: "go there"}, {Key: e.UI.Hint(keymap.Close), Label: "close"}}
	source := &keptList{editor: e, outcome: outcome, undo: undo, all: kept, shown: kept, leaving: leaving}
	e.UI.OpenList(&ui.List{Label: "Filter", Keys: hints, Source: source})
}

// Title says what was done.
func (l *keptList) Title() string {
	return strings.ToUpper(l.outcome[:1]) + l.outcome[1:] + "; " + ui.Count(len(l.all), "change", "changes") + " stayed"
}

// Len counts the rows that show.
func (l *keptList) Len() int { return len(l.shown) }

// Row gives a place, and why it stayed.
func (l *keptList) Row(p ui.Painter, i int) (left, right []ui.Piece) {
	kept := l.shown[i]
	return []ui.Piece{{Text: fmt.Sprintf("%s:%d  ", p.Tail(kept.Path, p.Width/2), kept.Line+1)}, {Text: kept.Why, Pen: p.Theme.Dim}}, nil
}

// Changed keeps the rows that have the query, in either case.
func (l *keptList) Changed(query string) {
	l.shown = slices.DeleteFunc(slices.Clone(l.all), func(kept api.Kept) bool {
		return !strings.Contains(strings.ToLower(kept.Path+" "+kept.Why), strings.ToLower(query))
	})
}

// Accept goes to a row's place.
func (l *keptList) Accept(i int) {
	if i >= len(l.shown) {
		return
	}
	l.editor.UI.Show(nil)
	if l.leaving != nil {
		l.leaving()
	}
	goTo(l.editor, l.shown[i].Path, l.shown[i].Line, "")
}

// Cancel closes the list, and says how to undo, as the list's own keys have had the last row until now.
func (l *keptList) Cancel() {
	l.editor.UI.Show(nil)
	l.editor.UI.Say("%s%s", l.outcome, l.undo)
}

// Action takes none.
func (l *keptList) Action(keymap.Action) bool { return false }
