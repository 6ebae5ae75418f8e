// Package api is what an editor or a script may ask of the host's record of changes, and
// the answers. The base of a file is its text in the last commit or, outside git, its text
// when the project was first opened in this run. Lines count from 0. Every text and name
// comes from a peer, so none is safe to print. An answer never names a hidden file.
package api

import (
	"tted/internal/service/call"
	"tted/internal/service/edits"
	"tted/ttf"
)

// The services. A viewer may call all but Revert.
var (
	// Branch answers with the state of the repository, and again each time that it changes.
	Branch = call.Spec[struct{}, Repository]{Name: "changes-branch"}
	// Marks answers with the changes to one open file, and again each time that lines join or
	// leave them, or their authors change. More typing on a changed line sends nothing.
	Marks = call.Spec[MarksRequest, MarksPart]{Name: "changes-marks"}
	// Review lists the files that have changed.
	Review = call.Spec[ReviewRequest, ReviewPart]{Name: "changes-review"}
	// Diff answers with the changes to one file and their text, or with those of every file.
	Diff = call.Spec[DiffRequest, DiffPart]{Name: "changes-diff"}
	// Revert puts back the base's lines, as one edit of several files. It has one answer.
	Revert = call.Spec[RevertRequest, Reverted]{Name: "changes-revert"}
	// Seen records that the caller has looked at the changes so far. It has no answer.
	Seen = call.Spec[struct{}, struct{}]{Name: "changes-seen"}
	// SetAddress sets the caller's address for trailers, or removes it. It has no answer.
	SetAddress = call.Spec[string, struct{}]{Name: "changes-address"}
	// CoAuthors answers with everyone but the caller and the disk who has uncommitted changes.
	// A caller with the owner's key is not given the owner.
	CoAuthors = call.Spec[struct{}, []CoAuthor]{Name: "changes-coauthors"}
)

// Repository is what the status line says of git.
type Repository struct {
	// Branch is the branch's name, or a short id of a detached commit. It is empty outside git.
	Branch string `cbor:"1,keyasint,omitempty"`
	// Doing is a word such as "merging" or "rebasing", while git is in the middle of that.
	Doing string `cbor:"2,keyasint,omitempty"`
}

// Author is a person who has changed lines, or the disk.
type Author struct {
	Name string `cbor:"1,keyasint"`
	// Disk reports that another program made the change. Name is then DiskName.
	Disk bool `cbor:"2,keyasint,omitempty"`
	// Color is the number that session.Person has for them, also if they have left.
	Color int `cbor:"3,keyasint,omitempty"`
}

// DiskName stands for every other program in a list of authors.
const DiskName = "disk"

// Filter narrows the changes. The zero value leaves out none.
type Filter struct {
	Author string `cbor:"1,keyasint,omitempty"` // Only changes in which this person had a part are kept.
	// Unseen keeps only what others have changed since the caller last called Seen or, if that
	// is later, last left or first came. A call that watches goes by the moment at which it began.
	Unseen bool `cbor:"2,keyasint,omitempty"`
}

// MarksRequest names a file that the caller has open. The call follows it through a rename.
type MarksRequest struct {
	Path string `cbor:"1,keyasint"`
}

// MarksPart is some of a file's marks, in order. The parts up to one with Last set make a whole
// list, which replaces the one before.
type MarksPart struct {
	Seq     uint64   `cbor:"1,keyasint"` // The positions are those after this numbered edit.
	Marks   []Mark   `cbor:"2,keyasint,omitempty"`
	Authors []Author `cbor:"3,keyasint,omitempty"` // The marks of this part index into it.
	NoDiff  string   `cbor:"4,keyasint,omitempty"` // This is why the file has no diff, such as its size.
	Last    bool     `cbor:"5,keyasint,omitempty"`
}

// Kind says how some lines, or a file, differ from the base.
type Kind uint8

// The kinds. Only a file can be Renamed.
const (
	Added Kind = iota + 1
	Changed
	Deleted
	Renamed
)

// Mark is adjacent lines that one author was the last to change in one way.
type Mark struct {
	Kind Kind `cbor:"1,keyasint"`
	// From is the model position of the first line's start, and To that of the last line's end,
	// before its break. For Deleted, both are the start of the line that follows the gap, or the
	// end of the text if no line does.
	From   ttf.Pos `cbor:"2,keyasint"`
	To     ttf.Pos `cbor:"3,keyasint"`
	Author int     `cbor:"4,keyasint"`
	// Continues reports that the mark is part of the same change as the one before it.
	Continues bool `cbor:"5,keyasint,omitempty"`
}

// ReviewRequest asks for the list of changed files.
type ReviewRequest struct {
	Filter Filter `cbor:"1,keyasint,omitzero"`
	Watch  bool   `cbor:"2,keyasint,omitempty"` // The list is sent again whenever it, or the text of a file in it, changes.
}

// ReviewPart is some of the list, in the order of the paths. The parts up to one with Last set
// make a whole list, which replaces the one before.
type ReviewPart struct {
	Files []File `cbor:"1,keyasint,omitempty"`
	Last  bool   `cbor:"2,keyasint,omitempty"`
	// Warning is why the list may not be whole, such as a failure of git's or a limit.
	Warning string `cbor:"3,keyasint,omitempty"`
}

