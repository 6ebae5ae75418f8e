// Package windows has the actions on tabs and splits, and on the paths of open files.
package windows

import (
	"path"
	"slices"
	"strings"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

type windows struct{ *feature.Editor }

// Register adds the actions.
func Register(e *feature.Editor) {
	w, tree := windows{e}, e.Navigator.Tree()
	ifSplit := func(do func() bool) func(*pane.Pane) {
		return func(*pane.Pane) {
			if !do() {
				e.UI.Say("the screen is not split; %s splits it", e.UI.Hint(keymap.SplitRight))
			}
		}
	}
	e.Actions.Add(keymap.NextTab, func(p *pane.Pane) { w.switchTab(p, 1) })
	e.Actions.Add(keymap.PreviousTab, func(p *pane.Pane) { w.switchTab(p, -1) })
	e.Actions.Add(keymap.GoBack, func(*pane.Pane) { e.Navigator.GoBack() })
	e.Actions.Add(keymap.NewFile, w.askNew)
	e.Actions.Add(keymap.Rename, w.askRename, action.NeedsFile)
	e.Actions.Add(keymap.SplitRight, func(*pane.Pane) { w.split(true) }, action.NeedsFile)
	e.Actions.Add(keymap.SplitDown, func(*pane.Pane) { w.split(false) }, action.NeedsFile)
	e.Actions.Add(keymap.NextSplit, ifSplit(tree.Next))
	e.Actions.Add(keymap.CloseSplit, ifSplit(tree.Unsplit))
	e.Actions.Add(keymap.GrowSplit, ifSplit(tree.Grow))
}

func (w windows) switchTab(p *pane.Pane, by int) {
	if next := w.Tabs.Beside(p.Doc(), by); next != p.Doc() {
		w.Navigator.Show(next)
	} else {
		w.UI.Say("no other file is open")
	}
}

func (w windows) split(across bool) {
	if w.UI.Loop().Quota() != nil && len(slices.Collect(w.Navigator.Tree().Shown())) >= quota.MaxSplits {
		w.UI.Complain("%d splits is the limit over SSH; %s closes one", quota.MaxSplits, w.UI.Hint(keymap.CloseSplit))
		return
	}
	done := w.Navigator.Tree().Split(across)
	if !done {
		w.UI.Complain("there is no room for another split")
	}
}

func (w windows) askPath(p *pane.Pane, label, start string, accept func(path string)) {
	if !w.Navigator.HasProject() {
		return
	}
	if p.Doc().Status().Role < session.Writer {
		w.UI.Complain("you can only view; ask the host to let you edit")
		return
	}
	prompt := &ui.Prompt{Label: label, Hint: "a path in the project", Accept: func(typed string) {
		if typed = strings.TrimSpace(typed); typed != "" && typed != start {
			accept(typed)
		}
	}}
	w.UI.Ask(prompt)
	prompt.Set(start)
}

func (w windows) askNew(p *pane.Pane) {
	folder, _ := path.Split(ui.When(!p.Doc().External(), p.Doc().Status().Path))
	w.askPath(p, "New file", folder, func(path string) { w.Navigator.Visit(path, func(*pane.Pane) {}) })
}

func (w windows) askRename(p *pane.Pane) {
	if p.Doc().External() {
		w.UI.Complain("%v", doc.ErrExternal)
		return
	}
	w.askPath(p, "Rename to", p.Doc().Status().Path, func(to string) { w.Workspace.Rename(p.Doc().Session(), to) })
}
