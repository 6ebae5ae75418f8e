package wire

// Limits on what a guest may ask of a folder, in bytes.
const (
	MaxPath  = 1 << 10
	MaxQuery = 1 << 10
)

// Ask is the first message on a channel's control stream. It has one field set.
// The host may answer any with a Bye. Paths are relative to the folder, with "/".
type Ask struct {
	// Doc is answered by a Welcome, and the channel then goes on as a link to a
	// one-file host does. Its Bye that says Leaving closes the document for this guest.
	Doc *AskDoc `cbor:"1,keyasint,omitempty"`
	// List is answered by Paths on the edits stream, and by more as files come and
	// go, until the guest ends the channel.
	List bool `cbor:"2,keyasint,omitempty"`
	// Search is answered by Hits on the edits stream. Ending the channel stops it.
	Search *Search `cbor:"3,keyasint,omitempty"`
	// SaveAll is answered by a Reply on the edits stream, once every document that
	// was unsaved has been tried. Nothing is saved over a clash.
	SaveAll bool `cbor:"4,keyasint,omitempty"`
	// Files is answered as List is, but once, and by a list made after the Ask came.
	Files bool `cbor:"8,keyasint,omitempty"`
	// Console is answered by Updates, and takes Orders, on the edits stream. A host
	// of one file has one too.
	Console bool `cbor:"10,keyasint,omitempty"`
}

// AskDoc asks for a seat in a file. One that does not exist is made by its first save.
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

// Paths is part of a change to the list of shared files. The first change on a
// channel adds them all. Each path ends with a NUL.
type Paths struct {
	Added   []byte `cbor:"1,keyasint,omitempty"`
	Removed []byte `cbor:"2,keyasint,omitempty"`
	End     bool   `cbor:"3,keyasint,omitempty"` // of this change
	Error   string `cbor:"4,keyasint,omitempty"` // with End: why the list is not whole
}

// Search asks for the lines that match. Case matters only if Text has a capital.
type Search struct {
	Text  string `cbor:"1,keyasint"`
	Regex bool   `cbor:"2,keyasint,omitempty"`
}

// Hits is some of a search's results.
type Hits struct {
	Hits  []Hit  `cbor:"1,keyasint,omitempty"`
	End   bool   `cbor:"2,keyasint,omitempty"`
	Error string `cbor:"3,keyasint,omitempty"` // with End: why the results are not whole
}

// Hit is the first match on a line.
type Hit struct {
	Path   string `cbor:"1,keyasint"`
	Line   int    `cbor:"2,keyasint"` // from 1
	Column int    `cbor:"3,keyasint"` // from 1, in characters
	Len    int    `cbor:"4,keyasint"` // in characters
	Text   string `cbor:"5,keyasint"` // the line, or the part of it around the match

	Skipped int `cbor:"6,keyasint,omitempty"` // characters of the line before Text
}
