package editor

import (
	"slices"

	"tted/buffer"
	"tted/keymap"
	"tted/ttf"
)

// sliceSize is how many changes are made between two keys.
const sliceSize = 1000

// bulkEdit is an edit of many places, such as a replace-all. It is planned on a
// snapshot and then made a slice at a time, from the end back, so that keys and
// other people's edits get their turn.
type bulkEdit struct {
	planning job
	left     []planned
	since    []ttf.Op // other edits since the plan
	total    int
	made     int
	lastOwn  int // as in model, after the last slice
	done     func(made int)
}

// planned is a change that holds only while its text is as it was.
type planned struct {
	at       buffer.Selection
	old, new string
}

func (b *bulkEdit) busy() bool { return b.planning.running() || len(b.left) > 0 }

func (b *bulkEdit) shift(op ttf.Op) {
	if b.planning.note(op); len(b.left) > 0 {
		b.since = append(b.since, op)
	}
}

// editMany makes, as one step of undo, the changes that plan adds in order. The
// plan reads size characters, and should stop when add returns false.
func (m *model) editMany(size buffer.Offset, done func(made int), plan func(r reading, add func(buffer.Change) bool)) {
	b := &m.bulk
	if b.busy() {
		m.complain("another long edit is running; wait for it, or press %s", m.hint(keymap.Close))
		return
	}
	m.startLong(&b.planning, size, func(r reading) finish {
		var changes []planned
		room := maxPaste
		plan(r, func(c buffer.Change) bool {
			changes = append(changes, planned{selectionOf(r.text, c.From, c.To), r.text.Slice(c.From, c.To), c.Text})
			room -= 64 + len(c.Text)
			return room >= 0
		})
		return func(since []ttf.Op) {
			if room < 0 {
				m.complain("that is over the limit of one edit, %d MiB or a million changes; do it in parts", maxPaste>>20)
				return
			}
			b.left, b.since, b.total, b.made, b.done = changes, since, len(changes), 0, done
			m.nextSlice(b.planning.serial)
		}
	})
}

func (m *model) nextSlice(serial int) {
	b := &m.bulk
	if b.planning.serial != serial {
		return
	}
	rest := max(len(b.left)-sliceSize, 0)
	changes := make([]buffer.Change, 0, sliceSize)
	for _, p := range b.left[rest:] {
		from, to := rangeOf(m.text, shiftAll(p.at, b.since))
		if int(to-from) == ttf.Count(p.old) && m.text.Slice(from, to) == p.old && (len(changes) == 0 || changes[len(changes)-1].To <= from) {
			changes = append(changes, buffer.Change{From: from, To: to, Text: p.new})
		}
	}
	// What is left lies before this slice, so the slice does not move it.
	left, mine := slices.Clip(b.left[:rest]), b.made > 0 && m.lastOwn == b.lastOwn
	b.left = nil
	if !m.apply(m.text.Plan(m.session.Site(), changes...), mine) {
		return
	}
	if b.left, b.made = left, b.made+len(changes); len(changes) > 0 {
		b.lastOwn, m.group = m.lastOwn, alone
	}
	if rest > 0 {
		m.after(0, func() { m.nextSlice(serial) })
		return
	}
	if b.left, b.since = nil, nil; b.done != nil {
		b.done(b.made)
	}
}

func (m *model) stopBulk() {
	b := &m.bulk
	if len(b.left) > 0 {
		m.say("stopped after %d of %d changes; %s takes them back", b.made, b.total, m.hint(keymap.Undo))
	}
	b.planning.stop()
	b.left, b.since = nil, nil
}
