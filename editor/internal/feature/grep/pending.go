package grep

// Pending makes a key that needs a row wait until the host has found it, or has finished.
// Such a key ends the typing, so the search starts without waiting for a pause.
func (s *Search) Pending(row int) bool {
	if s.state == debouncing {
		s.start()
	}
	return s.state == running && row >= s.Len()
}
