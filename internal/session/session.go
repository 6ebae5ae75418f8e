// Package session is the contract between the editor and the site that it edits
// through. Packages editor and client export these types. Those that have cbor tags
// also travel on the wire, so their numbers never change.
package session

import (
	"time"

	"tted/buffer"
	"tted/internal/disk/config"
	"tted/ttf"
)

// Session is the site that the editor edits through. Its methods are called
// from one goroutine, and must not wait for the disk or the network.
type Session interface {
	Site() ttf.Site
	Text() *buffer.Buffer
	Do(op ttf.Op, was buffer.Selection, join bool) error
	UndoPart() (op ttf.Op, was buffer.Selection, more bool, err error)
	RedoPart() (op ttf.Op, was buffer.Selection, more bool, err error)
	Point(buffer.Selection)
	Hold(on bool)

	// Ready delivers a value when Poll has something to do.
	Ready() <-chan struct{}
	// Poll applies other people's edits to Text.
	Poll() Changes
	Status() Status

	// Save starts a save, whose result a later Poll has.
	Save(Save)
	// Copy returns a function that writes the text as it is now to a file on
	// this machine. Without overwrite, its error may be fs.ErrExist.
	Copy() func(path string, overwrite bool) error
	Order(Order)
}

// Changes is what has happened since the last Poll.
type Changes struct {
	Reset   bool // Text is a new buffer
	Ops     []ttf.Op
	Notices []Notice
	Saves   []SaveResult
}

// Notice is news for the user.
type Notice struct {
	Text   string   `cbor:"1,keyasint"`
	Alert  bool     `cbor:"2,keyasint,omitempty"` // The notice stays until the user closes it.
	Caller ttf.Site `cbor:"3,keyasint,omitempty"` // If not 0, this site calls everyone to its caret.
	Topic  string   `cbor:"4,keyasint,omitempty"` // If not empty, the notice outdates earlier alerts on this topic.
}

// Save says how to save.
type Save struct {
	UTF8        bool   // Changes the file's encoding to UTF-8.
	Force       bool   // Overwrites a file that is read-only or, with Path, exists. Only the Owner may.
	Path        string // Saves there, and goes on with that file. Only the Owner may.
	OverClashes bool   // Closes every open Clash in favour of the live text.

	// These are for a file that is gone from its path.
	Create bool   // write it again where it was
	Follow string // a SaveResult's MovedTo: merge the text into that file, and go on there
}

// SaveResult says how a Save went, and which option would get past its error.
type SaveResult struct {
	Save              Save
	Err               error
	TryForce, TryUTF8 bool
	TryOver           bool // OverClashes would get past Err.
	MadeFolder        bool // The save worked, and had to create the file's folder.

	TryCreate bool   // the file is gone from its path, and Create would write it again
	MovedTo   string // where the file may have gone, if a Save can Follow it there
}

// Role is what a person may do.
type Role uint8

// The roles, in rising order. Gone is someone who has left, or is not let in.
const (
	Gone Role = iota
	Viewer
	Writer
	Owner
)

// Person is someone who is at the host or, if Gone, an author who has left.
type Person struct {
	Site      ttf.Site         `cbor:"1,keyasint"`
	Name      string           `cbor:"2,keyasint"`
	Role      Role             `cbor:"3,keyasint"`
	Color     int              `cbor:"4,keyasint"` // A small number that stays theirs.
	RTT       time.Duration    `cbor:"5,keyasint,omitempty"`
	Selection buffer.Selection `cbor:"-"`
	// Away is the role that they may come back with, if they are Gone only because their link is down.
	Away Role `cbor:"6,keyasint,omitempty"`

	// File is the path that they are in, if the host shares a folder.
	File string `cbor:"7,keyasint,omitempty"`
	// Elsewhere reports that File is not this Session's, so Selection means nothing.
	Elsewhere bool `cbor:"-"`
}

// OnBehalfOf returns the site in whose name the host edits for a person. It cannot use the
// person's own, whose copy would take such an entry for the confirmation of an edit of its own.
// A Buffer credits the lines to the person. Those of releases up to 4f6cd1a credit nobody.
func OnBehalfOf(person ttf.Site) ttf.Site { return person | 1<<31 }

// ThroughForward is the From of a Knock whose address is unknown, because a forward passed it on.
const ThroughForward = "through the forward"

// Knock is a stranger who waits for the Owner's answer.
type Knock struct {
	ID          uint32 `cbor:"1,keyasint"`
	Name        string `cbor:"2,keyasint"`
	From        string `cbor:"3,keyasint"`
	Fingerprint string `cbor:"4,keyasint"`
}

// Invite is something for the Owner to pass on.
type Invite struct{ Label, Text string }

// Indent is how the file's project wants it indented. Zero fields have no say.
type Indent = config.Indent

// Clash is some lines for which the file on disk had another version.
type Clash struct {
	ID   uint32
	Live buffer.Selection // empty if the lines were deleted here
	Disk string
	Cut  bool // there is more of Disk
}

// MaxClashes is how many a Status lists. A file whose list is that long may have more.
const MaxClashes = 64

// Pick is which version of a Clash stays.
type Pick uint8

// The picks.
const (
	PickLive Pick = iota
	PickDisk
	PickBoth
)

// Status is everything about a session but its text.
type Status struct {
	File, Format string
	Path         string // in a Workspace; it follows a rename
	Indent       Indent
	ReadOnly     bool
	Modified     bool
	Saving       int // percent done, during a long save
	Warning      string
	Clashes      []Clash
	Guessed      bool // The encoding was detected, not declared.
	Unnamed      bool // The text has no file yet, so a Save needs a Path.

	Role    Role
	People  []Person
	Offline string // why there is no link, if there is none
	Ended   bool   // There will not be a link again.
	Holding bool
	Unsent  int
	// Unstored means that the host has taken edits of the user's, and may not have them on its disk.
	Unstored bool

	// For an Owner who is hosting.
	Join    string // a command that joins
	HostKey string
	Invites []Invite
	Knocks  []Knock
}

// Verb says what an Order does.
type Verb uint8

// The verbs.
const (
	Call Verb = iota
	CancelSave
	Answer // Answers the Order's Knock with its Role.
	SetRole
	Remove
	RenewInvites
	SettleClash // Settles the Order's Clash with its Pick.
	Reopen      // Reads the file again in the Order's Encoding.
)

// Order is something for the host to do.
type Order struct {
	Verb  Verb
	Knock uint32
	Site  ttf.Site
	Role  Role

	Clash    uint32
	Pick     Pick
	Encoding string
}

// MaxCarets is how many selections one person may have in a text.
const MaxCarets = 50_000

// Carets is a Session that shows others every selection of a user who has several.
type Carets interface {
	// PointAll tells the others of every selection, in order, the one given to
	// Point among them. It does not keep the list. A list of one says that there
	// are no more.
	PointAll([]buffer.Selection)
	// CaretsOf returns someone's selections in Text, in order, if they have several.
	CaretsOf(ttf.Site) []buffer.Selection
}

// Resumer is a Session whose long undo or redo goes on while the user edits.
type Resumer interface {
	// Resume takes the next turn of the UndoPart or RedoPart that last had more.
	Resume() (op ttf.Op, was buffer.Selection, more bool, err error)
}

// Forgetter is a Session whose undo can be kept within a bound.
type Forgetter interface {
	// UndoSize returns about how many bytes undo and redo keep.
	UndoSize() int
	// ForgetUndo gives up undoing the oldest edits, but never the latest, and reports whether there were any.
	ForgetUndo() bool
}
