package service

import (
	"slices"
	"sync"
	"sync/atomic"

	"tted/buffer"
	"tted/internal/session"
	"tted/ttf"
)

// Project is a host's open files, as services see them. Any goroutine may call its methods.
type Project interface {
	// Documents returns those that are open, in the order of their paths.
	Documents() []Document
	// Subscribe is that of Events.
	Subscribe(func(Event)) (cancel func())
}

// Document is an open file. Two values are equal if they stand for the same one, whatever its path.
type Document interface {
	// Info says how the document is now.
	Info() Info
	// Snapshot returns the text, which later edits leave alone.
	Snapshot() *buffer.Buffer
	// Version is Snapshot, with the number of the last edit that the text has.
	Version() (*buffer.Buffer, uint64)
	// MayChange returns why a role may not edit or save the document, or nil.
	MayChange(session.Role) error
	// Save writes the file if it is unsaved, but not over a clash.
	Save(by Person) error
}

// Info is a document's state at one moment.
type Info struct {
	Path    string // This is the path that guests know.
	Abs     string // This must not reach a guest.
	Hidden  bool   // It has stopped being shared, so only the owner may learn of it.
	Unsaved bool
	// Edited is Unsaved, but false for a text that only the disk has dropped.
	Edited   bool
	HasClash bool
}

// Event is one of the types below.
type Event interface{ event() }

// The events of a document come in their order.
type (
	// Opened comes before anyone can edit the document. Its subscriber may call the document.
	Opened struct{ Document Document }
	// Edited is one numbered edit. Its Op has the author's site, which is 0 for the disk,
	// or the one that session.OnBehalfOf gives for it.
	Edited struct {
		Document Document
		Seq      uint64
		Op       ttf.Op
	}
	// Saved says that the file has been written.
	Saved struct{ Document Document }
	// Renamed has paths as guests know them.
	Renamed struct {
		Document Document
		From, To string
	}
	// Closed is a document's last event.
	Closed struct{ Document Document }
	// RoleChanged is about a person, not a document.
	RoleChanged struct{ Person Person }
)

func (Opened) event()      {}
func (Edited) event()      {}
func (Saved) event()       {}
func (Renamed) event()     {}
func (Closed) event()      {}
func (RoleChanged) event() {}

// Events passes events to subscribers. It has no queue. The zero value is ready.
type Events struct {
	changing    sync.Mutex
	subscribers atomic.Pointer[[]*func(Event)]
}

// Subscribe has a function hear each event as it happens, perhaps under a lock of the
// host's that keys wait for. So the function must only take note, and leave work and
// calls to the Document to a goroutine of its own. One that is under way may outlast cancel.
func (e *Events) Subscribe(hear func(Event)) (cancel func()) {
	e.change(func(all []*func(Event)) []*func(Event) { return append(all, &hear) })
	return func() {
		e.change(func(all []*func(Event)) []*func(Event) {
			return slices.DeleteFunc(all, func(other *func(Event)) bool { return other == &hear })
		})
	}
}

func (e *Events) change(edit func([]*func(Event)) []*func(Event)) {
	e.changing.Lock()
	defer e.changing.Unlock()
	e.subscribers.Store(new(edit(slices.Clone(e.current()))))
}

func (e *Events) current() []*func(Event) {
	if all := e.subscribers.Load(); all != nil {
		return *all
	}
	return nil
}

// Publish returns once every subscriber has heard.
func (e *Events) Publish(event Event) {
	for _, hear := range e.current() {
		(*hear)(event)
	}
}
