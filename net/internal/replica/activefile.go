package replica

import (
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// maxResends bounds how often one Enter is sent again to a version 2 host.
const maxResends = 3

// activeFile keeps the host told of which file the user is in. Each Enter goes on
// its file's own channel, so they are numbered, and the host takes the highest.
type activeFile struct {
	link  *link.Link
	in    *Document // It is nil if the user is in no file.
	moves uint64

	// These are for a version 2 host.
	rev     uint64 // This is the revision of the last state that was checked.
	resends int
}

func (a *activeFile) enter(d *Document) {
	a.in, a.resends = d, 0
	a.moves++
	a.send()
}

func (a *activeFile) send() {
	on := &a.link.Endpoint
	if a.in != nil {
		on = a.in.endpoint
	}
	on.Command(wire.Command{Verb: wire.Enter, Move: a.moves})
}

// connected tells the host again when the user's file has a new connection.
func (a *activeFile) connected(d *Document) {
	if d == a.in {
		a.enter(d)
	}
}

// correctOldHost sends Enter again if a version 2 host, which takes them in any order,
// has the user in the wrong file.
func (a *activeFile) correctOldHost() {
	l := a.link
	if !l.Online() || l.Conn.Version != 2 || a.rev == l.People.Rev {
		return
	}
	a.rev = l.People.Rev
	var want string
	if a.in != nil {
		want = a.in.state.Path
	}
	if l.People.Own().File != want && a.resends < maxResends {
		a.resends++
		a.send()
	}
}
