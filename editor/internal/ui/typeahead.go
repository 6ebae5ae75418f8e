package ui

import (
	"fmt"
	"slices"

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
	script   Script
}

// Script gives input that goes before the user's, such as a macro's. It returns nil while
// it has to wait, and is asked again after each message until it is done.
type Script func() (msg tea.Msg, done bool)

// Wait is something that the user's keys wait for.
type Wait struct {
	ahead *TypeAhead
	what  string

	// These are set for a wait that ends by itself.
	ready func() bool
	then  func()
}

// Await starts a wait. It replaces any earlier wait, and keeps the input buffered so far.
func (a *TypeAhead) Await(what string) *Wait {
	a.awaited = &Wait{ahead: a, what: what}
	return a.awaited
}

// When calls then as soon as ready reports true, and holds the user's keys until that time.
// If then counts as a failure, the keys that were held are dropped.
func (a *TypeAhead) When(what string, ready func() bool, then func()) {
	if ready() {
		then()
		return
	}
	w := a.Await(what)
	w.ready, w.then = ready, then
}

// Settle ends a wait of When's that is over. It is called after each message.
func (a *TypeAhead) Settle() {
	w := a.awaited
	if w == nil || w.ready == nil || !w.ready() {
		return
	}
	failures := a.messages.failures
	a.awaited = nil
	w.then()
	if a.messages.failures != failures && a.awaited == nil {
		a.drop(w.what)
	}
}

// Play starts a script. The user's keys wait for its end, and so does a script that is already playing.
func (a *TypeAhead) Play(s Script) {
	outer := a.script
	if outer == nil {
		a.script = s
		return
	}
	a.script = func() (tea.Msg, bool) {
		msg, done := s()
		if !done {
			return msg, false
		}
		a.script = outer
		return outer()
	}
}

// Last returns the latest of the input that waits, or nil.
func (a *TypeAhead) Last() tea.Msg {
	if len(a.input) == 0 {
		return nil
	}
	return a.input[len(a.input)-1]
}

// Interrupt counts as a failure if a script is playing, so that it stops.
func (a *TypeAhead) Interrupt() {
	if a.script != nil {
		a.messages.Decline("you stopped it")
	}
}

// Holding reports whether the user's keys have to wait.
func (a *TypeAhead) Holding() bool { return a.awaited != nil || a.script != nil }

// PutBack makes msg the first of the input that waits.
func (a *TypeAhead) PutBack(msg tea.Msg) { a.input = slices.Insert(a.input, 0, msg) }

// Awaited says what is being waited for, or is empty.
func (a *TypeAhead) Awaited() string {
	if a.awaited == nil {
		return ""
	}
	return a.awaited.what
}

// Keep takes a key or a paste, and reports false if nothing is being waited for.
func (a *TypeAhead) Keep(msg tea.Msg) bool {
	if !a.Holding() {
		return false
	}
	a.input = append(a.input, msg)
	if len(a.input) >= maxAhead {
		a.Interrupt()
		a.GiveUp()
	}
	return true
}

// Next returns the oldest input whose wait is over, or nil.
func (a *TypeAhead) Next() (msg tea.Msg) {
	if a.awaited == nil && a.script != nil {
		var done bool
		if msg, done = a.script(); done {
			a.script = nil
		}
	}
	if !a.Holding() && len(a.input) > 0 {
		msg, a.input = a.input[0], a.input[1:]
	}
	return msg
}

// GiveUp ends any wait, and drops what was typed during it.
func (a *TypeAhead) GiveUp() {
	if a.awaited == nil {
		return
	}
	a.messages.failures++
	a.drop(a.awaited.what)
}

func (a *TypeAhead) drop(what string) {
	if n := len(a.input); n > 0 {
		a.messages.Alert("ahead", fmt.Sprintf("left out: %s typed while %s", Count(n, "key", "keys"), what))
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
