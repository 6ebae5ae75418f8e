package changes

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/syntax"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/keymap"
	"tted/ttf"
)

// maxOldLines bounds what is kept of one change, so that no host can fill the memory.
const maxOldLines = 100_000

var errTooManyLines = errors.New("this change is too long to show")

// viewer is a dialog that draws the old lines of the change at the caret, above the new ones.
type viewer struct {
	*tracker
	pane   *pane.Pane
	file   *file
	line   *doc.Mark
	handle call.Handle
	asked  *markList // The change was asked for when this was the file's list.

	change    *oldLines // It is nil until the host has answered.
	top, room int       // These are the first old line that shows, and how many do.
}

// oldLines is what the host tells of one change.
type oldLines struct {
	first   int // This is the first line's number in the base.
	lines   []string
	added   int
	authors []api.Author
	when    int64
	hunks   int
}

// add takes the first hunk of an answer, which may come in several parts.
func (o *oldLines) add(part api.DiffPart) error {
	for _, hunk := range part.Hunks {
		if !hunk.Continues {
			o.hunks++
		}
		if o.hunks != 1 {
			continue
		}
		if !hunk.Continues {
			o.first, o.added = hunk.Old, hunk.Added
			for _, i := range hunk.Authors {
				if i >= 0 && i < len(part.Authors) {
					o.authors = append(o.authors, part.Authors[i])
				}
			}
		}
		for _, line := range hunk.Lines {
			o.when = max(o.when, line.When)
			if line.Kind == api.Deleted {
				o.lines = append(o.lines, line.Text)
			}
		}
	}
	if len(o.lines) > maxOldLines {
		return errTooManyLines
	}
	return nil
}

// show opens the change at the caret, or else the next one.
func (t *tracker) show(p *pane.Pane) {
	f := t.usable(p)
	if f == nil {
		return
	}
	line := p.Text().LineOf(p.Caret())
	if f.list.changeOn(line) >= 0 || f.recent.on(line) != 0 || t.step(p, true) {
		t.openViewer(p, f)
	}
}

func (t *tracker) openViewer(p *pane.Pane, f *file) {
	t.closeViewer()
	v := &viewer{tracker: t, pane: p, file: f, line: markLines(p.Doc(), p.Caret(), p.Caret())}
	t.viewer = v
	t.UI.Show(v)
	v.ask()
}

func (t *tracker) closeViewer() {
	if v := t.viewer; v != nil {
		t.viewer = nil
		t.UI.Remove(v)
		v.cancel()
		v.line.Release()
		v.pane.SetInset(nil)
	}
}

func (v *viewer) cancel() {
	if v.handle != nil {
		v.handle.Cancel()
	}
}

// ask gets the change from the host. It is called again whenever the marks change.
func (v *viewer) ask() {
	v.cancel()
	v.asked = v.file.list
	change := new(oldLines) // It belongs to the call's goroutine until the call has ended well.
	receiver := api.Diff.Receive(func(part api.DiffPart) (func(), error) { return nil, change.add(part) })
	v.handle = v.file.host.Call(call.Request{
		Service: api.Diff.Name, Doing: "show the old lines", Activity: "finding the old lines", AfterEdits: !v.pane.Doc().Status().Holding,
		Begin: func() (*call.Payload, call.Receiver) {
			return call.Pack(api.DiffRequest{Path: v.file.host.Path, At: v.file.rangeOf(v.line)}), receiver
		},
		End: func(err error, _ bool) {
			switch {
			case err != nil:
				v.UI.Remove(v)
				v.UI.Complain("%v", err)
			case change.hunks == 0:
				v.UI.Remove(v)
				v.UI.Say("the host knows of no change on this line")
			default:
				v.arrive(change)
			}
		},
	})
}

// arrive shows a change, and scrolls to make room for it.
func (v *viewer) arrive(change *oldLines) {
	v.change = change
	v.pane.SetInset(v)
	view := v.pane.View()
	line, _ := v.Line()
	view.MakeRoom(v.pane.Text().LineStart(line), 1+len(change.lines)+min(change.added, view.Rows())+1)
}

// number returns the place of the change in the file's list, or -1.
func (v *viewer) number() int {
	if v.file.list == nil {
		return -1
	}
	at, _ := v.line.Range()
	return v.file.list.changeOn(v.pane.Text().LineOf(at))
}

