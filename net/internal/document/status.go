package document

import (
	"cmp"
	"fmt"

	"tted/internal/disk/editorconfig"
	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// Observer hears what happens in a document. All but Moved are called under
// the document's lock, so they may call no method of it but Status.
type Observer interface {
	Changed() // Status is new
	Tell(News)
	Edited(soct4.Entry) // The entry has been applied.
	Saved()
	Moved() // The document has another Place. The reply to its request waits for this call.
}

// News is a notice, and whom it is for.
type News struct {
	wire.Notice
	Event    Event
	Except   ttf.Site // This site is not told.
	Private  bool     // The text may name paths on this machine.
	Redacted string   // If Private is set, this is what anyone else is told, if anything.
}

// Event marks the news that many documents may have at once.
type Event uint8

// The events.
const (
	Other     Event = iota
	Merged          // A change on disk was taken in.
	Orphaned        // The file was deleted, emptied or made unreadable.
	Rescued         // The text from before a change on disk is in a rescue file.
	Recovered       // An earlier run's work was taken up.
	Followed        // Another program moved the file, and the document has gone with it.
	Renamed         // Someone in the document moved the file.
)

// statusFields is what is shown about the file and is not in the journal, and what
// the observer has yet to hear.
type statusFields struct {
	rules    editorconfig.Rules
	ignored  string // This is why an .editorconfig is ignored, as people were last told.
	warning  string // It is about the file on disk.
	guessed  bool   // The encoding was detected, not declared.
	readOnly bool   // The file was read-only when it was last looked at.
	barred   error  // This is why the PathGuard last refused the path.
	percent  int    // This is the progress of a long save.

	changed bool
	news    []News
}

func (o *statusFields) stateChanged() { o.changed = true }

func (o *statusFields) notify(notice wire.Notice) { o.news = append(o.news, News{Notice: notice}) }

func (o *statusFields) announce(format string, args ...any) {
	o.notify(wire.Notice{Text: fmt.Sprintf(format, args...)})
}

// alert is for private news that must not pass unseen.
func (o *statusFields) alert(format string, args ...any) {
	notice := wire.Notice{Text: fmt.Sprintf(format, args...), Alert: true}
	o.news = append(o.news, News{Notice: notice, Private: true})
}

// Status is everything about a document but its text, at one moment.
type Status struct {
	Place    Place
	Modified bool              // The document has unsaved work.
	Barred   error             // This is why the PathGuard refuses its path, if it does.
	Identity textfile.Identity // It is that of the file as last read or saved.
	state    wire.State
	clashes  clashes
	seq      uint64
}

// State returns the fields of a wire.State that are about the file.
func (s *Status) State() wire.State {
	state := s.state
	state.Clashes = s.clashes.listed(s.seq)
	return state
}

// Status never waits. It is at least as new as any reply that a Subscription has given.
func (d *Document) Status() *Status { return d.published.Load() }

// unlock is the only way to let go of the lock. The observer thus never sees a
// change that is half made, nor hears news before the status that goes with it.
func (d *Document) unlock() {
	d.publish()
	d.mu.Unlock()
}

func (d *Document) publish() {
	d.changed = d.changed || d.modified() != d.Status().Modified
	// Sites carry a clash over the entries themselves, so its moving wakes nobody.
	if d.changed || len(d.clashes) > 0 && d.Status().seq != d.order.Seq() {
		d.published.Store(d.status())
	}
	if d.changed {
		d.changed = false
		d.observer.Changed()
	}
	d.tellNews()
}

func (d *Document) tellNews() {
	for _, news := range d.news {
		d.observer.Tell(news)
	}
	d.news = nil
}

func (d *Document) status() *Status {
	state := wire.State{
		Name: d.name(), Format: d.format, Indent: d.rules.Indent, Unsaved: d.unsaved,
		Warning: d.warning, Saving: d.percent, ReadOnly: d.readOnly, Guessed: d.guessed, Unnamed: d.claim.isUnnamed(),
	}
	if d.barred != nil {
		state.Warning = "cannot be saved: " + d.barred.Error()
	}
	if d.journal.failure != nil {
		state.Warning = cmp.Or(state.Warning, "no journal: "+d.journal.failure.Error())
	}
	return &Status{d.claim.Place, d.modified(), d.barred, d.identity, state, d.clashes, d.order.Seq()}
}
