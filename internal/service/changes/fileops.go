package changes

// closedMoved is a note that the host has moved a file that no document has open.
type closedMoved struct{ from, to string }

// Moved has the authors of a closed file follow it to its new path.
func (h *Host) Moved(from, to string) { h.queue.add(closedMoved{from, to}) }

func (all *files) closedMoved(from, to string) {
	if _, has := all.people.store.Get(from); has {
		all.people.failed(all.people.store.Move(from, to))
	}
	all.noteMove(from, to)
	all.forget(from)
}

// noteMove remembers which path of the base a moved file stands for.
func (all *files) noteMove(from, to string) {
	origin := all.originOf(from)
	if origin == "" {
		origin = from
	}
	delete(all.moved, from)
	if origin != to {
		all.moved[to] = origin
	}
	all.forget(to)
}
