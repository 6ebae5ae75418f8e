// Package api is what an editor or a script may ask of the host's language service, and
// the answers. It knows nothing of the Language Server Protocol. Its texts come from a
// server by way of a peer, so none is safe to print.
package api

import (
	"tted/internal/service/call"
	"tted/internal/service/edits"
	"tted/ttf"
)

// The services. Each call of Query and Change has one answer, or several that add to its lists.
var (
	// Query only reads, so a viewer may call it.
	Query = call.Spec[Request, Answer]{Name: "language"}
	// Change has the host edit files, in the caller's name.
	Change = call.Spec[Request, Answer]{Name: "language-edit"}
	// Manage is the owner's.
	Manage = call.Spec[Request, Answer]{Name: "language-manage"}
	// Watch answers with the state of the servers and all diagnostics, and then with each change.
	Watch = call.Spec[struct{}, Update]{Name: "language-watch"}
)

// Kind says what a Request asks for. The comment on each names the fields of its Answer.
type Kind uint8

// The kinds for Query.
const (
	Definition     Kind = iota + 1 // Places
	TypeDefinition                 // Places
	Implementation                 // Places
	References                     // Places
	Outline                        // Symbols, in the order of the file
	ProjectSymbols                 // Symbols that match Text, from every running server; Incomplete if one failed
	Hover                          // Text
	Signature                      // Signature
	Complete                       // Completions and Incomplete; Text is the character that set it off, if one did
	Resolve                        // Completions, with just the one that has the ID, in full
	Actions                        // Actions, for the range from At to To
	Diagnostics                    // Diagnostics of every shared file, once the servers have caught up or taken too long
	ReadExternal                   // Text of the External file at Path, in one or more answers
	PrepareRename                  // Text, which is the symbol's present name
)

// The kinds for Change. Each has a Receipt, which is nil if nothing changed.
const (
	Rename          Kind = iota + 32 // Text is the new name.
	Format                           // OnSave says that a save is waiting for it.
	OrganizeImports                  // It is for the whole file.
	ApplyAction                      // ID is an Action's.
)

// The kinds for Manage.
const (
	Trust    Kind = iota + 64 // Servers may start in this folder, now and in later runs.
	Distrust                  // They may not, and the owner is not asked again.
	Log                       // Text
	Restart                   // The servers start afresh.
)

// WorksInExternal reports whether a request of this kind can be about an External file.
func (k Kind) WorksInExternal() bool {
	switch k {
	case Definition, TypeDefinition, Implementation, References, Outline, Hover:
		return true
	}
	return false
}

// Anchor is a model position in a document, as that was after a numbered edit.
type Anchor struct {
	Seq uint64  `cbor:"1,keyasint"`
	Pos ttf.Pos `cbor:"2,keyasint"`
}

// Request is the arguments of a call. Its file must be open for the caller, if it has a position.
type Request struct {
	Kind   Kind   `cbor:"1,keyasint"`
	Path   string `cbor:"2,keyasint,omitempty"`
	At     Anchor `cbor:"3,keyasint,omitzero"`
	To     Anchor `cbor:"4,keyasint,omitzero"`
	Text   string `cbor:"5,keyasint,omitempty"`
	ID     uint64 `cbor:"6,keyasint,omitempty"`
	OnSave bool   `cbor:"7,keyasint,omitempty"`
	// External says that Path is an External place's. The position is then Line and Column, counted as in a Place.
	External bool `cbor:"8,keyasint,omitempty"`
	Line     int  `cbor:"9,keyasint,omitempty"`
	Column   int  `cbor:"10,keyasint,omitempty"`
	// Private asks for Private places too. Only the owner of a host of named files gets any.
	Private bool `cbor:"11,keyasint,omitempty"`
}

// Answer has the fields that its Request's Kind names.
type Answer struct {
	Places      []Place        `cbor:"1,keyasint,omitempty"`
	Symbols     []Symbol       `cbor:"2,keyasint,omitempty"`
	Text        string         `cbor:"3,keyasint,omitempty"` // It is plain text, with no markup.
	Signature   *Call          `cbor:"4,keyasint,omitempty"`
	Completions []Completion   `cbor:"5,keyasint,omitempty"`
	Incomplete  bool           `cbor:"6,keyasint,omitempty"` // More typing needs a new request, and not just a filter.
	Actions     []Action       `cbor:"7,keyasint,omitempty"`
	Diagnostics []Diagnostic   `cbor:"8,keyasint,omitempty"`
	Receipt     *edits.Receipt `cbor:"9,keyasint,omitempty"`
	Cut         bool           `cbor:"10,keyasint,omitempty"` // A list was over its limit, and this is its start.
	// Withheld reports that a jump has no Places because it leads only to files that the caller may not read.
	Withheld bool `cbor:"11,keyasint,omitempty"`
}

// Range is some text of a document that is open at the host, as that was after a numbered edit.
type Range struct {
	Seq  uint64  `cbor:"1,keyasint"`
	From ttf.Pos `cbor:"2,keyasint"`
	To   ttf.Pos `cbor:"3,keyasint"`
}

