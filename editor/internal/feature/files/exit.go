package files

import (
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
)

const topicSaveAll = "save-all"

// Exit settles the unsaved work of several files: saving all, closing one, and quitting.
type Exit struct {
	saver     *Saver
	ui        *ui.UI
	workspace session.Workspace
	tabs      *tabs.List
	navigator *navigate.Navigator
	all       []*pendingSaveAll // These requests to save all files have no result yet.
}

// pendingSaveAll is a request to save all files.
type pendingSaveAll struct {
	pendingSave
	files       int   // This many were unsaved when it was made.
	unformatted error // This is why some file is saved as it was, or nil.
}

// activity tells of a save that is under way.
func (e *Exit) activity() session.Activity {
	if len(e.all) > 0 {
		files := e.all[0].files
		saved := max(files-e.countUnsaved(), 0)
		return session.Activity{Doing: "saving all files", Percent: 100 * saved / max(files, 1)}
	}
	for _, d := range e.tabs.Docs() {
		if e.saver.waiting[d] != nil {
			return session.Activity{Doing: "saving", Percent: d.Status().Saving}
		}
	}
	return session.Activity{}
}

func (e *Exit) countUnsaved() int { return len(e.unsaved()) + e.workspace.Project().MoreUnsaved }

// othersUnsaved counts the unsaved files besides one.
func (e *Exit) othersUnsaved(d *doc.Doc) int {
	n := e.countUnsaved()
	if d.Status().Modified {
		n--
	}
	return n
}

// unsaved lists the unsaved files, open here or not, except those that MoreUnsaved only counts.
func (e *Exit) unsaved() []string {
	paths := slices.Clone(e.workspace.Project().Unsaved)
	for _, d := range e.tabs.Docs() {
		paths = slices.DeleteFunc(paths, func(path string) bool { return path == d.Status().Path })
		if d.Status().Modified {
			paths = append(paths, d.Name())
		}
	}
	slices.Sort(paths)
	return paths
}

// current returns the file that has the focus. In place of an external text, which has
// nothing to save, it returns the first of the user's files.
func (e *Exit) current() *doc.Doc {
	focused := e.navigator.Pane().Doc()
	if i := slices.IndexFunc(e.tabs.Docs(), func(d *doc.Doc) bool { return !d.External() }); focused.External() && i >= 0 {
		return e.tabs.Docs()[i]
	}
	return focused
}

// savesAlone reports whether saving all files comes to saving the current one, or to saying why that cannot be.
func (e *Exit) savesAlone() bool {
	status := e.current().Status()
	return e.workspace.Project().Single || status.Offline != "" || status.Unnamed
}

// saveAll saves every unsaved file. If that works, it calls then, which may be nil.
func (e *Exit) saveAll(then func()) {
	if e.savesAlone() {
		e.saver.save(e.current(), session.Save{}, then)
		return
	}
	e.all = append(e.all, &pendingSaveAll{pendingSave: pendingSave{e.ui.Presses(), then}, files: e.countUnsaved()})
	e.workspace.SaveAll()
}

// saveAllAfter saves all files once prepare, which may be nil, has had its turn. The save
// counts as under way from now, so a quit waits for it.
func (e *Exit) saveAllAfter(prepare func(func(error))) {
	if prepare == nil || e.savesAlone() {
		e.saveAll(nil)
		return
	}
	asked := &pendingSaveAll{pendingSave: pendingSave{presses: e.ui.Presses()}, files: e.countUnsaved()}
	e.all = append(e.all, asked)
	prepare(func(unformatted error) {
		asked.unformatted = unformatted
		e.workspace.SaveAll()
	})
}

// SavedAll takes the result of a SaveAll.
func (e *Exit) SavedAll(err error) {
	asked := new(pendingSaveAll)
	if len(e.all) > 0 {
		asked, e.all = e.all[0], e.all[1:]
	}
	e.ui.DropAlerts(topicSaveAll)
	if err != nil {
		e.ui.AlertError(topicSaveAll, err)
		return
	}
	message := "saved all files"
	if asked.unformatted != nil {
		message += ", some unformatted: " + asked.unformatted.Error()
	}
	e.saver.finish(message, false, asked.presses == e.ui.Presses(), asked.then)
}

// Saved takes the result of one file's save, which may settle what a SaveAll could not.
func (e *Exit) Saved(_ *doc.Doc, r session.SaveResult) {
	if r.Err == nil && len(e.unsaved()) == 0 {
		e.ui.DropAlerts(topicSaveAll)
	}
}

// Close closes a file, once what must be asked has been. It calls then, if set.
func (e *Exit) Close(d *doc.Doc, then func()) {
	closeIt := func(o feature.Outcome) {
		if d.Status().Modified && o == (feature.Outcome{}) {
			e.ui.Say("%s stays unsaved at the host", d.Name())
		}
		delete(e.saver.waiting, d)
		e.navigator.Close(d, session.Drop{Edits: o.DropEdits, File: o.DropFile})
		if then != nil {
			then()
		}
	}
	if status := d.Status(); len(d.Here()) > 0 && !status.Holding {
		closeIt(feature.Outcome{}) // Others are still in the file, so its unsaved work stays.
		return
	}
	e.saver.Leave(d, closeIt)
}

// Quit asks what must be asked of every file, and then calls leave, unless the user cancels.
func (e *Exit) Quit(leave func(feature.Outcome)) {
	current, again := e.current(), func() { e.Quit(leave) }
	if e.workspace.Project().Single || len(e.tabs.Docs()) == 1 && e.workspace.Project().Name == "" && len(e.unsaved()) <= 1 && current.Status().Modified {
		e.saver.Leave(current, leave)
		return
	}
	if n := len(e.all); n > 0 && e.all[n-1].then == nil && current.Status().Offline == "" {
		e.all[n-1].pendingSave = pendingSave{e.ui.Presses(), again}
		return
	}
	for _, d := range e.tabs.Docs() {
		if e.saver.afterSave(d, again) {
			return
		}
		if s := d.Status(); s.Holding && s.Unsent > 0 || s.Modified && (s.Offline != "" || s.Unnamed) {
			e.navigator.Show(d)
			e.Close(d, again)
			return
		}
	}
	e.askAboutAll(current, leave)
}

func (e *Exit) askAboutAll(current *doc.Doc, leave func(feature.Outcome)) {
	unsaved := e.unsaved()
	listed := session.ListedAnd(unsaved, e.workspace.Project().MoreUnsaved)
	done := func() { leave(feature.Outcome{Note: e.saver.exitNote}) }
	switch {
	case len(unsaved) == 0:
		done()
	case current.Status().Role != session.Owner:
		leave(feature.Outcome{Note: "still unsaved at the host: " + listed})
	default:
		e.ui.Show(&ui.Question{Text: "Save changes to " + listed + "?", Choices: []ui.Choice{
			{Key: 'y', Label: "save" + ui.When(len(unsaved) > 1, " all"), Do: func() { e.saveAll(done) }},
			discardChoice(current, leave),
		}})
	}
}
