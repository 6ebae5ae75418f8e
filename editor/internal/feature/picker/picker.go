// Package picker owns choosing a file of the project by a few of its letters.
package picker

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/preview"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
	"tted/internal/text/place"
	"tted/keymap"
)

// Picker is the list of a project's files.
type Picker struct {
	ui        *ui.UI
	workspace session.Workspace
	navigator *navigate.Navigator
	tabs      *tabs.List
	do        func(keymap.Action)
	preview   *preview.Preview

	index   index
	listing int   // The index was built from this Listing of the project.
	refused error // This says why the quota refused the index, if it did.

	list         *ui.List
	text         string      // This is what has been typed.
	typed        place.Place // This is what it means.
	query        query
	results      []string
	total        int
	pendingEnter *ui.Wait // Enter was pressed before the first list of paths arrived.
}

// Register adds the picker and the list of hidden files. The picker opens at the start if no file does.
func Register(e *feature.Editor) {
	k := &Picker{ui: e.UI, workspace: e.Workspace, navigator: e.Navigator, tabs: e.Tabs, do: e.Do, preview: preview.New(e)}
	e.Actions.Add(keymap.OpenFile, k.Open)
	hiddenFlags := action.OverList
	if _, isOwner := e.Workspace.(session.HiddenLister); !isOwner {
		hiddenFlags |= action.Unlisted
	}
	e.Actions.Add(keymap.HiddenFiles, k.OpenHidden, hiddenFlags)

	e.Hooks.Poll.Add(func(session.Events) { k.Refresh() })
	e.Hooks.Start.Add(func() {
		if p := e.Navigator.Pane(); p.Doc().Blank() && e.UI.TypeAhead().Awaited() == "" && e.UI.Dialog() == nil {
			k.Open(p)
		}
	})
}

// Open shows the picker.
func (k *Picker) Open(*pane.Pane) {
	if !k.navigator.HasProject() {
		return
	}
	if k.reserve(k.workspace.Project().Files) {
		k.workspace.List()
	}
	keys := []ui.KeyHint{
		{Key: "Enter", Label: "opens"},
		{Key: k.ui.LocalHint(keymap.NewFile), Label: "new file"},
		{Key: k.ui.Hint(keymap.Close), Label: "closes"},
	}
	k.list = &ui.List{Label: "Open", Keys: keys, Source: k}
	k.ui.OpenList(k.list)
	k.preview.Attach(k.list, k.placeOf)
	k.Changed("")
	k.Refresh()
}

// placeOf returns what the preview shows for a row. A file that is yet to be created has nothing.
func (k *Picker) placeOf(row int) preview.Place {
	if row >= len(k.results) {
		return preview.Place{}
	}
	return preview.Place{Path: k.results[row], Line: k.typed.Line}
}

// reserve asks the user's quota for a list of so many paths, and its index.
func (k *Picker) reserve(paths int) bool {
	const pathBytes = 192
	k.refused = k.ui.Loop().Quota().Hold(quota.Paths, paths*pathBytes)
	return k.refused == nil
}

// Refresh takes in any change to the project's paths. The choice stays on its file.
func (k *Picker) Refresh() {
	if k.list == nil {
		return
	}
	project := k.workspace.Project()
	if project.Listing == k.listing && (k.refused != nil || len(k.index.paths) == len(project.Paths)) {
		return
	}
	k.index, k.listing = index{}, project.Listing
	if k.reserve(len(project.Paths)) {
		k.index = newIndex(project.Paths)
	}
	at, old := k.list.Chosen(), k.results
	k.search()
	if at > 0 && at < len(old) {
		k.list.Choose(max(slices.Index(k.results, old[at]), 0))
	}
	if pendingEnter := k.pendingEnter; pendingEnter != nil {
		k.pendingEnter = nil
		if pendingEnter.End(k.Len() > 0) {
			k.Accept(0)
		}
	}
}

// Changed takes what is typed. It and the methods below make a ui.Source.
func (k *Picker) Changed(typed string) {
	k.text = typed
	k.search()
}

