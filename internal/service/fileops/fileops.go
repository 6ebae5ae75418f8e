// Package fileops is the services that make folders, and that move, remove and restore
// files and folders. Every path is relative to the shared folder, with "/" between its
// names and none at its end.
package fileops

import (
	"tted/internal/service/call"
)

// The services. Only Empty is open to a viewer. The host tells everyone but the caller
// of a change, and open files follow a move by themselves.
var (
	// MakeFolder makes a folder, and any that are missing above it.
	MakeFolder = call.Spec[Target, struct{}]{Name: "make-folder"}
	// Move renames a file or a folder, and makes any folders that the new path needs.
	// It overwrites nothing.
	Move = call.Spec[Paths, struct{}]{Name: "move"}
	// Remove deletes a file, or a folder with all that is in it, and keeps a copy with any
	// unsaved text. Its one answer describes that copy.
	Remove = call.Spec[Target, Removed]{Name: "remove"}
	// ListRemoved answers with what can be restored, newest first, in any number of parts.
	ListRemoved = call.Spec[struct{}, []Removed]{Name: "list-removed"}
	// Restore brings back what Remove has kept, but never over another file. Its one answer
	// describes what has come back.
	Restore = call.Spec[Choice, Removed]{Name: "restore"}
	// Empty answers with the shared folders that hold no shared file at any depth, sorted,
	// in any number of parts.
	Empty = call.Spec[struct{}, []string]{Name: "empty-folders"}
)

// Target names a file or a folder.
type Target struct {
	Path string `cbor:"1,keyasint"`
	// OnlyFile has Remove refuse a folder.
	OnlyFile bool `cbor:"2,keyasint,omitempty"`
}

// Paths is a move. To is the whole new path, not the folder to move into.
type Paths struct {
	From string `cbor:"1,keyasint"`
	To   string `cbor:"2,keyasint"`
}

// Choice names one of the things that have been removed.
type Choice struct {
	ID string `cbor:"1,keyasint"`
}

// Removed is a file or a folder that has been removed and kept.
type Removed struct {
	ID     string `cbor:"1,keyasint"`
	Path   string `cbor:"2,keyasint"`
	Folder bool   `cbor:"3,keyasint,omitempty"`
	Files  int    `cbor:"4,keyasint,omitempty"` // Files counts the files, which is 1 unless it is a folder.
	By     string `cbor:"5,keyasint,omitempty"` // By is the name of the person who removed it.
	At     int64  `cbor:"6,keyasint,omitempty"` // At is the time of the removal, in Unix seconds.
}

// StartMakeFolder calls MakeFolder.
func StartMakeFolder(caller call.Caller, path string, done func(error)) call.Handle {
	request := MakeFolder.Request(Target{Path: path}, func(struct{}) {}, done)
	request.Doing = "make a folder"
	return caller.Call(request)
}

// StartMove calls Move, once the host has the caller's edits so far.
func StartMove(caller call.Caller, from, to string, done func(error)) call.Handle {
	request := Move.Request(Paths{from, to}, func(struct{}) {}, done)
	request.Doing, request.AfterEdits = "move a file", true
	return caller.Call(request)
}

// StartRemove calls Remove, once the host has the caller's edits so far.
func StartRemove(caller call.Caller, path string, done func(Removed, error)) call.Handle {
	var removed Removed
	request := Remove.Request(Target{Path: path}, func(answer Removed) { removed = answer }, func(err error) { done(removed, err) })
	request.Doing, request.AfterEdits = "delete a file", true
	return caller.Call(request)
}

// StartRestore calls Restore.
func StartRestore(caller call.Caller, id string, done func(Removed, error)) call.Handle {
	var restored Removed
	request := Restore.Request(Choice{id}, func(answer Removed) { restored = answer }, func(err error) { done(restored, err) })
	request.Doing = "restore a file"
	return caller.Call(request)
}

// StartListRemoved calls ListRemoved, and gathers its answers.
func StartListRemoved(caller call.Caller, done func([]Removed, error)) call.Handle {
	return gather(caller, ListRemoved, "list the deleted files", done)
}

// StartEmpty calls Empty, and gathers its answers.
func StartEmpty(caller call.Caller, done func([]string, error)) call.Handle {
	return gather(caller, Empty, "list the folders", done)
}

// maxGathered bounds what a host can make its caller hold.
const maxGathered = 100_000

func gather[T any](caller call.Caller, spec call.Spec[struct{}, []T], doing string, done func([]T, error)) call.Handle {
	var all []T
	onPart := func(part []T) {
		room := maxGathered - len(all)
		all = append(all, part[:min(len(part), room)]...)
	}
	request := spec.Request(struct{}{}, onPart, func(err error) { done(all, err) })
	request.Doing = doing
	return caller.Call(request)
}
