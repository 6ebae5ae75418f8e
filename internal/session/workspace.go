package session

import (
	"context"

	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/ttf"
)

// Workspace is several files and the people in them. Its methods, and those of
// its sessions, are called from one goroutine and wait for nothing. Paths are
// relative to the project's folder, with "/".
type Workspace interface {
	// Caller reaches the services of the host that has the shared files, or those that the user named.
	// Callbacks run in Poll.
	call.Caller

	// Ready delivers a value when Poll, or that of any open Session, has something
	// to do. The sessions are polled after the Workspace.
	Ready() <-chan struct{}
	Poll() Events
	// Status has the fields that are about the link and the people, not a file.
	Status() Status
	// Site is the user's, in every file.
	Site() ttf.Site
	Project() Project
	// Order takes the verbs that are about people, not a file.
	Order(Order)

	// Open starts opening a file that is not open here. A later Poll has the result.
	Open(path string)
	// Close ends a session. Edits that the host has yet to take still reach it,
	// or are kept for next time, unless they are dropped.
	Close(Session, Drop)
	// Enter tells the others which file the user is in. Nil is none.
	Enter(Session)
	// Rename starts moving a file, with whoever is in it. A Notice tells how it went.
	Rename(s Session, to string)
	// SaveAll starts saving every unsaved file, open here or not, with the edits so far.
	SaveAll()

	// List starts keeping Project's Paths up to date. More calls do nothing.
	List()
	// Search ends any search, and starts one unless the text is empty.
	Search(Query)

	// Console returns the host's run and shell, as of the last Poll.
	Console() *term.View
	// Command sends the host an order about them. One that starts a run follows the
	// edits so far.
	Command(term.Request)
}

// HiddenLister is a Workspace that can tell what its folder does not share. Only the owner's is one.
type HiddenLister interface {
	// ListHidden reads the disk, and any goroutine may call it. With an error, it still gives what it has.
	ListHidden(context.Context) ([]Hidden, error)
}

// Hidden is a file that is not shared, or a folder of which nothing is.
type Hidden struct {
	Path   string // A folder's ends in "/".
	Reason string
}

// Drop is what goes for good when a file is closed.
type Drop struct {
	Edits bool // those that the host has not taken
	File  bool // the Owner's unsaved work
}

// Project is the state of a Workspace's files.
type Project struct {
	Name    string   // of the folder; empty unless a whole folder is open
	Files   int      // how many the host shares; 0 if not known yet
	Single  bool     // the host shares one file, and no other can be opened
	Serving bool     // the user is the host, and others can join
	Unsaved []string // at the host, whether open here or not
	// MoreUnsaved counts the unsaved files that Unsaved has no room for. None of them is open here.
	MoreUnsaved int

	Paths   []string // sorted; never changed once given out
	Listing int      // counts the changes to Paths; 0 until the first list is in
	Trouble string   // why Paths is not whole, if it is not
}

// Events is what has happened in a Workspace since the last Poll.
type Events struct {
	Notices  []Notice
	Opened   []Opened
	SavedAll []error // one for each SaveAll that has ended; nil if it worked

	Answers []term.Answer // to each Command that has one

	// Of the latest Search.
	Hits        []Hit
	SearchEnded bool
	SearchErr   error // why the hits are not whole
}

// Opened is the result of an Open.
type Opened struct {
	Path    string // as it was asked for
	Session Session
	Err     error
}

// Query asks for the lines that match. Case matters only if Text has a capital.
type Query struct {
	Text  string `cbor:"1,keyasint"`
	Regex bool   `cbor:"2,keyasint,omitempty"`
}

// Hit is the first match on a line. Its numbers count characters, and Line and Column start at 1.
type Hit struct {
	Path    string `cbor:"1,keyasint"`
	Line    int    `cbor:"2,keyasint"`
	Column  int    `cbor:"3,keyasint"`
	Len     int    `cbor:"4,keyasint"`
	Text    string `cbor:"5,keyasint"`           // This is the line, or the part of it around the match.
	Skipped int    `cbor:"6,keyasint,omitempty"` // This much of the line comes before Text.
}

// Versioned is a Session that can tell the host of a position, and place what the host
// tells of one, although either side has had edits that the other has not.
type Versioned interface {
	// Anchor returns a model position as it was after the latest numbered edit that this copy has had.
	// One inside text that the host has yet to confirm goes to the start of that text, so a
	// call that waits for the user's edits should take its anchor in Begin.
	Anchor(now ttf.Pos) (seq uint64, pos ttf.Pos)
	// Locate carries a range, as it was after a numbered edit, to the text as it is now. Text that
	// has been inserted at either end is outside it.
	Locate(seq uint64, from, to ttf.Pos) (nowFrom, nowTo ttf.Pos, state Located)
}

// VersionsOf returns the Versioned of a *client.Session. It is set by the package that
// implements that type, whose own methods would be public API.
var VersionsOf func(clientSession any) Versioned

// Located says whether a range could be carried forward.
type Located uint8

// The states of a range.
const (
	Found  Located = iota
	NotYet         // This copy has yet to get that edit, so ask again after a later poll.
	TooOld         // The edits since then have been forgotten.
)
