package vim

import (
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/loop"
	core "tted/editor/internal/text/vim"
)

// turnLength is how long a macro runs before the screen is drawn and the user may stop it.
const turnLength = 20 * time.Millisecond

// step is a key for the machine or, if run is set, something for the editor to do.
type step struct {
	key core.Key
	run func()
}

// player carries out keys, bindings, counted actions and macros in order. Each step waits for what
// the one before has started, such as opening a file, and the first that fails is the last.
type player struct {
	owner *modes
	// The steps that the last command asked for go first, then a macro's keys, and then the queue.
	urgent, queue []step
	prompt        *core.Prompt // The machine has asked for this line, and no dialog shows it yet.

	failures int  // This was the count of failures when the work began.
	waiting  bool // The rest of the work is a script that the user's keys wait for.
	resting  bool // The turn is over, and the next has yet to start.
}

// repeat does something count times, before any other step.
func (p *player) repeat(count int, run func()) {
	p.urgent = append(p.urgent, slices.Repeat([]step{{run: run}}, min(max(count, 1), maxRepeats))...)
}

// play adds steps, and carries out all that need not wait.
func (p *player) play(steps ...step) {
	p.queue = append(p.queue, steps...)
	if p.waiting {
		return
	}
	p.failures = p.owner.editor.UI.Failures()
	p.takeTurn()
	if p.unfinished() {
		p.waiting = true
		p.owner.editor.UI.TypeAhead().Play(p.script)
	}
}

func (p *player) unfinished() bool {
	return len(p.urgent) > 0 || len(p.queue) > 0 || p.owner.machine.Playing()
}

func (p *player) blocked() bool {
	e := p.owner.editor
	return p.resting || e.UI.TypeAhead().Awaited() != "" || e.Navigator.Pane().Doc().Editing()
}

func (p *player) script() (tea.Msg, bool) {
	p.stopOnFailure()
	switch {
	case !p.unfinished():
		p.waiting = false
		return nil, true
	case p.blocked():
		return nil, false
	}
	return loop.Done(p.takeTurn), false
}

func (p *player) stop() {
	p.urgent, p.queue = nil, nil
	p.owner.machine.Fail()
}

// stopOnFailure drops the remaining steps if one has failed, or has asked something that only the user can answer.
func (p *player) stopOnFailure() {
	u := p.owner.editor.UI
	if p.unfinished() && (u.Failures() != p.failures || u.Dialog() != nil) {
		p.stop()
	}
}

func (p *player) takeTurn() {
	began := time.Now()
	for p.unfinished() && !p.blocked() {
		p.takeStep()
		p.stopOnFailure()
		if !p.unfinished() {
			break
		}
		p.owner.editor.Navigator.Settle() // The jump list must see each step.
		if time.Since(began) > turnLength {
			p.resting = true
			p.owner.editor.UI.Loop().After(0, func() { p.resting = false })
		}
	}
	if p.prompt != nil && !p.unfinished() {
		p.ask()
	}
}

func (p *player) takeStep() {
	m := p.owner
	var next step
	switch {
	case len(p.urgent) > 0:
		next, p.urgent = p.urgent[0], p.urgent[1:]
	case m.machine.Playing():
		m.command(m.machine.Step)
		return
	default:
		next, p.queue = p.queue[0], p.queue[1:]
	}
	switch {
	case next.run != nil:
		m.catchUp()
		next.run()
	case p.prompt != nil:
		p.typeInPrompt(next.key)
	default:
		m.command(func(ed core.Editor) { m.machine.Feed(ed, next.key) })
	}
}
