package panel

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/keys"
	"tted/editor/internal/ui"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/keymap"
	"tted/ttf"
)

// keepsFocus reports whether an action leaves the focus in the panel.
func (p *Panel) keepsFocus(name keymap.Action) bool {
	return p.actions.Has(name, action.KeepsPanel|action.OverShell)
}

func (p *Panel) mayType() bool {
	console := p.workspace.Console()
	return p.which == term.Shell && (p.workspace.Status().Role == session.Owner || slices.Contains(console.Typists, p.workspace.Site()))
}

// typing reports whether keys go to the shell.
func (p *Panel) typing() bool { return p.focused && p.mayType() && !p.view().browsing }

// boundExitKey names the key that leaves the shell, if the action has one that needs no
// second. If not, F8 leaves it, whatever that does in the text.
func (p *Panel) boundExitKey() string {
	for _, b := range p.ui.Keys().Bindings() {
		for _, key := range b.Keys {
			if b.Action == keymap.Terminal && !strings.Contains(key, " ") {
				return keymap.Label(key)
			}
		}
	}
	return ""
}

// ExitKey names the key that goes from the shell back to the text.
func (p *Panel) ExitKey() string { return cmp.Or(p.boundExitKey(), "F8") }

// ReleaseFocus returns the focus to the text, unless the action keeps it in the panel.
func (p *Panel) ReleaseFocus(name keymap.Action) {
	if p.focused && name != "" && !p.keepsFocus(name) {
		p.Show(p.which, false)
	}
}

// Key takes a key while the panel has the focus, and reports false if it is the editor's.
// Nothing that was meant for the shell ever goes into the text.
func (p *Panel) Key(key tea.KeyPressMsg) bool {
	press, v := p.ui.LocalPress(keys.NewReader(p.ui.Keys()).Read(key)), p.view()
	from, to := v.selected()
	switch scrolls := press.Action == keymap.Selecting(keymap.PageUp); {
	case p.actions.Has(press.Action, action.OverShell):
		return false
	case p.which == term.Shell && p.boundExitKey() == "" && key.Code == tea.KeyF8:
		p.Show(term.Shell, false)
	case p.typing() && !scrolls:
		p.send(orderFor(press))
	case v.move(press.Action):
	case press.Action == keymap.Copy && from != to:
		p.ui.Copy(ui.Clip{Text: v.screen.between(from, to)})
		p.ui.Say("copied")
		v.browsing = false
	case press.Action == keymap.Close && v.browsing:
		v.goLive()
	case press.Action == keymap.Close:
		p.Show(term.Neither, false)
	case p.mayType():
		p.send(orderFor(press))
	case press.Waits || p.keepsFocus(press.Action):
		return false
	case p.which == term.Shell:
		p.refuse()
	case press.Accepts():
		p.follow(v.caret)
	default:
		p.Show(p.which, false)
		return false
	}
	return true
}

// Text takes a paste, or keys that came at once, and reports false if they are the text's.
func (p *Panel) Text(text string, pasted bool) bool {
	switch {
	case p.which != term.Shell:
		p.Show(p.which, false)
		return false
	case !p.mayType():
		p.refuse()
	case len(text) > term.MaxInput:
		p.ui.Alert("paste", "that paste was left out: the terminal takes 64 KiB at once")
	case pasted:
		p.send(term.Request{Verb: term.Paste, Text: ttf.Plain(text)})
	default:
		p.send(term.Request{Verb: term.Type, Text: text})
	}
	return true
}

func (p *Panel) refuse() {
	p.ui.Complain("you can only watch, until the host lets you type; %s goes back to the text", p.ExitKey())
}

func (p *Panel) send(o term.Request) {
	p.view().goLive()
	p.workspace.Command(o)
}

func orderFor(press keys.Press) term.Request {
	key := press.Key
	mod := key.Mod & (tea.ModShift | tea.ModAlt | tea.ModCtrl)
	switch {
	case press.Text() != "":
		return term.Request{Verb: term.Type, Text: press.Text()}
	case mod&^tea.ModShift == tea.ModAlt && unicode.IsPrint(key.Code):
		return term.Request{Verb: term.Type, Text: "\x1b" + keys.WithoutAlt(key).Text}
	}
	return term.Request{Verb: term.Type, Key: cmp.Or(key.BaseCode, key.Code), Mod: int(mod)}
}

func (p *Panel) follow(at term.Position) {
	if link, ok := p.view().linkAt(at); ok {
		p.Visit(link)
	}
}

type mouse uint8

const (
	idle mouse = iota
	selecting
	sizing
)

// Mouse takes an event, given the screen's row of the panel's title, and reports
// false if it is the text's.
func (p *Panel) Mouse(msg tea.MouseMsg, top int) bool {
	e := msg.Mouse()
	y := e.Y - top
	if p.mouse == idle && (y < 0 || y >= p.rows()) {
		if _, click := msg.(tea.MouseClickMsg); click {
			p.Show(p.which, false)
		}
		return false
	}
	v := p.view()
	switch msg.(type) {
	case tea.MouseWheelMsg:
		v.scroll(map[tea.MouseButton]int{tea.MouseWheelUp: -3, tea.MouseWheelDown: 3}[e.Button])
	case tea.MouseClickMsg:
		p.click(v, e.X, y)
	case tea.MouseMotionMsg:
		switch p.mouse {
		case sizing:
			p.wanted, p.zoomed = max(p.rows()-y, 2), false
		case selecting:
			v.place(v.under(e.X, y-1), true)
		}
	case tea.MouseReleaseMsg:
		if p.mouse == selecting && v.anchor == v.caret {
			v.browsing = false
			v.scroll(0)
			p.follow(v.caret)
		}
		p.mouse = idle
	}
	return true
}

func (p *Panel) click(v view, x, y int) {
	switch {
	case y < 0 || y >= p.rows(): // The last button release never came.
		p.mouse = idle
	case y > 0:
		p.focused, p.mouse = true, selecting
		v.place(v.under(x, y-1), false)
	case x >= p.paint.Width-len([]rune(closer)):
		p.Show(term.Neither, false)
	default:
		p.mouse = sizing
	}
}
