// Package wire owns what travels between a guest and the host: the messages,
// their framing and limits, and the two kinds of link that carry them.
// docs/protocol.md tells the order in which they come.
//
// A key's number and meaning never change. Unknown keys are ignored, so a later
// version may add some.
package wire

import (
	"tted/buffer"
	"tted/internal/disk/config"
	"tted/internal/disk/folderid"
	"tted/internal/disk/textfile"
	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/ttf"
)

// MaxPeople is how many may be in one file at once.
const MaxPeople = 256

// Limits, in characters, on what a peer may have shown.
const (
	MaxName = 24
	MaxText = 500
)

// Message has one field set.
type Message struct {
	// On the edits stream.
	Batch   *Batch   `cbor:"1,keyasint,omitempty"`
	Entry   *Entry   `cbor:"2,keyasint,omitempty"`
	Seen    uint64   `cbor:"3,keyasint,omitempty"` // the guest needs no entry up to this one again
	Request *Request `cbor:"4,keyasint,omitempty"`
	Reply   *Reply   `cbor:"5,keyasint,omitempty"`
	Check   bool     `cbor:"6,keyasint,omitempty"` // a Sum will follow for the text as it is here
	Sum     *uint64  `cbor:"7,keyasint,omitempty"` // This is the checksum of the text at the Check, which is now on the host's disk.
	Bye     *Bye     `cbor:"8,keyasint,omitempty"` // It also comes on control, in place of a Welcome.

	// On the edits stream, to a guest who has made edits.
	Stored   uint64 `cbor:"23,keyasint,omitempty"` // the entries up to this one are in the synced journal or the saved file
	Unstored bool   `cbor:"24,keyasint,omitempty"` // the host cannot write the latest entries to its disk

	// On the control stream.
	Hello    *Hello   `cbor:"9,keyasint,omitempty"`
	Knocking bool     `cbor:"10,keyasint,omitempty"`
	Welcome  *Welcome `cbor:"11,keyasint,omitempty"`
	State    *State   `cbor:"12,keyasint,omitempty"`
	Notice   *Notice  `cbor:"13,keyasint,omitempty"`
	Command  *Command `cbor:"14,keyasint,omitempty"`

	Carets []Caret `cbor:"15,keyasint,omitempty"` // This goes on the presence stream.
	Chunk  []byte  `cbor:"16,keyasint,omitempty"` // This goes on the bulk stream.
	End    bool    `cbor:"17,keyasint,omitempty"` // This follows the last Chunk.
	Open   *Open   `cbor:"18,keyasint,omitempty"` // This is the first message on every stream.

	Selections *Selections `cbor:"19,keyasint,omitempty"` // This goes on the presence stream.

	// On a channel.
	Ask    *Ask           `cbor:"20,keyasint,omitempty"`
	Args   *call.Payload  `cbor:"40,keyasint,omitempty"` // These are further arguments of a call.
	Answer *ServiceAnswer `cbor:"41,keyasint,omitempty"`

	// Version 2 has these in place of Args and Answer.
	Paths  *Paths        `cbor:"21,keyasint,omitempty"`
	Hits   *Hits         `cbor:"22,keyasint,omitempty"`
	Order  *term.Request `cbor:"30,keyasint,omitempty"`
	Update *term.Update  `cbor:"31,keyasint,omitempty"`

	Size int `cbor:"-"` // This is the size in bytes of a message that was decoded.
	// Result may go with a Batch inside one process. It is a snapshot of the text as of the batch's base,
	// with the batch applied.
	Result *buffer.Buffer `cbor:"-"`
}

// Open says what a stream is for.
type Open struct {
	Stream Stream `cbor:"1,keyasint"`
	Doc    int    `cbor:"2,keyasint,omitempty"` // numbers a channel; 0 for a link's own streams
}

// These types are the same on the wire as in the editor.
type (
	// Role is what a person may do.
	Role = session.Role
	// Person is someone present or, with NoRole, an author who has left.
	Person = session.Person
	// Knock is a stranger who waits for an answer.
	Knock = session.Knock
	// Notice is news to show.
	Notice = session.Notice
	// Pick is which version of a clash stays.
	Pick = session.Pick
)

// The roles, in rising order.
const (
	NoRole = session.Gone
	Viewer = session.Viewer
	Editor = session.Writer
	Owner  = session.Owner
)

// Hello asks to be let in.
type Hello struct {
	Version int     `cbor:"1,keyasint"`
	Name    string  `cbor:"2,keyasint,omitempty"`
	Secret  []byte  `cbor:"3,keyasint,omitempty"` // This comes from an invite.
	Resume  *Resume `cbor:"4,keyasint,omitempty"`
}

