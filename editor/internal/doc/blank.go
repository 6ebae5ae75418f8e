package doc

import (
	"errors"

	"tted/buffer"
	"tted/editor/internal/loop"
	"tted/internal/session"
	"tted/ttf"
)

// ErrBlank refuses what needs a file.
var ErrBlank = errors.New("no file is open")

// NewBlank returns what stands in for a text while no file is open. It has the
// workspace's people, and takes no edits.
func NewBlank(w session.Workspace, l *loop.Loop) *Doc { return New(blank{w, buffer.New("")}, l, 0) }

// Blank reports whether d only stands in for a text.
func (d *Doc) Blank() bool {
	_, is := d.session.(blank)
	return is
}

type blank struct {
	session.Workspace
	text *buffer.Buffer
}

func (b blank) Status() session.Status {
	status := b.Workspace.Status()
	for i := range status.People {
		status.People[i].Elsewhere = true
	}
	return status
}

func (b blank) Text() *buffer.Buffer                  { return b.text }
func (blank) Do(ttf.Op, buffer.Selection, bool) error { return ErrBlank }
func (blank) Point(buffer.Selection)                  {}
func (blank) Hold(bool)                               {}
func (blank) Save(session.Save)                       {}
func (blank) Poll() session.Changes                   { return session.Changes{} }
func (blank) Copy() func(string, bool) error          { return func(string, bool) error { return ErrBlank } }

func (b blank) RedoPart() (ttf.Op, buffer.Selection, bool, error) { return b.UndoPart() }

func (blank) UndoPart() (ttf.Op, buffer.Selection, bool, error) {
	return ttf.Op{}, buffer.Selection{}, false, ErrBlank
}
