// Package replace is the service that replaces text in every shared file, as one edit.
package replace

import (
	"tted/internal/service/call"
	"tted/internal/service/edits"
	"tted/internal/service/search"
)

// The services.
var (
	// Review answers with every change, and then with Ready. The caller goes on with a Request that
	// has Apply, and the host makes the very changes that it sent. The last answer has the Result.
	Review = call.Spec[Request, Answer]{Name: "replace"}
	// All replaces exact text at once, and changes nothing if any file is refused. It has one answer.
	All = call.Spec[Exact, Result]{Name: "replace-all"}
)

// MaxReviewed is the most changes that Review shows.
const MaxReviewed = 50_000

// Request is a message from the caller of Review. The first has Query and With.
type Request struct {
	// Query always matches case, unless its expression says otherwise.
	Query search.Query `cbor:"1,keyasint,omitempty"`
	With  string       `cbor:"2,keyasint,omitempty"`

	Apply bool `cbor:"3,keyasint,omitempty"`
	// LeftOut goes with Apply. Its bit i%8 of byte i/8 leaves out change i, counted over all files.
	LeftOut []byte `cbor:"4,keyasint,omitempty"`
	// Stop follows Apply. Unlike cancelling the call, it lets the caller hear if it came too late.
	Stop bool `cbor:"5,keyasint,omitempty"`
}

// Answer is a message from the host.
type Answer struct {
	// Path is the file that Changes or Refused tells of. A file's changes may take several answers.
	Path    string   `cbor:"1,keyasint,omitempty"`
	Changes []Change `cbor:"2,keyasint,omitempty"`
	Refused string   `cbor:"3,keyasint,omitempty"` // This says why a file with a match is left out.

	Ready   bool    `cbor:"4,keyasint,omitempty"`
	Percent int     `cbor:"5,keyasint,omitempty"` // This is how far the edit has come.
	Result  *Result `cbor:"6,keyasint,omitempty"`
}

// Change is one match as it is shown. Long texts are cut.
type Change struct {
	Line   int    `cbor:"1,keyasint"` // It counts from 1.
	Before string `cbor:"2,keyasint,omitempty"`
	Old    string `cbor:"3,keyasint,omitempty"`
	New    string `cbor:"4,keyasint,omitempty"`
	After  string `cbor:"5,keyasint,omitempty"`
}

// Exact is the request of All. Its texts may have line breaks.
type Exact struct {
	Find string `cbor:"1,keyasint"`
	With string `cbor:"2,keyasint,omitempty"`
}

// Result tells what was replaced.
type Result struct {
	Count   int            `cbor:"1,keyasint,omitempty"`
	Receipt *edits.Receipt `cbor:"2,keyasint,omitempty"` // It is nil if no text has changed.
	Stopped bool           `cbor:"3,keyasint,omitempty"`
	Refused string         `cbor:"4,keyasint,omitempty"` // This says why a review's edit changed nothing.
}
