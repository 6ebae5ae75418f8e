// Package navigate owns which file shows where: going to a file and back from it,
// changing tabs, and splitting the screen.
package navigate

import (
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/split"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
)

// Navigator joins the open files to the slots of the screen.
type Navigator struct {
	ui        *ui.UI
	workspace session.Workspace
	tabs      *tabs.List
	tree      *split.Tree
	jumps     jumpList

	focus     *pane.Pane // This pane had the focus at the last Settle.
	transient []*doc.Doc // These files close when they no longer show, unless the user has taken them over.
}

// New returns a Navigator that shows the first open file.
func New(u *ui.UI, w session.Workspace, open *tabs.List, config *pane.Config) *Navigator {
	return &Navigator{ui: u, workspace: w, tabs: open, tree: split.New(open.First(), config)}
}

// Tree returns the slots, for laying out and drawing.
func (n *Navigator) Tree() *split.Tree { return n.tree }

// Pane returns the pane that has the focus.
func (n *Navigator) Pane() *pane.Pane { return n.tree.Focus() }

// Project returns the state of the workspace's files.
func (n *Navigator) Project() session.Project { return n.workspace.Project() }

// HasProject reports whether there are other files to reach, and says so if not.
func (n *Navigator) HasProject() bool {
	single := n.Project().Single
	if single {
		n.ui.Decline("only this file is shared; for more, the host runs tted --serve FOLDER")
	}
	return !single
}

// GoBack returns to where the user was before the last jump.
func (n *Navigator) GoBack() {
	at, ok := n.jumps.step(&n.jumps.back, &n.jumps.forward)
	if !ok {
		n.ui.Decline("there is no jump to go back from")
		return
	}
	n.returnTo(at)
}

// GoForward takes back the last GoBack.
func (n *Navigator) GoForward() {
	at, ok := n.jumps.step(&n.jumps.forward, &n.jumps.back)
	if !ok {
		n.ui.Decline("there is no jump to go forward to")
		return
	}
	n.returnTo(at)
}

// AnnounceJump makes the move that is under way one to go back from, if it leaves the line.
func (n *Navigator) AnnounceJump() { n.jumps.announced = true }

func (n *Navigator) returnTo(at location) {
	n.Visit(at.path, func(p *pane.Pane) {
		p.GoTo(at.line, at.column)
		n.jumps.setCurrent(p)
	})
}

// Show gives the focus to an open file.
func (n *Navigator) Show(d *doc.Doc) *pane.Pane { return n.show(d, n.Pane()) }

func (n *Navigator) show(d *doc.Doc, over *pane.Pane) *pane.Pane {
	if over.Doc() != d {
		over.Unfollow()
	}
	p := n.tree.Show(d, over)
	if was := over.Doc(); was.Blank() && !d.Blank() {
		n.tree.Forget(was, d)
	}
	return p
}

// Visit gives the focus to a file, and then calls arrive. What the user types
// while it opens waits for it.
func (n *Navigator) Visit(path string, arrive func(*pane.Pane)) {
	if d := n.tabs.Find(path); d != nil {
		arrive(n.Show(d))
		return
	}
	name, _ := doc.ExternalName(path)
	wait := n.ui.TypeAhead().Await("opening " + name)
	n.tabs.Open(path, func(d *doc.Doc, err error) {
		wanted := wait.End(err == nil)
		switch {
		case wanted && err != nil:
			n.ui.Complain("%v", err)
		case wanted:
			arrive(n.Show(d))
		case err == nil:
			n.transient = append(n.transient, d)
		}
	})
}

// FollowTo moves a pane that follows someone to another file, unless the user
// takes it over first. Arrive gets nil if it did not. A file that was opened only
// for this closes once it no longer shows.
func (n *Navigator) FollowTo(from *pane.Pane, path string, arrive func(*pane.Pane)) {
	if d := n.tabs.Find(path); d != nil {
		arrive(n.show(d, from))
		return
	}
	leader := from.Leader()
	n.tabs.Open(path, func(d *doc.Doc, err error) {
		if err != nil {
			n.ui.Complain("%v", err)
			from.Unfollow()
		} else {
			n.transient = append(n.transient, d)
		}
		if from.Leader() == leader {
			arrive(n.show(d, from))
		} else {
			arrive(nil)
		}
	})
}

// Close closes a file in every slot.
func (n *Navigator) Close(d *doc.Doc, drop session.Drop) {
	n.jumps.forget(d)
	n.transient = slices.DeleteFunc(n.transient, func(other *doc.Doc) bool { return other == d })
	n.tabs.Close(d, drop)
	n.tree.Forget(d, n.tabs.First())
}

// Settle follows up whatever the last message did.
func (n *Navigator) Settle() {
	p := n.Pane()
	if p != n.focus {
		n.focus = p
		p.Republish()
	}
	p.Publish()
	n.tabs.Enter(p.Doc())
	if n.ui.Dialog() == nil && p.Leader() == 0 {
		n.jumps.watch(p)
		n.transient = slices.DeleteFunc(n.transient, func(d *doc.Doc) bool { return d == p.Doc() })
	}
	for _, d := range slices.Clone(n.transient) {
		if !n.tree.Shows(d) && d.OwnEdits() == 0 {
			n.Close(d, session.Drop{})
		}
	}
}
