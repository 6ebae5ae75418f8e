// Package restore brings the user back to the tabs, splits and carets that they had in a folder,
// and keeps the host told of those.
package restore

import (
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/internal/service/layout"
	"tted/internal/session"
	"tted/keymap"
)

// waitText is shown while the user's keys wait for the files.
const waitText = "opening the folder"

// Register adds the hooks. It must come before the picker, which does not open while keys are waiting.
func Register(e *feature.Editor) {
	e.Hooks.Start.Add(func() {
		if e.Workspace.Project().Name == "" {
			return
		}
		// A folder's owner names no file, so any that is open has recovered work.
		_, isOwner := e.Workspace.(session.HiddenLister)
		if !isOwner && len(e.Tabs.Docs()) > 0 {
			startRecorder(e, layout.Layout{})
			return
		}
		r := &restorer{Editor: e, wait: e.UI.TypeAhead().Await(waitText)}
		e.Workspace.Call(layout.Load.Request(struct{}{}, r.take, r.loaded))
	})
}

// restorer opens the files of a layout, and then arranges them.
type restorer struct {
	*feature.Editor
	wait *ui.Wait

	layout  layout.Layout
	docs    []*doc.Doc // This has the file of each tab, or nil.
	next    int        // This is the first tab that has not been asked for.
	opening int
}

func (r *restorer) take(l layout.Layout) {
	if l.Check() == nil {
		r.layout, r.docs = l, make([]*doc.Doc, len(l.Tabs))
	}
}

// loaded goes on whether or not the call has worked, since a host that is older or out of reach has no layout to give.
func (r *restorer) loaded(error) { r.openMore() }

// wanted reports false once the user has pressed Esc, or has gone to a file by other means.
func (r *restorer) wanted() bool { return r.UI.TypeAhead().Awaited() == waitText }

// openMore asks for the next files, a few at a time. One that does not open is left out.
func (r *restorer) openMore() {
	for r.wanted() && r.next < len(r.docs) && r.opening < quota.MaxOpening {
		i, path := r.next, r.layout.Tabs[r.next].Path
		r.next++
		if _, external := doc.ExternalName(path); path == "" || external {
			continue
		}
		if r.docs[i] = r.Tabs.Find(path); r.docs[i] != nil {
			continue
		}
		r.opening++
		r.Tabs.Open(path, func(d *doc.Doc, _ error) {
			r.docs[i] = d
			r.opening--
			r.openMore()
		})
	}
	if r.opening == 0 && r.wait != nil {
		r.finish()
	}
}

func (r *restorer) finish() {
	wanted := r.wait.End(true)
	r.wait = nil
	if wanted {
		r.arrange()
	}
	startRecorder(r.Editor, capture(r.Editor))
}

// arrange sets out the files. If the one that had the focus is missing, the picker takes the
// keys, which might otherwise go into a file that they were not meant for.
func (r *restorer) arrange() {
	for i, d := range r.docs {
		if !slices.Contains(r.Tabs.Docs(), d) { // A click has closed it meanwhile.
			r.docs[i] = nil
		}
	}
	maxSlots := layout.MaxNodes
	if r.UI.Loop().Quota() != nil {
		maxSlots = quota.MaxSplits
	}
	r.Tabs.Reorder(r.docs)
	focused := r.Navigator.Tree().Restore(r.layout, r.docs, maxSlots)
	if r.Navigator.Pane().Doc().Blank() {
		r.Navigator.Show(r.Tabs.First())
	}
	r.Navigator.Settle()
	if r.layout.Sidebar && r.Sidebar != nil {
		r.Sidebar.Show()
	}
	hadFile := slices.ContainsFunc(r.layout.Nodes, func(n layout.Node) bool { return n.Focus && n.Tab != layout.NoTab })
	if (r.Navigator.Pane().Doc().Blank() || hadFile && !focused) && r.UI.Dialog() == nil {
		r.Do(keymap.OpenFile)
	}
}