// Resume says where a returning guest left off.
type Resume struct {
	Doc       string `cbor:"1,keyasint"`
	Ticket    string `cbor:"2,keyasint"`
	Run       uint64 `cbor:"3,keyasint"`
	Seq       uint64 `cbor:"4,keyasint"`
	Confirmed uint64 `cbor:"5,keyasint"`           // This is the last batch that the guest knows the host has taken.
	Counter   uint64 `cbor:"6,keyasint"`           // This is the last batch that the guest has made.
	Fresh     bool   `cbor:"7,keyasint,omitempty"` // The guest wants the host's text, even if it could resume.
}

// Welcome lets a guest in. Unless Resumed, or State has a Folder, the document
// follows on bulk.
type Welcome struct {
	Version int      `cbor:"1,keyasint"`
	Site    ttf.Site `cbor:"2,keyasint"`
	Doc     string   `cbor:"3,keyasint"` // names the file across restarts
	Ticket  string   `cbor:"4,keyasint"` // lets this key come back as this site
	Run     uint64   `cbor:"5,keyasint"` // changes when the host restarts
	Seq     uint64   `cbor:"6,keyasint"`
	Counter uint64   `cbor:"7,keyasint"` // the site's last batch taken
	Size    int      `cbor:"8,keyasint"` // This is the text's size, for showing progress.
	State   State    `cbor:"9,keyasint"`
	Resumed bool     `cbor:"10,keyasint,omitempty"`
	Common  *uint64  `cbor:"11,keyasint,omitempty"` // the last entry both have had, if that is known

	Spot    folderid.Mark `cbor:"20,keyasint,omitempty"` // on a link: the shared folder, or the one that holds the shared file
	Missing bool          `cbor:"21,keyasint,omitempty"` // the host has no such file yet
}

// Reason says why a link ends.
type Reason uint8

// The reasons. A guest treats one that it does not know as Later.
const (
	Later    Reason = iota // Trying again may work.
	Refused                // Trying again will not work.
	Rejected               // A batch was refused, and the guest should come back for the host's text.
	Leaving                // The guest is leaving, and will not resume.
)

// Bye ends a link.
type Bye struct {
	Reason Reason `cbor:"1,keyasint"`
	Text   string `cbor:"2,keyasint,omitempty"`
	Open   string `cbor:"3,keyasint,omitempty"` // to an AskDoc: the link has that file open already, as this path
}

func (b *Bye) Error() string { return safe.Line(b.Text, MaxText) }

// Batch is a soct4.Batch.
type Batch struct {
	Counter uint64 `cbor:"1,keyasint"`
	Base    uint64 `cbor:"2,keyasint"`
	Op      ttf.Op `cbor:"3,keyasint"`
}

// Entry is a soct4.Entry. Its author gets the Counter, and the others the Op.
type Entry struct {
	Seq     uint64  `cbor:"1,keyasint"`
	Counter uint64  `cbor:"2,keyasint,omitempty"`
	Op      *ttf.Op `cbor:"3,keyasint,omitempty"`

	frame string // This is set by EncodedEntry.
}

// Request asks for a Reply that comes after every entry so far.
type Request struct {
	ID     uint64 `cbor:"1,keyasint"`
	Save   bool   `cbor:"2,keyasint,omitempty"`
	UTF8   bool   `cbor:"3,keyasint,omitempty"`  // change the file's encoding
	Force  bool   `cbor:"4,keyasint,omitempty"`  // Only the owner may set it.
	Path   string `cbor:"5,keyasint,omitempty"`  // The owner saves the text under this path.
	Ask    bool   `cbor:"6,keyasint,omitempty"`  // refuse to save over a clash
	Settle bool   `cbor:"7,keyasint,omitempty"`  // the save closes every clash
	Auto   bool   `cbor:"21,keyasint,omitempty"` // nobody asked for the save: it is no news, and trims no line that has a caret

	IfUnsaved bool `cbor:"24,keyasint,omitempty"` // skip the save if nothing is unsaved once changes on disk are in

	// These answer a Reply that has TryCreate or MovedTo.
	Create bool   `cbor:"22,keyasint,omitempty"` // write the file again where it was
	Follow string `cbor:"23,keyasint,omitempty"` // merge the text into the file at this MovedTo, and save it there

	// In place of Save.
	Clash    uint32 `cbor:"8,keyasint,omitempty"` // The host settles this clash with Pick.
	Pick     Pick   `cbor:"9,keyasint,omitempty"`
	Encoding string `cbor:"10,keyasint,omitempty"` // The host reads the file again in this encoding.
	Clashed  int    `cbor:"11,keyasint,omitempty"` // the line, from 1, where an edit of the guest's met a change on disk
	Rename   string `cbor:"20,keyasint,omitempty"` // in a folder: move the file to this path
}

// Acts reports whether r asks for more than a Reply.
func (r Request) Acts() bool { return r.Save || r.Clash != 0 || r.Encoding != "" || r.Rename != "" }

