package review

import (
	"fmt"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/ui"
	"tted/editor/internal/ui/diffview"
	"tted/internal/service/changes/api"
	"tted/keymap"
)

const (
	// minBesideWidth is the narrowest screen on which the list lies beside the diff, and not above it.
	minBesideWidth = 166
	wheelRows      = 3
)

// browser is a list of files and the diff of the chosen one. The review and the preview of a
// take-back each have one, and give it the diffs.
type browser struct {
	files fileList
	view  diffview.View

	shown  string // The view has this file's diff.
	places map[string]diffview.Place
	inDiff bool // The arrows move in the diff, and not in the list.
	// arrival is 1 if the next diff is to show from its first change, and -1 from its last.
	arrival int
	// unframed reports that the cursor is on the view's first row only because the view had no size yet.
	unframed bool

	listRows           int      // The list has this many rows while it lies above the diff.
	listBody, diffBody ui.Popup // These say where the rows of the last frame lay.
}

// show gives the view a file's diff, at the place where the user last was in that file.
func (b *browser) show(path string, diff *diffview.Diff) {
	if b.places == nil {
		b.places = map[string]diffview.Place{}
	}
	if !b.view.Empty() {
		b.places[b.shown] = b.view.Place()
	}
	b.shown = path
	b.view.Show(diff, b.places[path])
	if b.arrival != 0 {
		b.view.ToEnd(-b.arrival)
	}
	if b.arrival < 0 {
		b.view.StepHunk(-1)
	}
	b.arrival = 0
}

// showFrom is show, but a file that the user has not been in opens at a place.
func (b *browser) showFrom(path string, diff *diffview.Diff, start diffview.Place) {
	_, visited := b.places[path]
	stepped := b.arrival != 0
	b.show(path, diff)
	if !visited && !stepped {
		b.view.Show(diff, start)
		b.unframed = true
	}
}

func (b *browser) showsChosen() bool {
	return b.files.chosen() != nil && b.shown == b.files.chosenPath
}

// HandlePaste drops the text, so that it does not reach the document.
func (b *browser) HandlePaste(string) bool { return true }

func (b *browser) handleKey(u *ui.UI, press keys.Press) {
	switch a := press.Action; {
	case a == keymap.Up || press.Chooses('k'):
		b.move(-1)
	case a == keymap.Down || press.Chooses('j'):
		b.move(1)
	case a == keymap.PageUp:
		b.page(-1)
	case a == keymap.PageDown:
		b.page(1)
	case press.Text() == " ":
		b.inDiff = true
		b.page(1)
	case a == keymap.LineStart || a == keymap.FileStart:
		b.toEnd(-1)
	case a == keymap.LineEnd || a == keymap.FileEnd:
		b.toEnd(1)
	case a == keymap.Indent || a == keymap.Outdent:
		b.inDiff = !b.inDiff
	case a == keymap.Left || a == keymap.Right:
		b.inDiff = a == keymap.Right
	case press.Chooses('n') || a == keymap.NextChange:
		b.stepChange(u, 1)
	case press.Chooses('p') || a == keymap.PreviousChange:
		b.stepChange(u, -1)
	case press.Chooses('v'):
		b.view.Flip()
	}
}

func (b *browser) choose(at int) bool {
	b.arrival = 0
	return b.files.choose(at)
}

func (b *browser) move(by int) {
	if b.inDiff {
		b.view.Move(by)
	} else {
		b.choose(b.files.at + by)
	}
}

// page scrolls the diff, unless the list has the focus and is longer than its box.
func (b *browser) page(direction int) {
	if rows := len(b.listBody.Rows); !b.inDiff && len(b.files.all) > rows {
		b.choose(b.files.at + direction*max(rows, 1))
	} else {
		b.view.Page(direction)
	}
}

func (b *browser) toEnd(direction int) {
	if b.inDiff {
		b.view.ToEnd(direction)
	} else {
		b.choose(direction * len(b.files.all))
	}
}

// stepChange goes to the next change or the previous one, which may be in another file.
func (b *browser) stepChange(u *ui.UI, direction int) {
	switch {
	case b.showsChosen() && b.view.StepHunk(direction):
	case b.choose(b.files.at + direction):
		b.arrival = direction
	case direction > 0:
		u.Say("that was the last change")
	default:
		u.Say("that was the first change")
	}
}

// handleMouse reports whether the user clicked the row that had the cursor already.
func (b *browser) handleMouse(msg tea.MouseMsg) (again bool) {
	e := msg.Mouse()
	_, click := msg.(tea.MouseClickMsg)
	click = click && e.Button == tea.MouseLeft
	wheel := map[tea.MouseButton]int{tea.MouseWheelUp: -1, tea.MouseWheelDown: 1}[e.Button]
	switch onList := b.listBody.Contains(e.X, e.Y); {
	case wheel != 0 && onList:
		b.choose(b.files.at + wheel)
	case wheel != 0:
		b.view.Scroll(wheel * wheelRows)
	case click && onList:
		b.inDiff = false
		if at := b.files.offset + e.Y - b.listBody.Y; at < len(b.files.all) {
			b.choose(at)
		}
	case click && b.diffBody.Contains(e.X, e.Y) && b.showsChosen():
		again = b.view.Click(e.Y-b.diffBody.Y) && b.inDiff
		b.inDiff = true
	}
	return again
}

