package tree

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"tted/editor/internal/keys"
	"tted/editor/internal/ui"
	"tted/internal/service/fileops"
	"tted/internal/session"
	"tted/keymap"
)

// strictQuestion is a question that any key but its answers cancels. Someone who has not
// noticed it, and types on, thus cannot answer it with a later letter.
type strictQuestion struct{ ui.Question }

// HandleKey takes every key.
func (q *strictQuestion) HandleKey(u *ui.UI, press keys.Press) bool {
	if slices.ContainsFunc(q.Choices, func(c ui.Choice) bool { return press.Chooses(c.Key) }) {
		return q.Question.HandleKey(u, press)
	}
	u.Show(nil)
	q.Cancel()
	return true
}

func (o *operations) askDelete() {
	if !o.inFolder("delete a file") {
		return
	}
	target, ok := o.target()
	if !ok {
		return
	}
	if d := o.Tabs.Find(target.path); d != nil {
		if _, shared := session.HostPath(o.Workspace, d.Session()); !shared {
			o.UI.Complain("%s is private, and only shared files can be deleted here", target.path)
			return
		}
	}
	keep := func() { o.UI.Say("nothing was deleted") }
	o.UI.Show(&strictQuestion{ui.Question{Text: o.deleteQuestion(target), Cancel: keep, Choices: []ui.Choice{
		{Key: 'y', Label: "delete", Do: func() { o.remove(target) }},
		{Key: 'n', Label: "keep", Do: keep},
	}}})
}

// deleteQuestion says what would go, who is in it, and how to bring it back.
func (o *operations) deleteQuestion(target entry) string {
	project := o.Workspace.Project()
	sentences := []string{"Delete " + target.path + "?"}
	if target.folder {
		files := ui.Count(len(below(project.Paths, target.path+"/")), "file", "files")
		sentences[0] = fmt.Sprintf("Delete the folder %s, with %s?", target.path, files)
	}
	var names []string
	for _, person := range o.Navigator.Pane().Doc().Others() {
		if target.covers(person.File) {
			names = append(names, person.Name)
		}
	}
	if len(names) == 1 {
		sentences = append(sentences, names[0]+" is in it.")
	} else if len(names) > 1 {
		sentences = append(sentences, session.Listed(names)+" are in it.")
	}
	if slices.ContainsFunc(unsavedPaths(o.Editor, project), target.covers) {
		sentences = append(sentences, "It has unsaved changes.")
	}
	return strings.Join(append(sentences, o.UI.Hint(keymap.RestoreFile)+" brings it back."), " ")
}

func (o *operations) remove(target entry) {
	for _, d := range o.Tabs.Docs() {
		if status := d.Status(); target.covers(status.Path) && status.Holding && status.Unsent > 0 {
			o.UI.Complain("you are holding edits to %s, which would be lost; %s publishes them", d.Name(), o.UI.Hint(keymap.Hold))
			return
		}
	}
	wait := o.UI.TypeAhead().Await("deleting " + target.path)
	fileops.StartRemove(o.Workspace, target.path, func(_ fileops.Removed, err error) {
		if err == nil {
			o.closeTabs(target)
		}
		o.finish(wait, err, fmt.Sprintf("deleted %s; %s brings it back", target.path, o.UI.Hint(keymap.RestoreFile)), "")
	})
}

// closeTabs closes the files that the user has deleted. The host has kept their unsaved text.
func (o *operations) closeTabs(deleted entry) {
	for _, d := range o.Tabs.Docs() {
		if deleted.covers(d.Status().Path) {
			o.Navigator.Close(d, session.Drop{})
		}
	}
}

func (o *operations) askRestore() {
	if !o.inFolder("bring back a file") {
		return
	}
	wait := o.UI.TypeAhead().Await("listing the deleted files")
	fileops.StartListRemoved(o.Workspace, func(removed []fileops.Removed, err error) {
		switch wanted := wait.End(err == nil && len(removed) > 0); {
		case !wanted:
		case err != nil:
			o.UI.Complain("%v", err)
		case len(removed) == 0:
			o.UI.Say("there is no deleted file to bring back")
		default:
			items := make([]ui.Item, len(removed))
			for i, r := range removed {
				items[i] = ui.Item{ID: r.ID, Label: r.Path + ui.When(r.Folder, "/"), Detail: describe(r), Do: func() { o.restore(r) }}
			}
			o.UI.Open(&ui.Menu{Title: "Bring back", Filtered: true, Items: func() []ui.Item { return slices.Clone(items) }})
		}
	})
}

// describe says who deleted something, and when.
func describe(r fileops.Removed) string {
	files := ui.When(r.Folder, ui.Count(r.Files, "file", "files")+", ")
	return files + ui.When(r.By != "", r.By+", ") + time.Unix(r.At, 0).Format("2 Jan 15:04")
}

func (o *operations) restore(r fileops.Removed) {
	wait := o.UI.TypeAhead().Await("bringing back " + r.Path)
	fileops.StartRestore(o.Workspace, r.ID, func(back fileops.Removed, err error) {
		o.finish(wait, err, "brought back "+back.Path, back.Path)
	})
}
