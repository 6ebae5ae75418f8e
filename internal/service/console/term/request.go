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
	Output        // of the run
	Shell
)

// Verb says what a Request does.
type Verb uint8

// The verbs. The last three are the owner's.
const (
	Next       Verb = iota // the last Update is in, and another may come
	Watch                  // Which, with room for Width by Height
	Start                  // save every file and run the command, unless a run is going
	Restart                // stop any run first
	Stop                   // the run
	Locate                 // the link that starts at Spot, or with By the one after or before
	Type                   // Key with Mod, or Text, in the shell
	Paste                  // Text, in the shell
	SetCommand             // to Text; On keeps it to the owner
	StartShell             // unless it is running
	Grant                  // Site may type in the shell if On
)

// Request is something that a person asks of the host.
type Request struct {
	Verb   Verb     `cbor:"1,keyasint,omitempty"`
	Which  Which    `cbor:"2,keyasint,omitempty"`
	Width  int      `cbor:"3,keyasint,omitempty"`
	Height int      `cbor:"4,keyasint,omitempty"`
	Text   string   `cbor:"5,keyasint,omitempty"`
	Key    rune     `cbor:"6,keyasint,omitempty"` // a character, or a key as ultraviolet numbers them
	Mod    int      `cbor:"7,keyasint,omitempty"` // Shift 1, Alt 2, Ctrl 4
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
	Running       // or saving the files first
	Passed
	Failed
	Stopped
	NotRun // a file could not be saved
)

// Run is the latest run.
type Run struct {
	Serial int           `cbor:"1,keyasint,omitempty"`
	Phase  Phase         `cbor:"2,keyasint,omitempty"`
	By     string        `cbor:"3,keyasint,omitempty"` // the name of who started it
	Why    string        `cbor:"4,keyasint,omitempty"` // it did not pass
	Took   time.Duration `cbor:"5,keyasint,omitempty"` // while it runs, so far
	Quiet  time.Duration `cbor:"6,keyasint,omitempty"` // since its last output, if that is long
}

// State is what everyone knows, whatever they watch.
type State struct {
	Command  string     `cbor:"1,keyasint,omitempty"`
	HostOnly bool       `cbor:"2,keyasint,omitempty"` // only the owner may start and stop it
	Run      Run        `cbor:"3,keyasint"`
	Shell    bool       `cbor:"4,keyasint,omitempty"` // is running
	Typists  []ttf.Site `cbor:"5,keyasint,omitempty"` // the guests who may type in it
}

// Answer refuses a request, or answers a Locate.
type Answer struct {
	Verb  Verb   `cbor:"1,keyasint,omitempty"`
	Error string `cbor:"2,keyasint,omitempty"`

	Path   string `cbor:"3,keyasint,omitempty"`
	Line   int    `cbor:"4,keyasint,omitempty"` // from 1, in the host's text as it is now
	Column int    `cbor:"5,keyasint,omitempty"` // from 1, in characters
	Text   string `cbor:"6,keyasint,omitempty"` // of that line, unless it is long
	Link   Link   `cbor:"7,keyasint,omitzero"`
	Nth    int    `cbor:"8,keyasint,omitempty"` // of the links, from 1
	Of     int    `cbor:"9,keyasint,omitempty"`
}

// Update is the host's news for one person. The next waits for their Next.
type Update struct {
	State   State    `cbor:"1,keyasint"`
	Which   Which    `cbor:"2,keyasint,omitempty"` // of Change
	Change  *Change  `cbor:"3,keyasint,omitempty"`
	Answers []Answer `cbor:"4,keyasint,omitempty"`
}

// View is what one person has heard.
type View struct {
	State
	Screens [Shell + 1]Screen
	Missing string // why nothing can be run or watched now, if so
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
