package replica

// saveOrder orders a save's reply with the state, for a host that does not. A plain
// request goes just before the save, and the save holds every entry that came
// before that one's reply. Its numbers are values of wire.State.Unsaved.
type saveOrder struct {
	asked uint64 // The save will raise Unsaved to at least this. It is 0 once a state has shown that.
	saved uint64 // This is what asked was when the save's reply came.
}

// passed notes the last entry before the plain request's reply.
func (f *saveOrder) passed(seq uint64) { f.asked = seq + 1 }

// succeeded returns what unsaved is, now that the save has been made.
func (f *saveOrder) succeeded(unsaved uint64) uint64 {
	f.saved = f.asked
	return max(unsaved, f.saved)
}

// correct returns what a state's unsaved is, given that it may be from before
// the save. Zero stands, as it is how the host says that the file was lost.
func (f *saveOrder) correct(unsaved uint64) uint64 {
	if unsaved >= f.asked {
		f.asked = 0
	}
	if unsaved == 0 {
		return 0
	}
	return max(unsaved, f.saved)
}
