package editor

import "tted/internal/session"

// Session is the site that the editor edits through. Its methods are called
// from one goroutine, and must not wait for the disk or the network.
// "go doc tted/internal/session" describes it and the types below in full.
type Session = session.Session

type (
	// Changes is what has happened since the last Poll.
	Changes = session.Changes
	// Notice is news for the user.
	Notice = session.Notice
	// Save is how to save.
	Save = session.Save
	// SaveResult is how a Save went.
	SaveResult = session.SaveResult
	// Status is everything about a session but its text.
	Status = session.Status
	// Role is what a person may do.
	Role = session.Role
	// Person is someone in the file.
	Person = session.Person
	// Knock is a stranger who waits to be let in.
	Knock = session.Knock
	// Invite is something for the Owner to pass on.
	Invite = session.Invite
	// Indent is how the file's project wants it indented.
	Indent = session.Indent
	// Clash is lines for which the disk had another version.
	Clash = session.Clash
	// Pick is which version of a Clash stays.
	Pick = session.Pick
	// Order is something for the host to do.
	Order = session.Order
	// Verb is what an Order does.
	Verb = session.Verb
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
