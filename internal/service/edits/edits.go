// Package edits is the service that changes several files at once, in one person's name,
// and takes that back as one step.
package edits

import (
	"context"
	"fmt"

	"tted/buffer"
	"tted/internal/service"
)

// File is the changes to one shared file, planned on a snapshot of its text.
type File struct {
	Path string
	// Base is the text that the changes were planned on. It may be an old snapshot, or have
	// been read from disk. What people have typed since then is kept.
	Base    *buffer.Buffer
	Changes []buffer.Change // They are in order, and do not overlap.
	// SpareCarets leaves the spacing as it is on each line that has someone else's caret. It is for formatters.
	SpareCarets bool
}

// Receipt tells of an edit that has been made.
type Receipt struct {
	ID      uint64    `cbor:"1,keyasint"` // Its author can undo and redo it by this.
	Files   int       `cbor:"2,keyasint"`
	Changes int       `cbor:"3,keyasint"`
	Touched []Touched `cbor:"4,keyasint,omitempty"` // These are those of the files that its author has open.
	// Others has the paths of the rest. Each list stops at call.MaxElements.
	Others []string `cbor:"5,keyasint,omitempty"`
	// Skipped counts the changes that were left out, as their text had changed meanwhile.
	Skipped int `cbor:"6,keyasint,omitempty"`
}

// Paths returns those of Touched and Others.
func (r *Receipt) Paths() (paths []string) {
	for _, touched := range r.Touched {
		paths = append(paths, touched.Path)
	}
	return append(paths, r.Others...)
}

// Warning tells the author of the changes that were left out. It is empty if none was.
func (r *Receipt) Warning() string {
	if r.Skipped <= 0 {
		return ""
	}
	return fmt.Sprintf("left out %d of %d changes, as their text had changed meanwhile; check the result", r.Skipped, r.Skipped+r.Changes)
}

// Touched is a file that an edit has changed.
type Touched struct {
	Path string `cbor:"1,keyasint"`
	Seq  uint64 `cbor:"2,keyasint"` // A copy that has this entry has the edit.
}

// Applier makes edits of several files. Any goroutine may call it.
type Applier interface {
	// Apply changes every file, or none if any is refused. Files that nobody has open become
	// unsaved work. The Receipt is nil if there was nothing to change. See WithProgress too.
	Apply(ctx context.Context, by service.Person, files []File) (*Receipt, error)
}