func (b *browser) focusHint() ui.KeyHint {
	if b.inDiff {
		return ui.KeyHint{Key: "Tab", Label: "files"}
	}
	return ui.KeyHint{Key: "Tab", Label: "diff"}
}

// scrollHints names a key that scrolls the diff, if some of that is out of view.
func (b *browser) scrollHints() []ui.KeyHint {
	if above, below := b.view.More(); !b.inDiff || !above && !below {
		return nil
	}
	return []ui.KeyHint{{Key: "↑↓", Label: "scroll"}}
}

// moreHints returns the keys that only a wide screen has room to name.
func (b *browser) moreHints(p ui.Painter) []ui.KeyHint {
	if p.Width < 110 {
		return nil
	}
	layout := ui.KeyHint{Key: "v", Label: "side by side"}
	if b.view.SideBySide() {
		layout.Label = "unified"
	}
	return []ui.KeyHint{layout, {Key: "Space", Label: "page"}}
}

// remarkOn says why a file has no lines to show. It is empty while they may be on their way.
func (b *browser) remarkOn(file *api.File) string {
	switch {
	case file.NoDiff != "":
		return "There is no diff: " + file.NoDiff
	case !b.showsChosen():
		return ""
	case file.Kind == api.Renamed:
		return "Only its name has changed."
	}
	return "No lines have changed."
}

// draw covers the area, but for an alert, which may say that the user's own changes were taken back.
// The remark shows if there is no diff to.
func (b *browser) draw(p ui.Painter, area ui.Area, title, remark string) []ui.Popup {
	list, diff := b.layOut(p.Width, area.Height-area.AlertRows)
	b.listBody, b.diffBody = list.body(), diff.body()
	b.listBody.Rows = b.files.draw(p.Narrowed(b.listBody.Width), len(b.listBody.Rows), !b.inDiff)
	b.diffBody.Rows = b.drawDiff(p.Narrowed(b.diffBody.Width), len(b.diffBody.Rows), remark)

	listNote, diffNote := "", ""
	if len(b.files.all) > len(b.listBody.Rows) {
		listNote = fmt.Sprintf("file %d of %d", b.files.at+1, len(b.files.all))
	}
	if current, all := b.view.Hunks(); all > 0 && b.showsChosen() {
		above, below := b.view.More()
		diffNote = fmt.Sprintf("change %d of %d", current, all) + ui.When(above, " ↑") + ui.When(below, " ↓ more")
	}
	popups := list.draw(p, b.listBody.Rows, title, listNote, !b.inDiff)
	return append(popups, diff.draw(p, b.diffBody.Rows, describe(b.files.chosen()), diffNote, b.inDiff)...)
}

func (b *browser) drawDiff(p ui.Painter, height int, remark string) []string {
	if b.showsChosen() && !b.view.Empty() {
		if b.unframed && height > 0 {
			b.unframed = false
			b.view.Draw(p, height, b.inDiff) // This gives the view its size.
			b.view.Move(0)                   // This brings the rows above the cursor into view.
		}
		return b.view.Draw(p, height, b.inDiff)
	}
	rows := make([]string, height)
	if height > 0 {
		rows[min(1, height-1)] = p.Row(ui.Piece{Text: "  " + remark})
	}
	return rows
}

// layOut puts the list beside the diff or above it. On a very low screen, only the one that has the focus shows.
func (b *browser) layOut(width, height int) (list, diff frame) {
	whole := frame{width: width, height: height}
	switch {
	case width >= minBesideWidth:
		listWidth := min(width/4+4, width-120)
		return frame{width: listWidth, height: height}, frame{x: listWidth, width: width - listWidth, height: height}
	case height < 10 && b.inDiff:
		return frame{}, whole
	case height < 10:
		return whole, frame{}
	}
	// The list keeps the room that it has taken, so that the diff does not move as files come and go.
	b.listRows = min(max(b.listRows, len(b.files.all), 1), height/4)
	top := b.listRows + 2
	return frame{width: width, height: top}, frame{y: top, width: width, height: height - top}
}

// describe returns the title of a file's diff.
func describe(file *api.File) string {
	if file == nil {
		return ""
	}
	kind := map[api.Kind]string{api.Added: ", new", api.Deleted: ", deleted", api.Renamed: ", renamed from " + file.From}[file.Kind]
	return file.Path + kind + ui.When(file.Unsaved, ", unsaved")
}
