package doc

import (
	"errors"
	"path"
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/internal/session"
	"tted/ttf"
)

// ErrExternal refuses a change to an external text.
var ErrExternal = errors.New("this text is not one of the project's files, so it is read-only")

// externalPrefix starts the path of an external text. No file's path has that character.
const externalPrefix = "\x00"

// ExternalPath returns the path under which the editor knows an external text. That is a
// read-only copy of something outside the project, such as a file of the standard library.
func ExternalPath(name string) string { return externalPrefix + name }

// ExternalName is the inverse of ExternalPath. It reports false for a file's path.
func ExternalName(path string) (name string, ok bool) { return strings.CutPrefix(path, externalPrefix) }

// NewExternal returns the session of an external text. The workspace does not know of it.
func NewExternal(w session.Workspace, name, text string) session.Session {
	text = edit.PlainBreaks(strings.ToValidUTF8(text, "\uFFFD"))
	return external{blank{w, buffer.New(text)}, name}
}

// External reports whether d is an external text.
func (d *Doc) External() bool {
	_, is := d.session.(external)
	return is
}

type external struct {
	blank
	name string
}

// Status has the workspace's link and people, and nothing of any file that it may have.
func (e external) Status() session.Status {
	all := e.blank.Status()
	return session.Status{
		Path: ExternalPath(e.name), File: path.Base(e.name), ReadOnly: true,
		Role: all.Role, People: all.People, Offline: all.Offline, Ended: all.Ended,
		Join: all.Join, HostKey: all.HostKey, Invites: all.Invites, Knocks: all.Knocks,
	}
}

func (external) Do(ttf.Op, buffer.Selection, bool) error { return ErrExternal }

func (external) Copy() func(string, bool) error {
	return func(string, bool) error { return ErrExternal }
}

func (e external) RedoPart() (ttf.Op, buffer.Selection, bool, error) { return e.UndoPart() }

func (external) UndoPart() (ttf.Op, buffer.Selection, bool, error) {
	return ttf.Op{}, buffer.Selection{}, false, ErrExternal
}
