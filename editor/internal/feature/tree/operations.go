package tree

import (
	"path"
	"slices"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/fileops"
	"tted/internal/session"
	"tted/keymap"
)

// operations makes, moves, deletes and restores. Each acts on the tree's chosen row while
// the tree has the focus, and otherwise on the current file.
type operations struct {
	*feature.Editor
	tree *sidebar
	// onListed is called once the project's first list of paths is in. It may be nil.
	onListed func()
	// moving is the open file that the user last asked to move, until it has its new path.
	moving      *doc.Doc
	movingPaths fileops.Paths
}

func registerOperations(e *feature.Editor, tree *sidebar) {
	o := &operations{Editor: e, tree: tree}
	for name, run := range map[keymap.Action]func(){
		keymap.NewFile: o.askNewFile, keymap.NewFolder: o.askNewFolder, keymap.Rename: o.askMove,
		keymap.DeleteFile: o.askDelete, keymap.RestoreFile: o.askRestore,
	} {
		e.Actions.Add(name, func(*pane.Pane) {
			if o.permitted() {
				run()
			}
		})
	}
	e.Hooks.Status.Add(o.confirmMove)
	e.Hooks.Poll.Add(func(session.Events) {
		if then := o.onListed; then != nil && e.Workspace.Project().Listing > 0 {
			o.onListed = nil
			then()
		}
	})
}

func mayEdit(e *feature.Editor) bool { return e.Workspace.Status().Role >= session.Writer }

// permitted reports whether the user may change the project's files, and says why if not.
func (o *operations) permitted() bool {
	if !o.Navigator.HasProject() {
		return false
	}
	if !mayEdit(o.Editor) {
		o.UI.Complain("you can only view; ask the host to let you edit")
	}
	return mayEdit(o.Editor)
}

// inFolder reports whether a whole folder is open, and says what that is needed for if not.
func (o *operations) inFolder(doing string) bool {
	open := o.Workspace.Project().Name != ""
	if !open {
		o.UI.Complain("to %s, tted must be started on a folder, as in: tted .", doing)
	}
	return open
}

// target returns what an action is about, or says why there is nothing.
func (o *operations) target() (e entry, ok bool) {
	switch d := o.Navigator.Pane().Doc(); {
	case o.tree.focused:
		return o.tree.outline.current()
	case d.Blank():
		o.UI.Complain("%v; %s opens one", doc.ErrBlank, o.UI.Hint(keymap.OpenFile))
	case d.External():
		o.UI.Complain("%v", doc.ErrExternal)
	default:
		return entry{path: d.Status().Path}, true
	}
	return entry{}, false
}

// targetFolder returns where a new file or folder is offered, with "/" at its end unless it is the top.
func (o *operations) targetFolder() string {
	d := o.Navigator.Pane().Doc()
	at := ui.When(!d.External(), d.Status().Path)
	if e, ok := o.tree.outline.current(); ok && o.tree.focused {
		at = e.path + ui.When(e.folder, "/")
	}
	folder, _ := path.Split(at)
	return folder
}

func (o *operations) askPath(label, hint, start string, accept func(path string)) {
	prompt := &ui.Prompt{Label: label, Hint: hint, Accept: func(typed string) {
		if trimmed := strings.TrimSpace(typed); trimmed != "" && trimmed != start && typed != start {
			accept(trimmed)
		}
	}}
	o.UI.Ask(prompt)
	prompt.Set(start)
}

func (o *operations) askNewFile() {
	o.askPath("New file", "a path in the project", o.targetFolder(), o.tree.visit)
}

func (o *operations) askNewFolder() {
	if !o.inFolder("make a folder") {
		return
	}
	o.askPath("New folder", "a path in the project", o.targetFolder(), func(typed string) {
		folder := path.Clean(typed)
		wait := o.UI.TypeAhead().Await("making " + folder)
		fileops.StartMakeFolder(o.Workspace, folder, func(err error) { o.finish(wait, err, "made the folder "+folder, folder) })
	})
}

// finish tells how an operation went. If it worked, the tree goes to the path that it made, if any.
func (o *operations) finish(wait *ui.Wait, err error, message, made string) {
	wait.End(err == nil)
	if err != nil {
		o.UI.Complain("%v", err)
		return
	}
	o.UI.Say("%s", message)
	o.tree.loadEmptyFolders()
	o.tree.reveal(made)
}

func (o *operations) askMove() {
	from, ok := o.target()
	if !ok {
		return
	}
	// The file is held by its tab, since someone may move it while the prompt is open.
	open := o.Tabs.Find(from.path)
	if open == nil && !o.inFolder("move a file") {
		return
	}
	o.askPath("Rename to", "a new path, or a folder to move into", from.path, func(typed string) {
		o.withFolders(func(known *outline) { o.move(from, open, destination(from.path, typed, known)) })
	})
}

// destination returns the new path for what was typed. A folder's name means a move into that folder.
func destination(from, typed string, known *outline) string {
	to := path.Clean(typed)
	if to != from && (to == "." || strings.HasSuffix(typed, "/") && !known.isFolder(from) || known.isFolder(to)) {
		return path.Join(to, path.Base(from))
	}
	return to
}

// withFolders calls then with all that can be learnt of the project's folders. If that is
// nothing, a move onto a folder's name is left for the host to refuse.
func (o *operations) withFolders(then func(*outline)) {
	if o.Workspace.Project().Name == "" || listPaths(o.Editor) != nil {
		then(&outline{})
		return
	}
	wait := o.UI.TypeAhead().Await("listing the folders")
	fileops.StartEmpty(o.Workspace, func(empty []string, _ error) {
		listed := func() {
			if wait.End(true) {
				then(&outline{paths: o.Workspace.Project().Paths, extra: asPrefixes(empty)})
			}
		}
		if o.Workspace.Project().Listing > 0 || o.Workspace.Status().Offline != "" {
			listed()
		} else {
			o.onListed = listed
		}
	})
}

// move moves a file or a folder. An open file moves by its session, which every host can do.
func (o *operations) move(from entry, open *doc.Doc, to string) {
	switch {
	case to == from.path:
		o.UI.Say("%s is there already", from.name())
	case slices.Contains(o.Tabs.Docs(), open):
		o.moving, o.movingPaths = open, fileops.Paths{From: from.path, To: to}
		o.Workspace.Rename(open.Session(), to)
		o.tree.reveal(to)
	default:
		wait := o.UI.TypeAhead().Await("moving " + from.path)
		fileops.StartMove(o.Workspace, from.path, to, func(err error) {
			if err == nil && o.tree.outline.open[from.path] {
				o.tree.outline.open[to] = true
			}
			o.finish(wait, err, "moved "+from.path+" to "+to, to)
		})
	}
}

// confirmMove says that an open file has got to where the user sent it. The host tells only the others.
func (o *operations) confirmMove(d *doc.Doc, _ *session.Status) {
	if d == o.moving && d.Status().Path == o.movingPaths.To {
		o.moving = nil
		o.UI.Say("moved %s to %s", o.movingPaths.From, o.movingPaths.To)
	}
}

// unsavedPaths lists the unsaved files. For one that is open here, its tab knows best.
func unsavedPaths(e *feature.Editor, project session.Project) []string {
	paths := slices.Clone(project.Unsaved)
	for _, d := range e.Tabs.Docs() {
		if d.Status().Modified {
			paths = append(paths, d.Status().Path)
		}
	}
	return paths
}
