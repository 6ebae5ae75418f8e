// Package review owns the screen that lists every changed file with its diff, the line that
// tells of changes that the user has not seen, and taking back one person's changes.
package review

import (
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/keymap"
)

// review is the screen of changes. It is a dialog that comes back when another one, such as its
// own menu or the question before quitting, has closed.
type review struct {
	*feature.Editor
	browser
	list  listWatch
	diffs diffLoader

	open   bool
	filter api.Filter
	// authors is those of the last list that was not narrowed to one of them.
	authors []author
	// canUndo reports that the user's last step of undo is a take-back made on this screen.
	canUndo, undone bool
}

// Register adds the review, the take-back action, and the line about unseen changes.
func Register(e *feature.Editor) {
	r := &review{Editor: e}
	r.list = listWatch{editor: e, changed: r.listChanged}
	r.diffs = diffLoader{editor: e, loaded: r.show}
	e.Actions.Add(keymap.Review, r.start, action.OverList)
	e.Actions.Add(keymap.TakeBack, func(p *pane.Pane) { askWhose(e, p) }, action.OverList, action.AfterEdit)
	e.Hooks.Settle.Add(r.settle)
	e.Hooks.Settle.Add(func() { settlePreview(e) })
	e.Hooks.Notice.Add(func(n session.Notice) bool { return showRevertNotice(e.UI, n) })
	registerUnseen(e, r)
}

// start opens the review where it was left or, the first time, on the pane's file.
func (r *review) start(p *pane.Pane) {
	if r.files.chosenPath == "" {
		r.files.chosenPath, _ = hostPath(r.Editor, p.Doc())
	}
	r.open, r.canUndo, r.listRows = true, false, 0
	r.UI.Show(r)
	r.watch()
}

// watch asks for the list afresh. What shows stays until that arrives.
func (r *review) watch() {
	r.diffs.stop()
	r.list.start(api.ReviewRequest{Filter: r.filter, Watch: true})
}

func (r *review) narrow(filter api.Filter) {
	r.filter = filter
	r.watch()
}

func (r *review) listChanged() {
	if r.list.err == nil {
		r.files.set(r.list.files)
	}
}

func (r *review) settle() {
	if !r.open {
		return
	}
	if r.UI.Dialog() == nil {
		r.UI.Show(r)
	}
	if file := r.files.chosen(); file == nil || file.NoDiff != "" {
		r.show("", nil)
		r.diffs.stop()
	} else if r.list.loaded {
		r.diffs.want(*file, r.filter)
	}
	r.view.Settle(r.UI.Loop())
}

// leave closes the screen, and keeps the place in it.
func (r *review) leave() {
	r.open = false
	r.list.stop()
	r.diffs.stop()
	r.UI.Remove(r)
}

// finish closes the screen for a user who has done looking. Going to a place does not count
// as that, since the rest of the unseen changes must still be there on coming back.
func (r *review) finish() {
	if r.list.loaded && r.filter.Author == "" {
		r.Workspace.Call(api.Seen.Request(struct{}{}, func(struct{}) {}, func(error) {}))
	}
	r.filter.Unseen = false
	r.leave()
}

func (r *review) goToChange() {
	file := r.files.chosen()
	switch {
	case file == nil:
	case file.Kind == api.Deleted:
		r.UI.Say("%s has been deleted, so it cannot be opened", file.Path)
	case r.showsChosen():
		line, text := r.view.Target()
		r.leave()
		goTo(r.Editor, file.Path, line, text)
	default:
		r.leave()
		goTo(r.Editor, file.Path, 0, "")
	}
}

// HandleKey takes every key.
func (r *review) HandleKey(_ *ui.UI, press keys.Press) bool {
	switch {
	case press.Cancels() || press.Action == keymap.Review || press.Chooses('q'):
		r.finish()
	case press.Accepts():
		r.goToChange()
	case press.Chooses('a'):
		r.askAuthor()
	case press.Chooses('u'):
		r.narrow(api.Filter{Author: r.filter.Author, Unseen: !r.filter.Unseen})
	case press.Chooses('t') || press.Action == keymap.TakeBack:
		r.askTakeBack()
	case r.canUndo && (press.Action == keymap.Undo && !r.undone || press.Action == keymap.Redo && r.undone):
		// Any other undo would change text that the user cannot see.
		r.undone = !r.undone
		r.Do(press.Action)
	case press.Action == keymap.People:
		r.leave()
		r.Do(press.Action)
	default:
		r.handleKey(r.UI, press)
	}
	return true
}

