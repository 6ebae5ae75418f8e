package review

import (
	"path"
	"slices"

	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/keymap"
)

const takeBackTitle = "Take back whose changes?"

// mayTakeBack reports whether the user may take changes back now. If not, it says why.
func mayTakeBack(e *feature.Editor) bool {
	switch {
	case e.Workspace.Status().Role < session.Writer:
		e.UI.Complain("you can only look at the changes; ask the host to let you edit")
	case e.Navigator.Pane().Doc().Status().Holding:
		e.UI.Complain("the host cannot see the edits that you are holding; %s publishes them", e.UI.Hint(keymap.Hold))
	default:
		return true
	}
	return false
}

// askWhose is the take-back action. A menu opens at once, so that Enter does not go into the
// text while the host is asked who has made changes.
func askWhose(e *feature.Editor, p *pane.Pane) {
	if !mayTakeBack(e) {
		return
	}
	here, _ := hostPath(e, p.Doc())
	waiting := &ui.Menu{Title: takeBackTitle, Toggle: keymap.TakeBack, Items: func() []ui.Item { return []ui.Item{{Label: "looking…"}} }}
	e.UI.Open(waiting)
	list := &listWatch{editor: e}
	list.changed = func() {
		if e.UI.Dialog() != ui.Layer(waiting) {
			return
		}
		e.UI.Show(nil)
		switch {
		case list.err != nil:
			e.UI.Complain("%v", list.err)
		case len(authorsOf(list.files)) == 0:
			e.UI.Say("nobody has changes to take back%s", ui.When(list.warning != "", "; "+list.warning))
		default:
			e.UI.Open(takeBackMenu(list.files, here, false, func(author, path string) { openPreview(e, author, path, previewHooks{}) }))
		}
	}
	list.start(api.ReviewRequest{})
}

// takeBackMenu offers each author's changes in one file, and then in all. Choose is given an empty
// path for all. Partial reports that the list lacks some files, so that they cannot be counted.
func takeBackMenu(files []api.File, here string, partial bool, choose func(author, path string)) *ui.Menu {
	var items []ui.Item
	at := slices.IndexFunc(files, func(f api.File) bool { return f.Path == here })
	if at >= 0 {
		for _, a := range authorsOf(files[at : at+1]) {
			items = append(items, a.item("here", "in "+path.Base(here), func() { choose(a.Name, here) }))
		}
	}
	if at < 0 || len(files) > 1 || partial {
		for _, a := range authorsOf(files) {
			item := a.item("all", "in all files", func() { choose(a.Name, "") })
			item.Detail = ui.When(!partial, ui.Count(a.files, "file", "files"))
			items = append(items, item)
		}
	}
	return &ui.Menu{Title: takeBackTitle + " You will see them first", Toggle: keymap.TakeBack, Items: func() []ui.Item { return items }}
}