// Place is some text of a file. Lines and columns start at 1, and columns count code points.
type Place struct {
	// Path is a shared file's. With External, it names a file of a toolchain or a
	// dependency for ReadExternal, such as "go/src/fmt/print.go". It is absolute only with Private.
	Path      string `cbor:"1,keyasint"`
	External  bool   `cbor:"2,keyasint,omitempty"`
	Line      int    `cbor:"3,keyasint"`
	Column    int    `cbor:"4,keyasint"`
	EndLine   int    `cbor:"5,keyasint"`
	EndColumn int    `cbor:"6,keyasint"`
	Range     *Range `cbor:"7,keyasint,omitempty"` // It is nil unless the file is open at the host.
	Text      string `cbor:"8,keyasint,omitempty"` // In Places, this is the start of the line.
	// Private says that the file is not shared, and is for the owner to open privately.
	Private bool `cbor:"9,keyasint,omitempty"`
}

// Symbol is something that a file declares.
type Symbol struct {
	Name   string `cbor:"1,keyasint"`
	Kind   string `cbor:"2,keyasint"` // This is a word such as "function".
	Detail string `cbor:"3,keyasint,omitempty"`
	Depth  int    `cbor:"4,keyasint,omitempty"` // It counts the symbols that it is inside.
	Place  Place  `cbor:"5,keyasint"`
}

// Call is the signature of the function that the caret is in the arguments of.
type Call struct {
	Label string `cbor:"1,keyasint"`
	// From and To are the parameter that is being typed, in code points of Label. They are equal if there is none.
	From          int    `cbor:"2,keyasint,omitempty"`
	To            int    `cbor:"3,keyasint,omitempty"`
	Documentation string `cbor:"4,keyasint,omitempty"`
}

// Completion is one choice, in the server's order. The caller makes its edits.
type Completion struct {
	ID            uint64 `cbor:"1,keyasint"`
	Label         string `cbor:"2,keyasint"`
	Kind          string `cbor:"3,keyasint,omitempty"`
	Detail        string `cbor:"4,keyasint,omitempty"`
	Documentation string `cbor:"5,keyasint,omitempty"`
	Filter        string `cbor:"6,keyasint,omitempty"` // It is matched in place of Label, if it is set.
	// Edit replaces the text from its start up to the caret, wherever that is by now. Its text is no snippet.
	Edit  Edit   `cbor:"7,keyasint"`
	Extra []Edit `cbor:"8,keyasint,omitempty"` // These are others in the same file, such as an import.
	// Partial reports that Resolve may add documentation or extra edits.
	Partial bool `cbor:"9,keyasint,omitempty"`
}

// Edit replaces a range.
type Edit struct {
	Range Range  `cbor:"1,keyasint"`
	Text  string `cbor:"2,keyasint"`
}

// Action is a fix or a refactoring that ApplyAction would carry out.
type Action struct {
	ID    uint64 `cbor:"1,keyasint"`
	Title string `cbor:"2,keyasint"`
}

// Severity is a diagnostic's, the worst first.
type Severity uint8

// The severities.
const (
	Error Severity = iota + 1
	Warning
	Info
	Hint
)

func (s Severity) String() string {
	return [...]string{"error", "warning", "info", "hint"}[min(max(s, Error), Hint)-Error]
}

// Diagnostic is a server's remark on a place.
type Diagnostic struct {
	Place    Place    `cbor:"1,keyasint"`
	Severity Severity `cbor:"2,keyasint"`
	Message  string   `cbor:"3,keyasint"`
}

// Update is an answer of Watch. It has the whole State, or all the diagnostics of one file.
type Update struct {
	State       *State       `cbor:"1,keyasint,omitempty"`
	Path        string       `cbor:"2,keyasint,omitempty"`
	Diagnostics []Diagnostic `cbor:"3,keyasint,omitempty"`
}

// Permission is whether servers may start in the folder.
type Permission uint8

// The permissions.
const (
	Unasked Permission = iota
	Trusted
	Refused
)

// State is that of the host's servers.
type State struct {
	Permission Permission `cbor:"1,keyasint,omitempty"`
	Servers    []Server   `cbor:"2,keyasint,omitempty"` // These are for the languages of the files that have been opened.
}

// Phase is a step in a server's life.
type Phase uint8

// The phases.
const (
	Missing Phase = iota + 1 // Its program is not installed.
	Starting
	Indexing
	Ready
	Failed // It will not be started again unless the owner asks.
)

// Server is one language server.
type Server struct {
	Name  string `cbor:"1,keyasint"` // This is the program's, with no path.
	Phase Phase  `cbor:"2,keyasint"`
	// Detail is its progress, why it failed, or how to install it.
	Detail string `cbor:"3,keyasint,omitempty"`
	// Extensions, such as ".go", are those of the files that it serves.
	Extensions []string `cbor:"4,keyasint,omitempty"`
	// CompleteAfter and SignatureAfter hold the characters that set off those requests.
	CompleteAfter  string `cbor:"5,keyasint,omitempty"`
	SignatureAfter string `cbor:"6,keyasint,omitempty"`
}