// HandleMouse takes every event. A click on the row that has the cursor goes there.
func (r *review) HandleMouse(_ *ui.UI, msg tea.MouseMsg) bool {
	if r.UI.Dialog() == ui.Layer(r) && r.handleMouse(msg) {
		r.goToChange()
	}
	return true
}

// openMenu opens a menu over the screen, which stays in view.
func (r *review) openMenu(menu *ui.Menu) {
	r.UI.Show(nil)
	r.UI.Push(r)
	r.UI.Open(menu)
}

func (r *review) askAuthor() {
	choose := func(name string) func() {
		return func() { r.narrow(api.Filter{Author: name, Unseen: r.filter.Unseen}) }
	}
	items := []ui.Item{{ID: "everyone", Label: "Everyone", Do: choose("")}}
	if r.filter.Author == "" {
		r.authors = authorsOf(r.files.all)
	}
	for _, a := range mergeAuthors(authorsOf(r.files.all), r.authors) {
		items = append(items, a.item("", "in "+ui.Count(a.files, "file", "files"), choose(a.Name)))
	}
	r.openMenu(&ui.Menu{Title: "Show the changes of", Items: func() []ui.Item { return items }})
}

func (r *review) askTakeBack() {
	file := r.files.chosen()
	if !mayTakeBack(r.Editor) || file == nil {
		return
	}
	files := r.files.all
	if r.filter.Author != "" {
		files = slices.Clone(files)
		for i := range files {
			files[i].Authors = slices.DeleteFunc(slices.Clone(files[i].Authors), func(a api.Author) bool { return a.Name != r.filter.Author })
		}
	}
	r.openMenu(takeBackMenu(files, file.Path, r.filter.Unseen, func(author, path string) {
		r.UI.Remove(r)
		openPreview(r.Editor, author, path, previewHooks{
			done:    func() { r.canUndo, r.undone = true, false },
			leaving: r.leave,
		})
	}))
}

func (r *review) title() string {
	title := "Changes" + ui.When(r.filter.Author != "", " by "+r.filter.Author) + ui.When(r.filter.Unseen, " since you last looked")
	switch {
	case r.list.err != nil:
		return title + ": " + r.list.err.Error()
	case !r.list.loaded:
		return title + ": looking…"
	}
	title += ": " + ui.Count(len(r.files.all), "file", "files")
	title += ui.When(r.files.added+r.files.removed > 0, fmt.Sprintf(", +%d -%d", r.files.added, r.files.removed))
	return title + ui.When(r.list.warning != "", "; "+r.list.warning)
}

// remark says why there is no diff to show.
func (r *review) remark() string {
	switch file := r.files.chosen(); {
	case file != nil && r.diffs.err != nil:
		return r.diffs.err.Error()
	case file != nil:
		return r.remarkOn(file)
	case r.list.err != nil:
		return r.list.err.Error()
	case !r.list.loaded:
		return ""
	case r.filter.Unseen:
		return "Nothing is new since you last looked. Press u for all the changes."
	case r.filter.Author != "":
		return r.filter.Author + " has no changes. Press a for someone else's."
	}
	return "Nothing has changed."
}

// Draw shows the list and the diff.
func (r *review) Draw(u *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	hints := []ui.KeyHint{r.focusHint(), {Key: "n/p", Label: "change"}, {Key: "Enter", Label: "go"}, {Key: "a", Label: "author"}, {Key: "u", Label: "unseen"}}
	if r.filter.Unseen {
		hints[len(hints)-1].Label = "all"
	}
	if r.Workspace.Status().Role >= session.Writer {
		hints = append(hints, ui.KeyHint{Key: "t", Label: "take back"})
	}
	hints = append(hints, ui.KeyHint{Key: u.Hint(keymap.Close), Label: "close"})
	drawn := ui.Drawn{Popups: r.draw(p, area, r.title(), r.remark())}
	// The last row is left to the editor while it has an answer or a knock to show.
	if message := u.Message(); !message.Own && !message.Bad && len(r.Workspace.Status().Knocks) == 0 {
		drawn.Last = p.KeyHints(append(hints, r.moreHints(p)...)...)
	}
	return drawn
}