// The picks.
const (
	PickLive = session.PickLive
	PickDisk = session.PickDisk
	PickBoth = session.PickBoth
)

// MaxClashes is how many a State lists.
const MaxClashes = session.MaxClashes

// Clash is some live lines, as they are after entry Seq, for which the disk had
// another version.
type Clash struct {
	ID   uint32  `cbor:"1,keyasint"`
	Seq  uint64  `cbor:"2,keyasint"`
	From ttf.Pos `cbor:"3,keyasint"`
	To   ttf.Pos `cbor:"4,keyasint"`
	Disk string  `cbor:"5,keyasint"`
	Cut  bool    `cbor:"6,keyasint,omitempty"` // Disk is only the start of it
}

// Reply answers a Request.
type Reply struct {
	ID       uint64 `cbor:"1,keyasint"`
	Error    string `cbor:"2,keyasint,omitempty"`
	TryForce bool   `cbor:"3,keyasint,omitempty"`
	TryUTF8  bool   `cbor:"4,keyasint,omitempty"`
	TryOver  bool   `cbor:"5,keyasint,omitempty"` // A save without Ask would get past the error.
	Done     bool   `cbor:"6,keyasint,omitempty"` // the host knew the request, and carried it out
	State    *State `cbor:"7,keyasint,omitempty"` // This is the state after the request, unless that only waited.

	MadeFolder bool `cbor:"8,keyasint,omitempty"` // the save had to create the file's folder

	// The file is gone from its path, and the host will not write it back unasked.
	TryCreate bool   `cbor:"9,keyasint,omitempty"`  // A save with Create would write it.
	MovedTo   string `cbor:"10,keyasint,omitempty"` // where it may have gone, if a save can Follow it there
}

// State is everything about the file but its text. The highest Rev wins. On a
// channel, People has only the sites that have the file open, and their roles in it.
type State struct {
	Name     string          `cbor:"1,keyasint"`
	Format   textfile.Format `cbor:"2,keyasint"`
	Indent   config.Indent   `cbor:"3,keyasint"`
	Unsaved  uint64          `cbor:"4,keyasint"` // from this entry on, the text differs from the file
	People   []Person        `cbor:"5,keyasint"`
	Warning  string          `cbor:"6,keyasint,omitempty"`
	Saving   int             `cbor:"7,keyasint,omitempty"` // percent done, during a long save
	ReadOnly bool            `cbor:"11,keyasint,omitempty"`
	Clashes  []Clash         `cbor:"12,keyasint,omitempty"`
	Guessed  bool            `cbor:"13,keyasint,omitempty"` // The encoding was detected, not declared.
	Doc      string          `cbor:"14,keyasint,omitempty"` // A peer in the host's process gets Welcome.Doc here, as a save-as changes it.
	Rev      uint64          `cbor:"15,keyasint,omitempty"` // It rises along a link, and is 0 from a host whose replies carry no State.
	Unnamed  bool            `cbor:"20,keyasint,omitempty"` // The text has no file yet.

	// SamePeople stands for the People of the last State message on the control stream,
	// from version 3. Recv puts those in its place.
	SamePeople bool `cbor:"23,keyasint,omitempty"`

	Path   string  `cbor:"22,keyasint,omitempty"` // This is set for a file in a folder.
	Folder *Folder `cbor:"21,keyasint,omitempty"` // A link to a folder has this in place of the fields about a file.

	// For the owner only.
	Knocks    []Knock `cbor:"8,keyasint,omitempty"`
	EditToken string  `cbor:"9,keyasint,omitempty"`
	ViewToken string  `cbor:"10,keyasint,omitempty"`
}

// The topics.
const (
	TopicSave  = "save"
	TopicClash = "clash"
)

// Verb says what a Command does.
type Verb uint8

// The verbs. From Answer on, they are the owner's.
const (
	Call Verb = iota + 1
	CancelSave
	Answer
	SetRole
	Remove
	Renew
)

// The verbs for a document's channel, from version 2. Call and CancelSave go there too.
const (
	Enter    Verb = iota + 32 // this is the file that the guest is in; on the link itself, none is
	DropFile                  // the owner's, just before Leaving: the unsaved work goes, unless someone else is in the file
)

// Command is something for the host to do, and gets no reply.
type Command struct {
	Verb Verb   `cbor:"1,keyasint"`
	Who  uint32 `cbor:"2,keyasint,omitempty"` // This is a site, or a knock's ID.
	Role Role   `cbor:"3,keyasint,omitempty"`
	// Move counts the guest's Enters, from version 3. They go by different channels, so
	// the host ignores the place of an Enter or a Call that a later Enter has overtaken.
	Move uint64 `cbor:"4,keyasint,omitempty"`
}
