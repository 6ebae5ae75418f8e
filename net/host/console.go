package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service/console"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/net/internal/wire"
)

func newConsole(h *Host) *console.Console {
	return console.New(workbench{h}, console.Options{Command: h.opts.Run, HostOnly: h.opts.RunOwnerOnly, Ended: func(run term.Run) {
		h.log(wire.Notice{Text: fmt.Sprintf("a run by %s ended: %s", run.By, cmp.Or(run.Why, "passed"))})
	}})
}

// serveConsole carries orders and updates until the channel ends.
func (h *Host) serveConsole(c *channel) error {
	h.mu.Lock() // so that no change of role comes between
	seat := h.console.Seat(console.Person{Site: c.peer.Site, Name: c.peer.Name, Role: session.Role(c.peer.Role)})
	h.mu.Unlock()
	defer seat.Leave()
	run(c.conn, func() {
		read(c.conn, wire.Edits, func(m wire.Message) {
			if _, role := c.peer.standing(); role != wire.NoRole && m.Order != nil {
				seat.Do(*m.Order)
			}
		})
	}, func() {
		for {
			update, err := seat.Next(c.ctx)
			if err != nil || !c.send(wire.Message{Update: update}) {
				return
			}
		}
	})
	return nil
}

// workbench is the host's files as its console needs them.
type workbench struct{ host *Host }

func (w workbench) Folder() (*folder.Folder, error) {
	h := w.host
	switch {
	case h.project == nil:
		return folder.OpenSome([]string{h.first.doc.Status().Place.Path()})
	case !h.project.folder.Some():
		return folder.Open(h.project.folder.Dir(), h.dirs.Config(), h.dirs.State())
	}
	var paths []string
	for _, path := range h.project.folder.Named() {
		paths = append(paths, filepath.Join(h.project.folder.Dir(), filepath.FromSlash(path)))
	}
	return folder.OpenSome(paths)
}

func (w workbench) Live() map[string]*buffer.Buffer {
	live := map[string]*buffer.Buffer{}
	for _, r := range w.host.openRooms() {
		live[r.doc.Status().Place.Path()] = r.doc.Snapshot()
	}
	return live
}

// SaveAll leaves alone what only the owner may save, unless the owner asks. With a
// clash in any file, it saves none.
func (w workbench) SaveAll(ctx context.Context, by console.Person) error {
	h := w.host
	var rooms []*room
	for _, r := range h.openRooms() {
		status := r.doc.Status()
		h.mu.Lock()
		name, barred := cmp.Or(r.path, status.State().Name), r.hidden || r.lockFor(wire.Role(by.Role)) != ""
		h.mu.Unlock()
		if barred {
			continue
		}
		if len(status.State().Clashes) > 0 {
			return fmt.Errorf("%s has a clash with the disk; settle it first", name)
		}
		rooms = append(rooms, r)
	}
	for _, r := range rooms {
		var err error
		switch {
		case ctx.Err() != nil || !r.doc.Edited():
		case h.project != nil:
			err = h.project.save(r, by.Site, by.Name, wire.Role(by.Role))
		default:
			err = r.doc.Save(by.Site, by.Name)
		}
		if err != nil {
			return errors.New(h.scrub(err.Error()))
		}
	}
	return nil
}
