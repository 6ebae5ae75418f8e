package ui

import (
	"fmt"

	tea "charm.land/bubbletea/v2"
)

// maxAhead is how many keys and pastes are kept during a wait.
const maxAhead = 1 << 12

// TypeAhead keeps what the user types during a wait, such as for a file to open, so that
// it goes into that file and no other.
type TypeAhead struct {
	messages *Messages
	awaited  *Wait
	input    []tea.Msg
}

// Wait is something that the user's keys wait for.
type Wait struct {
	ahead *TypeAhead
	what  string
}

// Await starts a wait. It replaces any earlier wait, and keeps the input buffered so far.
func (a *TypeAhead) Await(what string) *Wait {
	a.awaited = &Wait{a, what}
	return a.awaited
}

// Awaited says what is being waited for, or is empty.
func (a *TypeAhead) Awaited() string {
	if a.awaited == nil {
		return ""
	}
	return a.awaited.what
}

// Keep takes a key or a paste, and reports false if nothing is being waited for.
func (a *TypeAhead) Keep(msg tea.Msg) bool {
	if a.awaited == nil {
		return false
	}
	a.input = append(a.input, msg)
	if len(a.input) >= maxAhead {
		a.GiveUp()
	}
	return true
}

// Next returns the oldest input whose wait is over, or nil.
func (a *TypeAhead) Next() (msg tea.Msg) {
	if a.awaited == nil && len(a.input) > 0 {
		msg, a.input = a.input[0], a.input[1:]
	}
	return msg
}

// GiveUp ends any wait, and drops what was typed during it.
func (a *TypeAhead) GiveUp() {
	if a.awaited == nil {
		return
	}
	if n := len(a.input); n > 0 {
		a.messages.Alert("ahead", fmt.Sprintf("left out: %s typed while %s", Count(n, "key", "keys"), a.awaited.what))
	}
	a.awaited, a.input = nil, nil
}

// End ends a wait. If the work failed, the buffered input is dropped.
// It reports false if the user had given it up.
func (w *Wait) End(worked bool) bool {
	a := w.ahead
	if a.awaited != w {
		return false
	}
	if !worked {
		a.GiveUp()
	}
	a.awaited = nil
	return true
}
