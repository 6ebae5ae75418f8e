package workspace

import "tted/internal/session"

// WaysControl is the ways into a host, which can change while it runs.
type WaysControl interface {
	session.Ways
	// Changed delivers a value after the invites or their reach have changed.
	Changed() <-chan struct{}
}

// Ways makes a session.Serving.
func (o *Owned) Ways() session.Ways { return o.control }
