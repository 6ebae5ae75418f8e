package complete

import (
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// A key is for the popup only if the user has had time to see the popup, and has paused
// since the key before. Enter, the arrows and Esc often follow a word, so they need the longer pause.
const (
	timeToSee = 200 * time.Millisecond
	tabPause  = 100 * time.Millisecond
	keyPause  = 300 * time.Millisecond
)

// popup is the layer that completes one word. It is open from the moment that choices are
// wanted, and shows nothing until it has some that match.
type popup struct {
	owner *completer
	pane  *pane.Pane
	word  *doc.Mark // It runs from the word's start to the caret.
	stem  string    // This is the word so far.
	asked bool      // The user has asked for the popup, or has moved in it.

	choices, matches []*choice
	chosen, top      int
	moved            bool // The user has picked the chosen one, so it stays chosen as the list changes.

	presses int // The popup has seen the UI's key presses up to this count.
	shownAt time.Time
	keyAt   time.Time

	source serverSource
	body   ui.Popup // The choices lay here in the last frame.
}

// wordStart returns the start of the word that ends at the caret.
func wordStart(p *pane.Pane) buffer.Offset {
	from, _ := motion.WordNear(p.Text(), p.Caret())
	return from
}

func (c *completer) open(p *pane.Pane, asked bool) *popup {
	c.close()
	from := wordStart(p)
	o := &popup{
		owner: c, pane: p, asked: asked, presses: c.UI.Presses(), keyAt: time.Now(),
		word: p.Doc().Mark(edit.Select(p.Text(), from, p.Caret())), stem: p.Text().Slice(from, p.Caret()),
	}
	c.popup = o
	c.UI.Push(o)
	return o
}

func (c *completer) close() {
	if o := c.popup; o != nil {
		c.popup = nil
		c.UI.Remove(o)
		o.word.Release()
		o.source.stop()
	}
}

func (o *popup) start() buffer.Offset {
	from, _ := o.word.Range()
	return from
}

// follow brings the popup up to date with the text. It reports false if the user has left the word.
func (o *popup) follow() bool {
	p, start := o.pane, o.start()
	from, to := p.Selected()
	if !o.owner.focused(p) || o.presses != o.owner.UI.Presses() || from < to || start > to || wordStart(p) > start {
		return false
	}
	stem := p.Text().Slice(start, to)
	if len(stem) > maxName || !o.asked && (quoted(p, start) || stem == "" && o.source.trigger == "") {
		return false
	}
	o.word.Set(edit.Select(p.Text(), start, to)) // What others type at either end stays outside it.
	if stem != o.stem {
		o.stem = stem
		o.offer(o.choices)
	}
	return true
}

// offer shows those of some choices that match.
func (o *popup) offer(choices []*choice) {
	was := o.current()
	o.choices, o.matches = choices, matching(choices, o.stem)
	if !o.asked && len(o.matches) == 1 && o.matches[0].whole(o.stem) && len(o.matches[0].extras) == 0 {
		o.matches = nil // There is nothing to add.
	}
	o.chosen = 0
	if was == nil {
		o.shownAt = time.Now()
	} else if o.moved {
		o.chosen = max(slices.IndexFunc(o.matches, was.same), 0)
	}
}

// current returns the chosen one, or nil if the popup shows nothing.
func (o *popup) current() *choice {
	if len(o.matches) == 0 {
		return nil
	}
	return o.matches[o.chosen]
}

func (o *popup) step(by int) {
	o.chosen = (o.chosen + by + len(o.matches)) % len(o.matches)
	o.asked, o.moved = true, true
}

// seen reports whether a key that comes now can be an answer to the popup.
func (o *popup) seen(pause time.Duration) bool {
	if o.current() == nil {
		return false
	}
	return o.moved || time.Since(o.shownAt) >= timeToSee && (o.asked || time.Since(o.keyAt) >= pause)
}

// takesTab reports whether accepting would do anything.
func (o *popup) takesTab() bool {
	return o.moved || !o.current().whole(o.stem) || len(o.current().extras) > 0
}

// takesEnter is stricter, since a line may well end with a whole word, a new name or a dot.
// A list that is still on its way may show the word to be whole.
func (o *popup) takesEnter() bool {
	fit := o.current().fit(o.stem)
	return o.moved || fit != wholeWord && (o.asked || o.stem != "" && fit <= prefixInAnyCase && !o.source.list.Active())
}

// HandleKey lets typing through. Any other key that is not for the popup closes it, and goes on.
func (o *popup) HandleKey(u *ui.UI, press keys.Press) bool {
	defer func() { o.presses, o.keyAt = u.Presses(), time.Now() }()
	if u.Keys().Preset() == "vim" && o.handleVimKey(press) {
		return true
	}
	switch action := press.Action; {
	case action == "" && press.Text() != "" && !press.Accepts(), action == keymap.Backspace:
		o.moved = false
		return false
	case action == keymap.Complete && o.current() != nil:
		o.step(1)
	case action == keymap.Indent && o.seen(tabPause) && o.takesTab(), press.Accepts() && o.seen(keyPause) && o.takesEnter():
		o.accept()
	case action == keymap.Down && o.seen(keyPause):
		o.step(1)
	case action == keymap.Up && o.seen(keyPause):
		o.step(-1)
	case action == keymap.PageDown && o.seen(keyPause):
		o.step(min(maxRows, len(o.matches)-1-o.chosen))
	case action == keymap.PageUp && o.seen(keyPause):
		o.step(-min(maxRows, o.chosen))
	default:
		taken := action == keymap.Close && o.seen(keyPause)
		o.owner.close()
		return taken
	}
	return true
}

// handleVimKey takes the keys of Vim's own popup, other than Ctrl+N, which runs the action.
func (o *popup) handleVimKey(press keys.Press) (taken bool) {
	if o.current() == nil {
		return false
	}
	switch press.Key.Keystroke() {
	case "ctrl+p":
		o.step(-1)
	case "ctrl+y":
		o.accept()
	case "ctrl+e":
		o.owner.close()
	default:
		return false
	}
	return true
}

// HandlePaste takes nothing. The popup closes, as after any input that it has not seen.
func (o *popup) HandlePaste(string) bool { return false }

// HandleMouse takes a click on a choice, and the wheel over them.
func (o *popup) HandleMouse(u *ui.UI, msg tea.MouseMsg) bool {
	e := msg.Mouse()
	if o.current() == nil || !o.body.Contains(e.X, e.Y) {
		return false
	}
	_, click := msg.(tea.MouseClickMsg)
	switch row := o.top + e.Y - o.body.Y; {
	case e.Button == tea.MouseWheelUp:
		o.step(-1)
	case e.Button == tea.MouseWheelDown:
		o.step(1)
	case click && e.Button == tea.MouseLeft && row < len(o.matches):
		u.Pressed()
		o.chosen = row
		o.accept()
	default:
		return false
	}
	return true
}
