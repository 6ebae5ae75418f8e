package term

import (
	"time"

	"tted/internal/service/call"
	"tted/ttf"
)

// Limits on the text in one request, in bytes.
const (
	MaxInput   = 64 << 10
	MaxCommand = 4 << 10
)

// Which is one of a host's two screens.
type Which uint8

// The screens.
const (
	Neither Which = iota
	Output        // Output is the output of the run.
	Shell
)

// Verb says what a Request does.
type Verb uint8

// The verbs. The last three are the owner's.
const (
	Next       Verb = iota // Next confirms the last Update, so that another may be sent.
	Watch                  // Watch asks for the screen Which, in a window of Width by Height.
	Start                  // Start saves every file and runs the command, unless a run is going.
	Restart                // Restart is Start, but stops any run first.
	Stop                   // Stop ends the run.
	Locate                 // Locate finds the link that starts at Spot or, with By, the next or previous one.
	Type                   // Type sends the shell Key with Mod, or Text.
	Paste                  // Paste pastes Text in the shell.
	SetCommand             // SetCommand sets the command to Text. With On, only the owner may run it.
	StartShell             // StartShell starts the shell, unless it is running.
	Grant                  // Grant lets Site type in the shell if On is set, and otherwise stops them.
)

// Request is something that a person asks of the host.
type Request struct {
	Verb   Verb     `cbor:"1,keyasint,omitempty"`
	Which  Which    `cbor:"2,keyasint,omitempty"`
	Width  int      `cbor:"3,keyasint,omitempty"`
	Height int      `cbor:"4,keyasint,omitempty"`
	Text   string   `cbor:"5,keyasint,omitempty"`
	Key    rune     `cbor:"6,keyasint,omitempty"` // Key is a character, or a key code of ultraviolet's.
	Mod    int      `cbor:"7,keyasint,omitempty"` // Mod adds 1 for Shift, 2 for Alt and 4 for Ctrl.
	Site   ttf.Site `cbor:"8,keyasint,omitempty"`
	On     bool     `cbor:"9,keyasint,omitempty"`
	Spot   Position `cbor:"10,keyasint,omitzero"`
	By     int      `cbor:"11,keyasint,omitempty"`
}

// Phase is how far a run is.
type Phase uint8

// The phases.
const (
	Idle    Phase = iota
	Running       // Running includes saving the files beforehand.
	Passed
	Failed
	Stopped
	NotRun // NotRun means that a file could not be saved.
)

// Run is the latest run.
type Run struct {
	Serial int           `cbor:"1,keyasint,omitempty"`
	Phase  Phase         `cbor:"2,keyasint,omitempty"`
	By     string        `cbor:"3,keyasint,omitempty"` // By names the person who started the run.
	Why    string        `cbor:"4,keyasint,omitempty"` // Why says why the run did not pass.
	Took   time.Duration `cbor:"5,keyasint,omitempty"` // Took is the run's duration so far.
	Quiet  time.Duration `cbor:"6,keyasint,omitempty"` // Quiet is the time since the last output, if that is long.
}

// State is what everyone knows, whatever they watch.
type State struct {
	Command  string     `cbor:"1,keyasint,omitempty"`
	HostOnly bool       `cbor:"2,keyasint,omitempty"` // HostOnly lets only the owner start and stop a run.
	Run      Run        `cbor:"3,keyasint"`
	Shell    bool       `cbor:"4,keyasint,omitempty"` // Shell reports that the shell is running.
	Typists  []ttf.Site `cbor:"5,keyasint,omitempty"` // Typists are the guests who may type in the shell.
}

// Answer refuses a request, or answers a Locate.
type Answer struct {
	Verb  Verb   `cbor:"1,keyasint,omitempty"`
	Error string `cbor:"2,keyasint,omitempty"`

	Path   string `cbor:"3,keyasint,omitempty"`
	Line   int    `cbor:"4,keyasint,omitempty"` // Line counts from 1, in the host's current text.
	Column int    `cbor:"5,keyasint,omitempty"` // Column counts characters from 1.
	Text   string `cbor:"6,keyasint,omitempty"` // Text is that line, unless it is long.
	Link   Link   `cbor:"7,keyasint,omitzero"`
	Nth    int    `cbor:"8,keyasint,omitempty"` // Nth is the link's number, from 1, out of Of links.
	Of     int    `cbor:"9,keyasint,omitempty"`
}

// Update carries what has changed for one person. The host sends no other until they send Next.
type Update struct {
	State   State    `cbor:"1,keyasint"`
	Which   Which    `cbor:"2,keyasint,omitempty"` // Which is the screen that Change applies to.
	Change  *Change  `cbor:"3,keyasint,omitempty"`
	Answers []Answer `cbor:"4,keyasint,omitempty"`
}

// View is one person's copy of the console's state and screens.
type View struct {
	State
	Screens [Shell + 1]Screen
	Missing string // Missing says why nothing can be run or watched. It is empty otherwise.
}

// Take applies an update.
func (v *View) Take(u *Update) (err error) {
	v.State = u.State
	switch {
	case u.Change == nil:
	case u.Which != Output && u.Which != Shell:
		err = errChange
	default:
		v.Screens[u.Which], err = v.Screens[u.Which].Apply(u.Change)
	}
	return err
}

// Spec is the console's service. Its first arguments are a Watch, or are empty.
var Spec = call.Spec[Request, *Update]{Name: "console"}