func (k *Picker) search() {
	favoured := k.tabs.Recent()
	for _, p := range k.navigator.Pane().Doc().Others() {
		if p.File != "" {
			favoured = append(favoured, p.File)
		}
	}
	favoured = append(favoured, k.workspace.Project().Unsaved...)
	_, isOwner := k.workspace.(session.HiddenLister)
	k.typed = k.index.target(k.text, favoured, isOwner)
	k.query = parse(k.typed.Path)
	k.results, k.total = k.index.search(k.query, favoured)
	if i := slices.Index(k.results, k.typed.Path); i > 0 { // The very path beats those that differ in case or accents.
		k.results = slices.Insert(slices.Delete(k.results, i, i+1), 0, k.typed.Path)
	}
}

// creates reports whether the last row offers the typed path as a new file.
func (k *Picker) creates() bool {
	return k.typed.Path != "" && !k.typed.Web && k.refused == nil && k.navigator.Pane().Doc().Status().Role >= session.Writer && !slices.Contains(k.results, k.typed.Path)
}

// Len counts the rows.
func (k *Picker) Len() int {
	if k.creates() {
		return len(k.results) + 1
	}
	return len(k.results)
}

// Title names the folder, and counts its files.
func (k *Picker) Title() string {
	project := k.workspace.Project()
	count := ui.Count(len(project.Paths), "file", "files")
	switch {
	case k.refused != nil:
		return "Type a whole path, as the list would be " + k.refused.Error()
	case project.Listing == 0:
		count = "listing the files…"
	case k.typed.Path != "":
		count = fmt.Sprintf("%d of %s", k.total, count)
	}
	sharing := ui.When(k.navigator.Pane().Doc().Status().Join != "" && project.Name != "", "Sharing ")
	return sharing + cmp.Or(project.Name, "Files") + ": " + count + ui.When(project.Trouble != "", "; "+project.Trouble)
}

// Row returns a path with its matching letters marked, and who is in it.
func (k *Picker) Row(p ui.Painter, i int) (left, right []ui.Piece) {
	if i == len(k.results) {
		verb := "Create "
		if isAbsolute(k.typed.Path) || strings.HasPrefix(k.typed.Path, "~/") {
			verb = "Open " // The list cannot tell whether such a file exists.
		}
		return []ui.Piece{{Text: verb, Pen: p.Theme.Dim}, {Text: k.typed.Path}}, nil
	}
	path := k.results[i]
	open := k.tabs.Find(path)
	if open != nil && open.Status().Modified || slices.Contains(k.workspace.Project().Unsaved, path) {
		right = append(right, ui.Piece{Text: " [+]"})
	}
	for _, person := range k.navigator.Pane().Doc().Others() {
		if person.File == path && p.Measure(right...) < p.Width/3 {
			right = append(right, ui.Piece{Text: " "}, ui.Piece{Text: " " + person.Name + " ", Pen: p.Theme.Person(person.Color).Tag})
		}
	}
	right = append(right, ui.Piece{Text: " "})
	if room := p.Width - 1 - p.Measure(right...); p.Measure(ui.Piece{Text: path}) > room {
		path = p.Tail(path, room)
	}
	marks, start := k.query.marked(path), 0
	for at := range path + " " {
		if at == len(path) || marks[at] != marks[start] {
			pen := map[bool]ui.Pen{true: p.Theme.Found}[marks[start]]
			left, start = append(left, ui.Piece{Text: path[start:at], Pen: pen}), at
		}
	}
	return left, right
}

// Accept opens a row's file.
func (k *Picker) Accept(i int) {
	switch {
	case k.refused != nil && i >= len(k.results) && k.typed.Path != "":
		k.visit(k.typed.Path)
	case k.listing == 0 && i == 0 && k.refused == nil:
		k.ui.Show(nil)
		k.pendingEnter = k.ui.TypeAhead().Await("listing the files")
	case i < len(k.results):
		k.visit(k.results[i])
	case k.creates():
		k.visit(k.typed.Path)
	}
}

func (k *Picker) visit(path string) {
	at := k.typed
	k.ui.Show(nil)
	k.navigator.Visit(path, func(p *pane.Pane) {
		if at.Line > 0 {
			p.GoTo(at.Line, at.Column)
		}
	})
}

// Cancel closes the picker.
func (k *Picker) Cancel() { k.ui.Show(nil) }

// Action creates the typed path, whatever else matches it.
func (k *Picker) Action(name keymap.Action) bool {
	switch {
	case name == keymap.NewFile && k.typed.Path != "":
		k.visit(k.typed.Path)
	case name == keymap.NewFile:
		k.ui.Show(nil)
		k.do(name)
	default:
		return false
	}
	return true
}
