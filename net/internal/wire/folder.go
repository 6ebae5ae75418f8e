package wire

import (
	"tted/internal/service/list"
	"tted/internal/session"
)

// MaxPath is the longest path that a guest may ask for, in bytes.
const MaxPath = 1 << 10

// Ask is the first message on a channel's control stream. Apart from After, it has one
// field set. The host may answer any with a Bye. Paths are relative to the folder, with "/".
type Ask struct {
	// Doc is answered by a Welcome, and the channel then goes on as a link to a
	// one-file host does. Its Bye that says Leaving closes the document for this guest.
	Doc *AskDoc `cbor:"1,keyasint,omitempty"`

	// These are from version 3.
	Call *ServiceCall `cbor:"11,keyasint,omitempty"`
	// After has the numbers of earlier channels, counted from 1 along the link, that the
	// guest has ended. The host serves this Ask once it has finished with them.
	After []int `cbor:"12,keyasint,omitempty"`

	// Version 2 has these in place of Call. Package compat translates them.
	List    bool    `cbor:"2,keyasint,omitempty"`
	Search  *Search `cbor:"3,keyasint,omitempty"`
	SaveAll bool    `cbor:"4,keyasint,omitempty"`
	Files   bool    `cbor:"8,keyasint,omitempty"`
	Console bool    `cbor:"10,keyasint,omitempty"`
}

// AskDoc asks to open a file. One that does not exist is made by its first save.
type AskDoc struct {
	Path   string  `cbor:"1,keyasint"`
	Resume *Resume `cbor:"2,keyasint,omitempty"` // its Doc finds a file that was renamed meanwhile
}

// Folder is what a folder's host adds to the State on a link's own control stream.
type Folder struct {
	Name    string   `cbor:"1,keyasint"`           // for the owner its whole path, for others the last part
	Files   int      `cbor:"2,keyasint,omitempty"` // as last listed; 0 until then
	Unsaved []string `cbor:"3,keyasint,omitempty"` // in order; the first MaxUnsaved
	Some    bool     `cbor:"4,keyasint,omitempty"` // only some named files are shared

	MoreUnsaved int `cbor:"5,keyasint,omitempty"` // how many unsaved files Unsaved has no room for
}

// MaxUnsaved is how many a Folder lists.
const MaxUnsaved = 128

// Version 2 sends these as messages of their own.
type (
	// Paths is an answer of the list service.
	Paths = list.Change
	// Search is the arguments of the search service.
	Search = session.Query
	// Hit is one of its results.
	Hit = session.Hit
)

// Hits is some of a search's results, in version 2.
type Hits struct {
	Hits  []Hit  `cbor:"1,keyasint,omitempty"`
	End   bool   `cbor:"2,keyasint,omitempty"`
	Error string `cbor:"3,keyasint,omitempty"` // With End, it says why the results are not whole.
}
