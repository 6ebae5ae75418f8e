// Package windows has the actions on tabs and splits.
package windows

import (
	"slices"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/keymap"
)

type windows struct{ *feature.Editor }

// Register adds the actions.
func Register(e *feature.Editor) {
	w, tree := windows{e}, e.Navigator.Tree()
	ifSplit := func(do func() bool) func(*pane.Pane) {
		return func(*pane.Pane) {
			if !do() {
				e.UI.Decline("the screen is not split; %s splits it", e.UI.Hint(keymap.SplitRight))
			}
		}
	}
	e.Actions.Add(keymap.NextTab, func(p *pane.Pane) { w.switchTab(p, 1) })
	e.Actions.Add(keymap.PreviousTab, func(p *pane.Pane) { w.switchTab(p, -1) })
	e.Actions.Add(keymap.GoBack, func(*pane.Pane) { e.Navigator.GoBack() })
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
		w.UI.Decline("no other file is open")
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
