package complete

import (
	"strings"

	"tted/editor/internal/feature/language"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/keymap"
)

const (
	signatureWidth   = 76
	signatureDocRows = 4
)

// signature is the layer that shows the function whose arguments the caret is in.
type signature struct {
	owner *completer
	pane  *pane.Pane
	asked bool
	call  *api.Call // It is nil until the first answer.

	request *language.Pending
	moves   int // The pane had made this many moves at the latest question.
	ended   bool
}

func (c *completer) openSignature(p *pane.Pane, asked bool) {
	c.closeSignature()
	s := &signature{owner: c, pane: p, asked: asked, moves: -1}
	c.signature = s
	c.UI.Push(s)
}

func (c *completer) closeSignature() {
	if s := c.signature; s != nil {
		c.signature = nil
		c.UI.Remove(s)
		s.request.Cancel()
	}
}

// follow asks again if the caret has moved. It reports false if there is no more to show.
func (s *signature) follow() bool {
	if s.ended || !s.owner.focused(s.pane) {
		return false
	}
	if s.moves != s.pane.Moves() && !s.request.Active() {
		s.moves = s.pane.Moves()
		s.request = s.owner.client.Send(s.pane, api.Request{Kind: api.Signature}, s.take)
	}
	return true
}

func (s *signature) take(answer api.Answer, err error) {
	switch unanswered := s.asked && s.call == nil; {
	case unanswered && err != nil:
		s.owner.UI.Complain("%v", err)
	case unanswered && answer.Signature == nil:
		s.owner.UI.Say("the caret is not in the arguments of a call")
	}
	s.call = answer.Signature
	s.ended = s.call == nil && (err != nil || s.moves == s.pane.Moves())
}

// HandleKey closes the signature for a key that leaves the line. It takes only Esc, and
// only if the user has asked for the signature.
func (s *signature) HandleKey(_ *ui.UI, press keys.Press) bool {
	switch press.Action {
	case "", keymap.Backspace, keymap.Delete, keymap.Left, keymap.Right, keymap.Complete, keymap.DeleteWordLeft:
		return false
	}
	s.owner.closeSignature()
	return press.Action == keymap.Close && s.asked && s.call != nil
}

// HandlePaste takes nothing.
func (s *signature) HandlePaste(string) bool { return false }

// Draw shows the signature above the caret, or else below. It gives way to the completions.
func (s *signature) Draw(_ *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	drawn := ui.Drawn{Cursor: area.Caret}
	if s.call == nil || area.Caret == nil || p.Width < 12 {
		return drawn
	}
	about := ui.When(s.asked, s.call.Documentation) // Unasked, it would hide the lines that the user is working from.
	width := max(p.Measure(ui.Piece{Text: s.call.Label}), p.Measure(ui.Piece{Text: about[:min(len(about), signatureWidth)]}))
	box := p.Narrowed(min(width+2+ui.BoxPadding, signatureWidth, p.Width))
	inside := p.Narrowed(box.Width - ui.BoxPadding)
	rows := []string{inside.Row(labelPieces(inside, s.call)...)}
	rows = box.Box(append(rows, paragraph(inside, about, p.Theme.Dim, signatureDocRows)...))

	shown := area.AtCaret(p, box.Width, rows)
	shown.X = max(min(area.Caret.X-box.Width/3, p.Width-box.Width), 0)
	above := len(rows) <= area.Caret.Y
	if above {
		shown.Y, shown.Rows = area.Caret.Y-len(rows), rows
	}
	if o := s.owner.popup; o != nil && o.current() != nil && o.above(area) == above {
		return drawn
	}
	drawn.Popups = []ui.Popup{shown}
	return drawn
}

// labelPieces marks the parameter that is being typed. If the label is too long, it
// leaves out enough of the start for that parameter to show.
func labelPieces(p ui.Painter, call *api.Call) []ui.Piece {
	label := []rune(strings.NewReplacer("\n", " ", "\t", " ").Replace(call.Label))
	from := min(max(call.From, 0), len(label))
	to := min(max(call.To, from), len(label))
	parameter := ui.Piece{Text: string(label[from:to]), Pen: p.Theme.Found}
	before := p.Tail(string(label[:from]), max(p.Width-4-p.Measure(parameter), 2))
	return []ui.Piece{{Text: " " + before}, parameter, {Text: string(label[to:])}}
}
