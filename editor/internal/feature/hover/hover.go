// Package hover owns the popup that describes what is at the caret.
package hover

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/keymap"
)

const (
	maxWidth = 78
	maxBytes = 32 << 10
)

// Register adds the action. Problems returns the messages for a caret's line, which come first.
func Register(e *feature.Editor, client *language.Client, problems func(*pane.Pane) []string) {
	show := func(p *pane.Pane, description string) {
		text := strings.TrimSpace(strings.Join(problems(p), "\n") + "\n\n" + description)
		if text == "" {
			e.UI.Decline("nothing is known about this")
			return
		}
		e.UI.Show(&popup{ui: e.UI, text: text[:min(len(text), maxBytes)]})
	}
	e.Actions.Add(keymap.Hover, func(p *pane.Pane) {
		request := api.Request{Kind: api.Hover}
		if len(problems(p)) == 0 {
			client.Await(p, request, "asking the language server", func(answer api.Answer) { show(p, answer.Text) })
			return
		}
		// The problems show at once, and stay if the server can say nothing about broken code.
		show(p, "")
		shown := e.UI.Dialog()
		client.Send(p, request, func(answer api.Answer, err error) {
			if err == nil && e.UI.Dialog() == shown {
				show(p, answer.Text)
			}
		})
	}, action.NeedsFile)
}

// popup is a dialog that any key closes, except those that scroll it.
type popup struct {
	ui   *ui.UI
	text string
	top  int // This is the first line that shows.

	// These describe the last frame.
	lines     []string
	wrappedTo int
	drawn     ui.Popup
	scrolls   bool
}

// HandleKey lets a key that closes the popup go on to the text, unless it is Esc or the popup's own.
func (o *popup) HandleKey(u *ui.UI, press keys.Press) bool {
	page := max(len(o.drawn.Rows)-3, 1)
	by := map[keymap.Action]int{keymap.Up: -1, keymap.Down: 1, keymap.PageUp: -page, keymap.PageDown: page}[press.Action]
	if by != 0 && o.scrolls {
		o.top += by
		return true
	}
	u.Show(nil)
	return press.Cancels() || press.Action == keymap.Hover
}

func (o *popup) HandlePaste(string) bool {
	o.ui.Show(nil)
	return false
}

func (o *popup) HandleMouse(u *ui.UI, msg tea.MouseMsg) bool {
	e := msg.Mouse()
	inside := o.drawn.Contains(e.X, e.Y)
	switch {
	case !inside:
		u.Show(nil)
	case e.Button == tea.MouseWheelUp:
		o.top--
	case e.Button == tea.MouseWheelDown:
		o.top++
	}
	return inside
}

func (o *popup) Draw(u *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	o.wrap(p, max(min(p.Width, maxWidth)-ui.BoxPadding-2, 2))
	width := 0
	for _, line := range o.lines {
		width = max(width, p.Method.StringWidth(line))
	}
	box := p.Narrowed(width + ui.BoxPadding + 2)
	room := len(area.AtCaret(p, box.Width, make([]string, len(o.lines)+2)).Rows)
	height := min(max(room-2, 1), len(o.lines))
	o.top, o.scrolls = max(min(o.top, len(o.lines)-height), 0), height < len(o.lines)

	rows := make([]string, height)
	for i := range rows {
		rows[i] = p.Row(ui.Piece{Text: " " + o.lines[o.top+i]})
	}
	o.drawn = area.AtCaret(p, box.Width, box.Box(rows))
	hints := []ui.KeyHint{{Key: u.Hint(keymap.Close), Label: "close"}}
	if o.scrolls {
		hints = append(hints, ui.KeyHint{Key: "↑↓", Label: "scroll" + ui.When(o.top+height < len(o.lines), " for more")})
	}
	return ui.Drawn{Popups: []ui.Popup{o.drawn}, Last: p.KeyHints(hints...), Cursor: area.Caret}
}

// wrap makes the text safe, and breaks it into lines of a width.
func (o *popup) wrap(p ui.Painter, width int) {
	if o.wrappedTo == width {
		return
	}
	o.lines, o.wrappedTo = nil, width
	for line := range strings.SplitSeq(o.text, "\n") {
		line = strings.ReplaceAll(strings.TrimRight(line, " \r"), "\t", "    ")
		o.lines = append(o.lines, strings.Split(p.Method.Wrap(p.Safe(line), width, ""), "\n")...)
	}
}