// File is a shared file that differs from its base.
type File struct {
	Path    string   `cbor:"1,keyasint"`
	Kind    Kind     `cbor:"2,keyasint"`
	From    string   `cbor:"3,keyasint,omitempty"` // This is the path that a Renamed file had.
	Added   int      `cbor:"4,keyasint,omitempty"` // Added and Removed count lines.
	Removed int      `cbor:"5,keyasint,omitempty"`
	Authors []Author `cbor:"6,keyasint,omitempty"`
	NoDiff  string   `cbor:"7,keyasint,omitempty"` // This is why it has no diff, such as its size.
	Unsaved bool     `cbor:"8,keyasint,omitempty"`
	// Version differs whenever the file's diff does.
	Version uint64 `cbor:"9,keyasint,omitempty"`
}

// Range is model positions in an open file, as that was after a numbered edit. It stands for
// the lines that it touches.
type Range struct {
	Seq  uint64  `cbor:"1,keyasint"`
	From ttf.Pos `cbor:"2,keyasint"`
	To   ttf.Pos `cbor:"3,keyasint"`
}

// DiffRequest asks for changes with their text.
type DiffRequest struct {
	Path   string `cbor:"1,keyasint,omitempty"` // An empty path asks for every changed file.
	Filter Filter `cbor:"2,keyasint,omitzero"`
	// At, if it is set, asks only for the changes on its lines. A deletion is on the line after it.
	At      *Range `cbor:"3,keyasint,omitempty"`
	Context int    `cbor:"4,keyasint,omitempty"` // This many unchanged lines come on each side of a change.
	NoText  bool   `cbor:"5,keyasint,omitempty"` // Each Hunk comes without its Lines.
	// TakeBack asks what a Revert for Filter.Author would do, by setting each changed Line's Goes.
	TakeBack bool `cbor:"6,keyasint,omitempty"`
}

// DiffPart is some hunks of one file, in order. A file has one part or more.
type DiffPart struct {
	File    File     `cbor:"1,keyasint"`
	Hunks   []Hunk   `cbor:"2,keyasint,omitempty"`
	Authors []Author `cbor:"3,keyasint,omitempty"` // The hunks and lines of this part index into it.
	// Plan is for a RevertRequest. It is set in every part of an answer to TakeBack.
	Plan uint64 `cbor:"4,keyasint,omitempty"`
}

// Hunk is one run of changed lines, with none unchanged among them.
type Hunk struct {
	Old     int   `cbor:"1,keyasint"` // Old is its first line in the base, or the line there that follows it.
	New     int   `cbor:"2,keyasint"` // New is the same in the text as it is.
	Removed int   `cbor:"3,keyasint,omitempty"`
	Added   int   `cbor:"4,keyasint,omitempty"`
	Authors []int `cbor:"5,keyasint,omitempty"`
	// Lines has the context before, the removed lines, the added ones and the context after.
	// A line of context between two hunks comes only once.
	Lines []Line `cbor:"6,keyasint,omitempty"`
	// Continues reports that this only carries more Lines of the hunk before it.
	Continues bool `cbor:"7,keyasint,omitempty"`
}

// Line is one line of a diff.
type Line struct {
	Kind    Kind   `cbor:"1,keyasint,omitempty"` // It is Added, Deleted, or 0 for context.
	Text    string `cbor:"2,keyasint,omitempty"` // It has no line break, and is cut if it is very long.
	Authors []int  `cbor:"3,keyasint,omitempty"` // The latest comes last.
	// When is the time of its last change, in seconds since 1970. It is 0 if that is not known.
	When int64 `cbor:"4,keyasint,omitempty"`
	Goes bool  `cbor:"5,keyasint,omitempty"` // The change to this line would be taken back.
	// Replaced reports that an added line took the place of this deleted one. The two count as one line.
	Replaced bool `cbor:"6,keyasint,omitempty"`
}

// RevertRequest has either At, or an Author whose changes are taken back.
type RevertRequest struct {
	Path string `cbor:"1,keyasint,omitempty"` // With Author, an empty path means every file.
	At   *Range `cbor:"2,keyasint,omitempty"`
	// OnlyLines reverts just the lines of At, and not the whole of each change that it touches.
	OnlyLines bool   `cbor:"3,keyasint,omitempty"`
	Author    string `cbor:"4,keyasint,omitempty"`
	// Plan, if it is set, is that of the preview which the user has agreed to. Lines that have
	// changed since that preview stay, so nothing goes that was not shown.
	Plan uint64 `cbor:"5,keyasint,omitempty"`
}

// Reverted tells what a Revert did.
type Reverted struct {
	Receipt *edits.Receipt `cbor:"1,keyasint,omitempty"` // It is nil if nothing changed.
	Lines   int            `cbor:"2,keyasint,omitempty"` // This counts the lines that were reverted.
	Kept    []Kept         `cbor:"3,keyasint,omitempty"` // The list stops at call.MaxElements.
}

// Kept is some of the author's lines that stay, or a whole file.
type Kept struct {
	Path string `cbor:"1,keyasint"`
	Line int    `cbor:"2,keyasint,omitempty"`
	Why  string `cbor:"3,keyasint"` // This is a phrase such as "alice also changed it".
}

// CoAuthor is someone who has uncommitted changes.
type CoAuthor struct {
	Name    string `cbor:"1,keyasint"`
	Address string `cbor:"2,keyasint,omitempty"` // It is empty unless they have set one.
}
