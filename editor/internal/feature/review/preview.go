package review

import (
	"fmt"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/keys"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/keymap"
)

// previewHooks tell the screen that opened a preview what came of it. Either may be nil.
type previewHooks struct {
	// done is called once something has been taken back, and leaving before the user goes to a line that stayed.
	done, leaving func()
}

// preview shows what taking back an author's changes would do, and does that for the key y
// and no other. It does not follow later edits: the host leaves the lines that those touch.
type preview struct {
	*feature.Editor
	browser
	hooks        previewHooks
	author, path string

	diffs       []fileDiff
	goes, stays int
	loaded      bool
	drawn       bool // The user has had the diffs on the screen.
	reverting   bool
	cancel      func()
}

func openPreview(e *feature.Editor, author, path string, hooks previewHooks) {
	v := &preview{Editor: e, hooks: hooks, author: author, path: path}
	v.files.tally = func(i int) string { return tally(v.diffs[i].goes, v.diffs[i].stays) }
	e.UI.Show(v)
	request := api.DiffRequest{Path: path, Filter: api.Filter{Author: author}, Context: contextLines, TakeBack: true}
	v.cancel = fetchDiffs(e, request, quota.Preview, v.load)
}

// settlePreview has any open preview show the diff of its chosen file, and frees the memory of one that has closed.
func settlePreview(e *feature.Editor) {
	v, open := e.UI.Dialog().(*preview)
	if !open {
		e.UI.Loop().Quota().Note(quota.Preview, 0)
		return
	}
	if v.loaded && !v.showsChosen() {
		chosen := v.diffs[v.files.at]
		v.showFrom(v.files.chosenPath, chosen.diff, chosen.start)
	}
	v.view.Settle(e.UI.Loop())
}

func (v *preview) load(diffs []fileDiff, err error) {
	switch {
	case v.UI.Dialog() != ui.Layer(v):
		return
	case err != nil:
		v.UI.Show(nil)
		v.UI.Complain("%v", err)
		return
	case len(diffs) == 0:
		v.UI.Show(nil)
		v.UI.Say("%s has no changes to take back", v.author)
		return
	}
	files := make([]api.File, len(diffs))
	for i, d := range diffs {
		files[i] = d.file
		v.goes += d.goes
		v.stays += d.stays
	}
	v.diffs, v.loaded, v.inDiff = diffs, true, len(diffs) == 1
	v.files.set(files)
}

// tally says how many of an author's changed lines would be taken back, and how many would not.
func tally(goes, stays int) string {
	if stays == 0 {
		return ui.Count(goes, "line", "lines")
	}
	return ui.Count(goes, "line", "lines") + "; " + ui.Count(stays, "stays", "stay")
}

// HandleKey takes every key.
func (v *preview) HandleKey(u *ui.UI, press keys.Press) bool {
	switch {
	case press.Cancels() || press.Chooses('q') || press.Chooses('n'):
		v.cancel()
		u.Show(nil)
		if !v.reverting {
			u.Say("nothing was taken back")
		}
	case v.reverting:
	case press.Accepts() && v.goes > 0:
		u.Say("press y to take these changes back, or %s to keep them", u.Hint(keymap.Close))
	case press.Chooses('y') && v.drawn && v.goes > 0:
		v.revert()
	default:
		v.handleKey(u, press)
	}
	return true
}

// HandleMouse takes every event. No click takes anything back.
func (v *preview) HandleMouse(_ *ui.UI, msg tea.MouseMsg) bool {
	v.handleMouse(msg)
	return true
}

func (v *preview) revert() {
	if !mayTakeBack(v.Editor) {
		return
	}
	v.reverting = true
	askedFrom := v.Navigator.Pane().Doc()
	finish := func() (wasOpen bool) {
		wasOpen = v.UI.Dialog() == ui.Layer(v)
		v.UI.Remove(v)
		return wasOpen
	}
	answered := func(answer api.Reverted) {
		editcmd.Record(v.Editor, askedFrom, answer.Receipt)
		v.report(answer, finish())
	}
	ended := func(err error) {
		finish()
		if err != nil {
			v.UI.Complain("%v", err)
		}
	}
	r := api.Revert.Request(api.RevertRequest{Path: v.path, Author: v.author, Plan: v.diffs[0].plan}, answered, ended)
	r.Doing, r.Activity, r.AfterEdits = "take changes back", "taking changes back", true
	v.Workspace.Call(r)
}

// report tells what was done. It lists what stayed only if the user is still waiting, since the list takes their keys.
func (v *preview) report(answer api.Reverted, waiting bool) {
	outcome := "nothing was taken back"
	if answer.Receipt != nil {
		outcome = fmt.Sprintf("took back %s of %s's", ui.Count(answer.Lines, "line", "lines"), v.author)
		outcome += ui.When(answer.Receipt.Files > 1, " in "+ui.Count(answer.Receipt.Files, "file", "files"))
		if v.hooks.done != nil {
			v.hooks.done()
		}
	}
	undo := ui.When(answer.Receipt != nil, "; "+undoHint(v.UI)+" undoes that")
	if len(answer.Kept) > 0 && waiting {
		openKept(v.Editor, outcome, undo, answer.Kept, v.hooks.leaving)
	} else if len(answer.Kept) > 0 {
		outcome += "; some stayed"
	}
	v.UI.Say("%s%s", outcome, undo)
}

// undoHint names the key that undoes. With vim keys that is u, which in the review has another meaning.
func undoHint(u *ui.UI) string {
	hint := u.Hint(keymap.Undo)
	if hint == ":"+string(keymap.Undo) {
		return "u in normal mode"
	}
	return hint
}

func (v *preview) question() string {
	switch {
	case !v.loaded:
		return "Looking for " + v.author + "'s changes…"
	case v.reverting:
		return "Taking back " + v.author + "'s changes…"
	case v.goes == 0:
		return "None of " + v.author + "'s changes can be taken back"
	}
	return fmt.Sprintf("Take back %s of %s's?", ui.Count(v.goes, "line", "lines"), v.author)
}

// Draw shows the files and the diff, with the question on the last row.
func (v *preview) Draw(u *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	title, remark := "Taking back "+v.author+"'s changes", ""
	if v.loaded {
		title = v.author + "'s changes: " + tally(v.goes, v.stays)
		remark = v.remarkOn(v.files.chosen())
	}
	v.drawn = v.loaded
	drawn := ui.Drawn{Popups: v.draw(p, area, title, remark)}
	if message := u.Message(); message.Own || message.Bad {
		return drawn
	}
	hints := []ui.KeyHint{{Key: u.Hint(keymap.Close), Label: "close"}}
	if v.goes > 0 && !v.reverting {
		hints = []ui.KeyHint{{Key: "y", Label: "take back"}, {Key: u.Hint(keymap.Close), Label: "cancel"}}
	}
	hints = append(hints, v.scrollHints()...)
	hints = append(hints, v.focusHint())
	question := ui.Piece{Text: " " + p.Fit(v.question(), p.Width*2/3) + " ", Pen: p.Theme.Warn}
	drawn.Last = p.Pad(p.Row(question) + p.Narrowed(max(p.Width-p.Measure(question), 1)).KeyHints(hints...))
	return drawn
}
