package client

import "tted/net/internal/wire"

// maxReminders bounds the quarrel with a host that has the user somewhere else.
const maxReminders = 3

// whereabouts keeps the host told of which file the user is in. Each file says so
// on its own channel, so one word may overtake another, and is then said again.
type whereabouts struct {
	link      *line
	in        *document // nil for none
	reminders int
}

func (w *whereabouts) enter(d *document) {
	w.in, w.reminders = d, maxReminders
	w.tell()
}

func (w *whereabouts) tell() {
	on := w.link
	if w.in != nil {
		on = w.in.line
	}
	on.command(wire.Command{Verb: wire.Enter})
}

// seated notes that a document has a new connection.
func (w *whereabouts) seated(d *document) {
	if d == w.in {
		w.enter(d)
	}
}

// heard takes the path that the host has the user in.
func (w *whereabouts) heard(path string) {
	var want string
	if w.in != nil {
		want = w.in.state.Path
	}
	if path != want && w.reminders > 0 {
		w.reminders--
		w.tell()
	}
}
