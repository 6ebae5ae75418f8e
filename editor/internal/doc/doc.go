// Package doc owns one open text: its session, the marks that it carries over
// every edit, its colours, and the jobs that read its snapshots. It knows nothing
// of the screen, and any number of panes may show it.
package doc

import (
	"cmp"
	"slices"

	"tted/buffer"
	"tted/editor/internal/loop"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/syntax"
	"tted/internal/session"
	"tted/ttf"
)

// Doc is one open text. Every change to it goes through Apply, Poll or History.
type Doc struct {
	session     session.Session
	loop        *loop.Loop
	text        *buffer.Buffer
	status      session.Status
	tabWidth    int // This is the user's setting, which the project's may override.
	version     int
	own         int
	size, added int // These are the bytes in the text, and the bytes that this user added.

	observers []observer
	language  syntax.Language
	detected  languageKey
	bulk      Bulk
	deletion  Deletion
	history   History
}

// observer is anything that holds positions in the text.
type observer interface {
	// shift carries it over an edit that the text has had.
	shift(op ttf.Op)
	// reset tells it that the text has been replaced.
	reset(old *buffer.Buffer)
}

// New opens the text of a session.
func New(s session.Session, l *loop.Loop, tabWidth int) *Doc {
	d := &Doc{session: s, loop: l, text: s.Text(), status: s.Status(), tabWidth: tabWidth, size: s.Text().Size()}
	d.bulk.doc, d.deletion.doc, d.history.doc = d, d, d
	return d
}

// Session returns the site that d is edited through.
func (d *Doc) Session() session.Session { return d.session }

// Text returns the text, for reading.
func (d *Doc) Text() *buffer.Buffer { return d.text }

// Status returns the session's state as of the last Poll or Refresh.
func (d *Doc) Status() *session.Status { return &d.status }

// Refresh asks the session for its state again.
func (d *Doc) Refresh() { d.status = d.session.Status() }

// Version counts everyone's edits.
func (d *Doc) Version() int { return d.version }

// OwnEdits counts this user's edits, undos and redos.
func (d *Doc) OwnEdits() int { return d.own }

// Bulk returns the maker of edits that have too many places to make at once.
func (d *Doc) Bulk() *Bulk { return &d.bulk }

// Deletion returns the maker of deletions that have too many runs to make at once.
func (d *Doc) Deletion() *Deletion { return &d.deletion }

// History returns this user's undo and redo.
func (d *Doc) History() *History { return &d.history }

// Editing reports whether a long edit, undo or redo is under way.
func (d *Doc) Editing() bool {
	return d.bulk.run != nil || d.deletion.run != nil || d.history.run != nil
}

// Apply makes an edit of this user's. Undoing it returns the selection to was.
// With join, it is undone together with the edit before.
func (d *Doc) Apply(op ttf.Op, was buffer.Selection, join bool) error {
	if err := d.reserve(op); err != nil {
		return err
	}
	d.history.interrupt()
	if d.history.grouping {
		join = d.history.grouped
	}
	join = (join || d.deletion.Running()) && d.history.timeline.MayJoin()
	if err := d.session.Do(op, was, join); err != nil {
		return err
	}
	if !op.Empty() {
		d.history.timeline.Edited(join)
		d.history.grouped = d.history.grouping
	}
	d.changedHere(op)
	return nil
}

// Poll takes in other people's edits.
func (d *Doc) Poll() session.Changes {
	changes := d.session.Poll()
	if changes.Reset {
		d.reset()
	}
	for _, op := range changes.Ops {
		d.changed(op)
	}
	d.Refresh()
	d.history.checkAwaited()
	return changes
}

func (d *Doc) changedHere(op ttf.Op) {
	if !op.Empty() {
		d.own++
		d.added = max(d.added+d.text.Size()-d.size, 0)
	}
	d.changed(op)
}

func (d *Doc) changed(op ttf.Op) {
	if op.Empty() {
		return
	}
	d.version++
	d.size = d.text.Size()
	for _, f := range d.observers {
		f.shift(op)
	}
}

func (d *Doc) reset() {
	old := d.text
	d.text = d.session.Text()
	d.size = d.text.Size()
	d.version++
	d.own++
	d.bulk.Stop()
	d.deletion.Stop()
	d.history.Stop()
	d.history.timeline.Reset()
	for _, f := range slices.Clone(d.observers) {
		f.reset(old)
	}
}

func (d *Doc) observe(f observer) { d.observers = append(d.observers, f) }

func (d *Doc) unobserve(f observer) {
	d.observers = slices.DeleteFunc(d.observers, func(other observer) bool { return other == f })
}

// Others lists the other people who are present.
func (d *Doc) Others() []session.Person {
	return slices.DeleteFunc(slices.Clone(d.status.People), func(p session.Person) bool {
		return p.Role == session.Gone || p.Site == d.session.Site() || d.status.Offline != ""
	})
}

// Here lists those of the others who are in this file.
func (d *Doc) Here() []session.Person {
	return slices.DeleteFunc(d.Others(), func(p session.Person) bool { return p.Elsewhere })
}

// Name returns the file's path in its project, or else its name.
func (d *Doc) Name() string {
	name, _ := ExternalName(d.status.Path)
	return cmp.Or(name, d.status.File)
}

// Topic returns the name that a topic of alerts has for one file.
func Topic(file *session.Status, topic string) string {
	if topic == "" {
		return ""
	}
	return topic + " " + file.Path
}

// Person returns someone who is present, or nil.
func (d *Doc) Person(site ttf.Site) *session.Person {
	for i, p := range d.status.People {
		if p.Site == site && p.Role != session.Gone {
			return &d.status.People[i]
		}
	}
	return nil
}

// TabWidth returns how wide a tab shows.
func (d *Doc) TabWidth() int { return min(max(cmp.Or(d.status.Indent.TabWidth, d.tabWidth, 4), 1), 16) }

// Indentation returns how the text is indented: as the project says, or else as the text already is.
func (d *Doc) Indentation() edit.Indentation {
	const sample = 1 << 16
	wish := d.status.Indent
	unit := d.Language().IndentUnit(d.text.Slice(0, sample))
	size := d.TabWidth()
	if unit != "\t" && wish.Style != "tab" {
		size = len(unit)
	}
	tabs := wish.Style == "tab" || wish.Style != "space" && unit == "\t"
	return edit.Indentation{Size: max(cmp.Or(wish.Size, size), 1), TabWidth: d.TabWidth(), Tabs: tabs}
}
