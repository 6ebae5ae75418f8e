package vim

import (
	"cmp"
	"strings"

	core "tted/editor/internal/text/vim"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// maxRepeats bounds the count of a command that runs an action.
const maxRepeats = 10000

// Do carries out an effect. One that may change the pane, or wait, comes after the machine's turn.
func (v *view) Do(effect core.Effect) bool {
	m, e := v.owner, v.owner.editor
	failures := e.UI.Failures()
	switch effect := effect.(type) {
	case core.Say:
		e.UI.Say("%s", effect.Text)
	case core.Copy:
		m.clip = effect.Text
		e.UI.Copy(ui.Clip{Text: effect.Text, Lines: strings.HasSuffix(effect.Text, "\n")})
	case core.Jumped:
		v.pane.Attach()
		e.Navigator.AnnounceJump()
	case core.Scroll:
		return v.scroll(effect)
	case core.Comment:
		v.comment(effect)
	case core.LongEdit:
		v.later(func() { v.startLongEdit(effect) })
	case core.Prompt:
		m.player.prompt = &effect
	case core.Searched:
		m.matches.shown = true
	case core.Ex:
		v.later(func() { m.runCommand(effect.Line) })
	case core.Run:
		v.run(effect)
	case core.WalkJumps:
		if effect.Steps < 0 {
			m.player.repeat(-effect.Steps, e.Navigator.GoBack)
		} else {
			m.player.repeat(effect.Steps, e.Navigator.GoForward)
		}
	case core.GoToTab:
		v.later(func() { m.goToTab(effect.Number) })
	case core.Split:
		v.later(func() { v.split(effect) })
	}
	return e.UI.Failures() == failures
}

func (v *view) later(effect func()) { v.deferred = append(v.deferred, effect) }

func (v *view) runDeferred() {
	effects := v.deferred
	v.deferred = nil
	for _, effect := range effects {
		effect()
	}
}

func registerOf(clip ui.Clip) core.Register {
	if clip.Lines {
		return core.Register{Text: clip.Text, Kind: core.Linewise}
	}
	return core.Register{Text: clip.Text}
}

// run runs an action. An undo or a redo starts at once, unless an earlier one is still under way,
// so that the machine learns if it fails.
func (v *view) run(r core.Run) {
	e, player := v.owner.editor, &v.owner.player
	undoing := r.Action == keymap.Undo || r.Action == keymap.Redo
	if !undoing || r.Count > 1 || len(player.urgent) > 0 || v.pane.Doc().Editing() {
		player.repeat(r.Count, func() { e.Do(r.Action) })
		return
	}
	e.Do(r.Action)
	from, _ := v.pane.Selected()
	v.pane.MoveTo(from)
}

func (v *view) comment(lines core.Comment) {
	p, text := v.pane, v.Text()
	v.beginUndoStep()
	caret := p.Doc().Mark(p.Main())
	defer caret.Release()
	p.Select(text.LineStart(lines.First), text.LineEnd(lines.Last))
	v.owner.editor.Do(keymap.Comment)
	from, _ := caret.Range()
	p.MoveTo(from)
}

func (v *view) scroll(s core.Scroll) bool {
	p := v.pane
	rows := p.View().Rows()
	half := cmp.Or(s.Count, max(rows/2, 1))
	count := min(max(s.Count, 1), p.Text().Lines())
	pages := count * max(rows-2, 1)
	switch s.Key {
	case core.Ctrl('d'):
		return p.Scroll(min(half, rows), min(half, rows))
	case core.Ctrl('u'):
		return p.Scroll(-min(half, rows), -min(half, rows))
	case core.Ctrl('f'):
		return p.Scroll(pages, 0) || p.Scroll(0, pages)
	case core.Ctrl('b'):
		return p.Scroll(-pages, 0)
	case core.Ctrl('e'):
		return p.Scroll(count, 0)
	case core.Ctrl('y'):
		return p.Scroll(-count, 0)
	}
	p.Attach()
	p.View().ScrollTo(p.Cursor(), map[core.Key]int{'t': 0, 'z': (rows - 1) / 2, 'b': rows - 1}[s.Key])
	return true
}

var splitDirections = map[core.Key][2]int{'h': {-1, 0}, 'l': {1, 0}, 'k': {0, -1}, 'j': {0, 1}}

func (v *view) split(s core.Split) {
	e := v.owner.editor
	tree := e.Navigator.Tree()
	switch s.Key {
	case 'h', 'j', 'k', 'l':
		direction := splitDirections[s.Key]
		for range min(max(s.Count, 1), maxRepeats) {
			tree.Towards(direction[0], direction[1])
		}
	case 'w', 'W':
		switch {
		case s.Count > 0:
			tree.FocusAt(s.Count - 1)
		case s.Key == 'w':
			e.Do(keymap.NextSplit)
		default:
			tree.Previous()
		}
	case 'p':
		if !tree.FocusPane(v.owner.previous) {
			e.UI.Decline("there is no previous split")
		}
	case 'c':
		e.Do(keymap.CloseSplit)
	case 'q':
		v.owner.runCommand("q")
	case 'o':
		tree.Only()
	}
}