// Line is the first line of the change.
func (v *viewer) Line() (line int, below bool) {
	if number := v.number(); number >= 0 {
		s := v.file.list.spanOf(v.file.list.starts[number])
		return s.first, s.below
	}
	at, _ := v.line.Range()
	return v.pane.Text().LineOf(at), false
}

// Rows returns a title and as many old lines as fit, in line with the text.
func (v *viewer) Rows(p ui.Painter, gutter, room int) []string {
	lines := v.change.lines
	v.room = max(min(room-1, len(lines)), 0)
	v.top = max(min(v.top, len(lines)-v.room), 0)
	rows := []string{v.title(p)}
	removed := p.Theme.Classes[syntax.Removed]
	for i, line := range lines[v.top : v.top+v.room] {
		number := strconv.Itoa(v.change.first + v.top + i + 1)
		margin := ui.When(gutter > 0, fmt.Sprintf("-%*s ", max(gutter-2, 0), number[max(len(number)-max(gutter-2, 0), 0):]))
		text := expandTabs(p, ttf.Plain(line), v.pane.Doc().TabWidth())
		rows = append(rows, p.Row(ui.Piece{Text: margin + text, Pen: removed}))
	}
	return rows
}

// expandTabs returns as much of a line as fills a row, with spaces for its tabs.
func expandTabs(p ui.Painter, line string, tabWidth int) string {
	var out strings.Builder
	width := 0
	for width <= p.Width {
		part, rest, tab := strings.Cut(line, "\t")
		out.WriteString(part)
		if !tab {
			break
		}
		width += p.Measure(ui.Piece{Text: part})
		gap := tabWidth - width%tabWidth
		out.WriteString(strings.Repeat(" ", gap))
		line, width = rest, width+gap
	}
	return out.String()
}

func (v *viewer) title(p ui.Painter) string {
	c := v.change
	name := " Change"
	if number := v.number(); number >= 0 {
		name += fmt.Sprintf(" %d of %d", number+1, len(v.file.list.starts))
	}
	who := " " + credit(c.authors)
	if c.when != 0 {
		who += ", " + ago(time.Since(time.Unix(c.when, 0)))
	}
	counts := fmt.Sprintf(" -%d +%d ", len(c.lines), c.added)
	return p.Spread(p.Theme.Bar, []ui.Piece{{Text: name, Pen: p.Theme.Strong}, {Text: who}}, []ui.Piece{{Text: counts}})
}

func (v *viewer) scrolls() bool { return v.change != nil && v.room < len(v.change.lines) }

// HandleKey steps on and scrolls. Any other key closes the viewer and, unless it is Esc or the viewer's own, then acts.
func (v *viewer) HandleKey(_ *ui.UI, press keys.Press) bool {
	page := max(v.room-1, 1)
	by := map[keymap.Action]int{keymap.Up: -1, keymap.Down: 1, keymap.PageUp: -page, keymap.PageDown: page}[press.Action]
	if by != 0 && v.scrolls() {
		v.top += by
		return true
	}
	v.closeViewer()
	if press.Action != keymap.NextChange && press.Action != keymap.PreviousChange {
		return press.Cancels() || press.Action == keymap.ShowChange
	}
	if v.step(v.pane, press.Action == keymap.NextChange) {
		v.openViewer(v.pane, v.file)
	}
	return true
}

func (v *viewer) HandlePaste(string) bool {
	v.closeViewer()
	return false
}

// HandleMouse takes a click, since the text under it moves as the old lines go.
func (v *viewer) HandleMouse(_ *ui.UI, msg tea.MouseMsg) bool {
	switch button := msg.Mouse().Button; {
	case button == tea.MouseWheelUp && v.scrolls():
		v.top--
	case button == tea.MouseWheelDown && v.scrolls():
		v.top++
	default:
		v.closeViewer()
	}
	return true
}

func (v *viewer) Draw(u *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	hints := []ui.KeyHint{{Key: u.Hint(keymap.NextChange), Label: "next"}, {Key: u.Hint(keymap.PreviousChange), Label: "previous"}}
	if v.pane.Doc().Status().Role >= session.Writer {
		hints = append(hints, ui.KeyHint{Key: u.Hint(keymap.RevertChange), Label: "revert"})
	}
	if v.scrolls() {
		hints = append(hints, ui.KeyHint{Key: "↑↓", Label: "scroll"})
	}
	hints = append(hints, ui.KeyHint{Key: u.Hint(keymap.Close), Label: "close"})
	return ui.Drawn{Last: p.KeyHints(hints...), Cursor: area.Caret}
}
