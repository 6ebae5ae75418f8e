package editor

import (
	"tted/buffer"
	"tted/ttf"
)

// undoing is an undo or redo of a bulk edit, which also goes a slice at a time.
// Any other edit of the user's ends it, leaving the rest for the next undo.
type undoing struct {
	name   string // empty if there is none
	places int
	serial int
}

func (u *undoing) stop() { *u = undoing{serial: u.serial + 1} }

type historyMove func() (op ttf.Op, was buffer.Selection, more bool, err error)

func (m *model) undo() { m.step(m.session.UndoPart, "undo") }
func (m *model) redo() { m.step(m.session.RedoPart, "redo") }

func (m *model) step(move historyMove, name string) {
	m.stopBulk()
	m.undoing.stop()
	m.stepOn(move, name, m.keyboard.presses)
}

func (m *model) stepOn(move historyMove, name string, presses int) {
	u := &m.undoing
	before := m.text.Snapshot()
	op, sel, more, err := move()
	switch m.changed(op); {
	case err != nil:
		u.stop()
		m.complain("%v", err)
	case more:
		u.name, u.places, m.group = name, u.places+op.NumRuns(), alone
		serial := u.serial
		m.after(0, func() {
			if u.serial == serial {
				m.stepOn(move, name, presses)
			}
		})
	case op.Empty() && u.name == "":
		m.say("nothing of yours to %s", name)
	case presses != m.keyboard.presses: // the user has moved on
		u.stop()
	default:
		u.stop()
		m.show(sel)
		if gone, shows := overtaken(op, before, m.text); !shows && !op.Empty() {
			m.complain("cannot %s that edit: someone else, or a change on disk, has taken it away", name)
		} else if gone {
			m.complain("some of that edit had been changed by someone else or on disk; check the result")
		}
	}
}

// overtaken reports whether an undo found some of its text gone already, and
// whether it changed anything that shows.
func overtaken(op ttf.Op, before, after *buffer.Buffer) (gone, shows bool) {
	for r := range op.Runs() {
		text := before
		if r.Depth < 0 {
			text = after
		}
		visible := int(text.ToView(r.End()) - text.ToView(r.At))
		gone, shows = gone || visible < r.Len, shows || visible > 0
	}
	return gone, shows
}
