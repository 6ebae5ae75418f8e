// Package changes owns what the text shows of the uncommitted changes: the marks in the
// gutter, going from one to the next, the old lines, reverting, and the branch's name.
package changes

import (
	"slices"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/keymap"
)

const (
	// maxFollowed is how many files keep their marks while no pane shows them. Each costs the host a call.
	maxFollowed = 6
	maxBranch   = 24 // The status line shows this many characters of a branch's name.
)

// tracker follows the changes of the files that are shown, and of the last few that were.
type tracker struct {
	*feature.Editor
	files      []*file // The one that was shown last comes last.
	repository api.Repository
	viewer     *viewer // It is nil unless old lines are shown, or have been asked for.
}

// Register adds the gutter, the actions and the branch.
func Register(e *feature.Editor) {
	t := &tracker{Editor: e}
	t.registerGutters()
	e.Hooks.Start.Add(t.followBranch)
	e.Hooks.Start.Add(t.sync)
	e.Hooks.Settle.Add(t.sync)
	e.Hooks.Poll.Add(func(session.Events) { t.place() })
	e.Hooks.Status.Add(t.renamed)
	e.Hooks.Notes.Add(t.notes)

	e.Actions.Add(keymap.NextChange, func(p *pane.Pane) { t.step(p, true) }, action.NeedsFile)
	e.Actions.Add(keymap.PreviousChange, func(p *pane.Pane) { t.step(p, false) }, action.NeedsFile)
	e.Actions.Add(keymap.ShowChange, t.show, action.NeedsFile)
	e.Actions.Add(keymap.RevertChange, t.revert, action.NeedsFile, action.AfterEdit)
}

// fileOf returns nil for a document that is not followed.
func (t *tracker) fileOf(d *doc.Doc) *file {
	for _, f := range slices.Backward(t.files) {
		if f.doc == d {
			return f
		}
	}
	return nil
}

// sync follows the documents that have come into view, and lets go of others.
func (t *tracker) sync() {
	if t.viewer != nil && (t.UI.Dialog() != t.viewer || t.Navigator.Pane() != t.viewer.pane) {
		t.closeViewer()
	}
	shown := 0
	for p := range t.Navigator.Tree().Shown() {
		shown++
		f := t.fileOf(p.Doc())
		if f == nil {
			f = t.follow(p.Doc())
		}
		if f != nil {
			t.files = append(slices.DeleteFunc(t.files, func(other *file) bool { return other == f }), f)
		}
	}
	excess := len(t.files) - shown - maxFollowed
	t.files = slices.DeleteFunc(t.files, func(f *file) bool {
		excess--
		if excess >= 0 || !slices.Contains(t.Tabs.Docs(), f.doc) {
			f.close()
			return true
		}
		if f.outdated {
			f.follow(f.host)
		}
		f.expireRecent()
		return false
	})
}

// follow returns nil for a document that no host has.
func (t *tracker) follow(d *doc.Doc) *file {
	versions, ok := d.Session().(session.Versioned)
	if !ok || d.Blank() || d.External() {
		return nil
	}
	host, ok := session.HostOf(t.Workspace, d.Session())
	if !ok {
		return nil
	}
	f := newFile(d, versions, t.UI.Loop())
	f.follow(host)
	return f
}

// place takes in the lists that have arrived. It is called after the documents have been polled.
func (t *tracker) place() {
	for _, f := range t.files {
		f.place()
	}
	if v := t.viewer; v != nil && t.UI.Dialog() == v && v.asked != v.file.list {
		v.ask()
	}
}

// renamed notes a document's new path, on which its watch then starts again.
func (t *tracker) renamed(d *doc.Doc, was *session.Status) {
	f := t.fileOf(d)
	if f == nil || was.Path == d.Status().Path && was.File == d.Status().File {
		return
	}
	if host, ok := session.HostOf(t.Workspace, d.Session()); ok {
		f.host, f.outdated = host, f.outdated || f.err != nil
	}
}

func (t *tracker) followBranch() {
	receiver := api.Branch.Receive(func(now api.Repository) (func(), error) {
		now.Branch, now.Doing = safe.Line(now.Branch, maxBranch), safe.Line(now.Doing, maxBranch)
		return func() { t.repository = now }, nil
	})
	t.Workspace.Call(call.Request{
		Service: api.Branch.Name, Lasting: true,
		Begin: func() (*call.Payload, call.Receiver) { return call.Pack(struct{}{}), receiver },
		End:   func(error, bool) { t.repository = api.Repository{} },
	})
}

// notes names the branch. It gives way to people's names and to the key for help.
func (t *tracker) notes(theme *ui.Theme, d *doc.Doc) []ui.Segment {
	if f := t.fileOf(d); t.repository.Branch == "" || d.External() || f != nil && f.host.Private {
		return nil
	}
	text := "on " + t.repository.Branch + ui.When(t.repository.Doing != "", ", "+t.repository.Doing)
	return []ui.Segment{{Rank: ui.RankExtra, Piece: ui.Piece{Text: text, Pen: theme.Muted}}}
}

// usable returns a pane's file. If its changes are not known, it says why and returns nil.
func (t *tracker) usable(p *pane.Pane) *file {
	switch f := t.fileOf(p.Doc()); {
	case f == nil:
		t.UI.Complain("this text has no record of changes")
	case f.err != nil:
		t.UI.Complain("no changes can be shown: %s", safe.Line(f.err.Error(), 500))
	case f.noDiff != "":
		t.UI.Complain("this file has no diff: %s", safe.Line(f.noDiff, 500))
	case f.list == nil:
		t.UI.Decline("the host has yet to tell of this file's changes")
	default:
		return f
	}
	return nil
}

// step goes to the next change or the previous one, and reports whether there is any.
func (t *tracker) step(p *pane.Pane, forward bool) bool {
	f := t.usable(p)
	if f == nil {
		return false
	}
	if len(f.list.starts) == 0 {
		t.UI.Decline("this file has no changes%s", ui.When(!f.confirmed(), " that the host knows of"))
		return false
	}
	change, wrapped := f.list.neighbor(p.Text().LineOf(p.Caret()), forward)
	p.GoTo(f.list.firstLine(change)+1, 1)
	t.UI.Say("change %d of %d, %s%s; %s shows it", change+1, len(f.list.starts), f.list.summary(change),
		ui.When(wrapped && len(f.list.starts) > 1, " (wrapped)"), t.UI.Hint(keymap.ShowChange))
	return true
}
