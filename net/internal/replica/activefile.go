package replica

import (
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// maxReminders bounds the quarrel with a host that has the user somewhere else.
const maxReminders = 3

// activeFile keeps the host told of which file the user is in. Each file says so
// on its own channel, so one word may overtake another, and is then said again.
type activeFile struct {
	link      *link.Link
	rev       uint64    // of the last state that was checked
	in        *Document // nil for none
	reminders int
}

func (w *activeFile) enter(d *Document) {
	w.in, w.reminders = d, maxReminders
	w.tell()
}

func (w *activeFile) tell() {
	on := &w.link.Endpoint
	if w.in != nil {
		on = w.in.endpoint
	}
	on.Command(wire.Command{Verb: wire.Enter})
}

// connected notes that a document has a new connection.
func (w *activeFile) connected(d *Document) {
	if d == w.in {
		w.enter(d)
	}
}

// check compares each new state of the host's with the file that the user is in.
func (w *activeFile) check() {
	if w.rev == w.link.People.Rev {
		return
	}
	w.rev = w.link.People.Rev
	path := w.link.People.Own().File
	var want string
	if w.in != nil {
		want = w.in.state.Path
	}
	if path != want && w.reminders > 0 {
		w.reminders--
		w.tell()
	}
}
