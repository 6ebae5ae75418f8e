package editor

import "tted/internal/session"

// Session is the site that the editor edits through. Its methods are called
// from one goroutine, and must not wait for the disk or the network.
// "go doc tted/internal/session" describes it and the types below in full.
type Session = session.Session

// Changes and the types beside it are what a Session takes and gives.
type (
	Changes    = session.Changes    // what has happened since the last Poll
	Notice     = session.Notice     // news for the user
	Save       = session.Save       // how to save
	SaveResult = session.SaveResult // how a Save went
	Status     = session.Status     // everything about a session but its text
	Role       = session.Role       // what a person may do
	Person     = session.Person     // someone in the file
	Knock      = session.Knock      // a stranger who waits to be let in
	Invite     = session.Invite     // something for the Owner to pass on
	Indent     = session.Indent     // how the file's project wants it indented
	Clash      = session.Clash      // lines for which the disk had another version
	Pick       = session.Pick       // which version of a Clash stays
	Order      = session.Order      // something for the host to do
	Verb       = session.Verb       // what an Order does
)

// The roles.
const (
	Gone   = session.Gone
	Viewer = session.Viewer
	Writer = session.Writer
	Owner  = session.Owner
)

// The picks.
const (
	PickLive = session.PickLive
	PickDisk = session.PickDisk
	PickBoth = session.PickBoth
)

// The verbs.
const (
	Call         = session.Call
	CancelSave   = session.CancelSave
	Answer       = session.Answer
	SetRole      = session.SetRole
	Remove       = session.Remove
	RenewInvites = session.RenewInvites
	SettleClash  = session.SettleClash
	Reopen       = session.Reopen
)
