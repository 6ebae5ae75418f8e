package client

import (
	"tted/buffer"
	"tted/internal/home"
	"tted/net/internal/wire"
	"tted/ttf"
)

// document is this site's part in one file: its copy, its undo, and the edits
// that the host has not confirmed. It outlives any connection, and never dials.
// The link's owner owns it.
type document struct {
	link  *link
	dirs  home.Dirs
	spool *spool

	*replica
	text    *buffer.Buffer
	history *buffer.History
	behind  []ttf.Op // taken from the host, but not yet applied to text
	changes Changes  // for the next Poll

	// What the host has said of the file.
	state      wire.State
	fence      fence
	carets     carets
	selections selections
	clashes    clashes
	check      *check

	// What the host is yet to hear.
	holding bool
	unsent  [2]int // how many edits are in flight, and waiting
	seen    uint64 // what it has been told that it may forget
	unseen  int    // bytes of entries since
	asks    asks
	careful bool  // see AskAboutClashes
	lost    error // why unconfirmed edits were moved to a rescue file
}

func newDocument(l *link) *document {
	return &document{link: l, dirs: home.Dirs{ConfigDir: l.opts.ConfigDir, StateDir: l.opts.StateDir}, spool: newSpool(l.alert)}
}
