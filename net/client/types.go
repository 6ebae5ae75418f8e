package client

import (
	"tted/internal/session"
	"tted/net/internal/link"
	"tted/net/internal/replica"
)

type (
	// Options says how to join: Name, Token, ConfigDir, StateDir, NoPrompt, and the
	// callbacks OnKnock and OnProgress. The zero value is usable.
	Options = link.Options
	// Session is one site's copy of one file. Its methods are listed by
	// "go doc tted/net/internal/replica Document".
	Session = replica.Document
	// Changes is what has happened to a Session since its last Poll.
	Changes = replica.Changes
	// Status is everything about a Session but its text.
	Status = replica.Status
	// SaveOptions changes what a save does. Only the Owner may set Force or Path.
	SaveOptions = session.Save
	// SaveResult says how a save went.
	SaveResult = replica.SaveResult
	// Copy is a Session's text at one moment. Any goroutine may use it.
	Copy = replica.Copy
	// Opened is the result of a StartOpen.
	Opened = replica.Opened

	// Notice is news for the user. Its Text is safe to print.
	Notice = session.Notice
	// Role is what a person may do.
	Role = session.Role
	// Person is someone at the host. Their File is not safe to print.
	Person = session.Person
	// Knock is a stranger who waits for the Owner's Answer.
	Knock = session.Knock
	// Indent is what .editorconfig says about the file. Zero fields have no say.
	Indent = session.Indent
	// Clash is some lines for which the file on disk had another version. Its Disk is not safe to print.
	Clash = session.Clash
	// Pick is which version of a Clash stays.
	Pick = session.Pick
)

// A path is relative to the host's folder, with "/", and cannot lead out of one.
// Neither it nor the text of a Hit is safe to print.
type (
	// Project is the state of the host's files.
	Project = session.Project
	// Drop is what goes for good when a session is released.
	Drop = session.Drop
	// Query asks for the lines that match.
	Query = session.Query
	// Hit is the first match on a line.
	Hit = session.Hit
)

// The roles, in rising order. Gone is someone who wrote here and has left.
const (
	Gone   = session.Gone
	Viewer = session.Viewer
	Editor = session.Writer
	Owner  = session.Owner
)

// The picks.
const (
	PickLive = session.PickLive
	PickDisk = session.PickDisk
	PickBoth = session.PickBoth
)

// MaxEdit is the most text, in bytes, that one edit may add.
const MaxEdit = replica.MaxEdit

// ErrRescued is in the error of the Sync or Save that follows when some of this
// site's edits could not go into the host's text.
var ErrRescued = replica.ErrRescued
