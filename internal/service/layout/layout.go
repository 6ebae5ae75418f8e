// Package layout keeps each person's tabs, splits and carets at the host, so that they can come
// back to where they were.
package layout

import (
	"errors"
	"slices"

	"tted/internal/service/call"
)

// The services. Load answers once, with the caller's layout less the files that they can no longer open.
var (
	Load  = call.Spec[struct{}, Layout]{Name: "layout"}
	Store = call.Spec[Layout, struct{}]{Name: "store-layout"}
)

// The limits of a Layout.
const (
	MaxTabs  = 64
	MaxNodes = 63 // This is enough for 32 splits.
	MaxPath  = 1 << 10
)

// Layout is one person's screen.
type Layout struct {
	Tabs []Tab `cbor:"1,keyasint" json:"tabs"`
	// Nodes is the tree of splits. Each divider is followed by the nodes of its first side, and then its second.
	Nodes []Node `cbor:"2,keyasint" json:"nodes"`
	// Sidebar reports that the file tree is open.
	Sidebar bool `cbor:"3,keyasint,omitempty" json:"sidebar,omitempty"`
}

// Tab is an open file. Its Path is empty if the file is no longer to be had.
type Tab struct {
	Path     string   `cbor:"1,keyasint" json:"path"`
	Position Position `cbor:"2,keyasint" json:"position"`
}

// Position is a caret and the first character on the screen. Lines and columns count from 0.
type Position struct {
	Line      int `cbor:"1,keyasint,omitempty" json:"line,omitempty"`
	Column    int `cbor:"2,keyasint,omitempty" json:"column,omitempty"`
	TopLine   int `cbor:"3,keyasint,omitempty" json:"top_line,omitempty"`
	TopColumn int `cbor:"4,keyasint,omitempty" json:"top_column,omitempty"`
	// Detached reports that the user had scrolled away from the caret.
	Detached bool `cbor:"5,keyasint,omitempty" json:"detached,omitempty"`
}

// Node is a divider, or else a slot that shows a tab.
type Node struct {
	Divider bool `cbor:"1,keyasint,omitempty" json:"divider,omitempty"`
	Across  bool `cbor:"2,keyasint,omitempty" json:"across,omitempty"` // The sides are left and right.
	Share   int  `cbor:"3,keyasint,omitempty" json:"share,omitempty"`  // The first side gets this many thousandths.

	Tab      int      `cbor:"4,keyasint,omitempty" json:"tab,omitempty"` // This is an index into Tabs, or NoTab.
	Position Position `cbor:"5,keyasint" json:"position,omitzero"`
	Focus    bool     `cbor:"6,keyasint,omitempty" json:"focus,omitempty"`
}

// NoTab is the Tab of a slot that shows no file of the project.
const NoTab = -1

var errMalformed = errors.New("the layout is malformed, or over its limits")

// Check returns an error unless the nodes make one whole tree or none, and all is within the limits.
func (l Layout) Check() error {
	if len(l.Tabs) > MaxTabs || len(l.Nodes) > MaxNodes || slices.ContainsFunc(l.Tabs, func(t Tab) bool { return len(t.Path) > MaxPath }) {
		return errMalformed
	}
	missing := min(len(l.Nodes), 1)
	for _, n := range l.Nodes {
		if missing == 0 || n.Tab < NoTab || !n.Divider && n.Tab >= len(l.Tabs) {
			return errMalformed
		}
		missing--
		if n.Divider {
			missing += 2
		}
	}
	if missing > 0 {
		return errMalformed
	}
	return nil
}

// Equal reports whether two layouts are the same.
func (l Layout) Equal(other Layout) bool {
	return slices.Equal(l.Tabs, other.Tabs) && slices.Equal(l.Nodes, other.Nodes) && l.Sidebar == other.Sidebar
}
