package client

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"tted/buffer"
	"tted/internal/home"
	"tted/internal/journal"
	"tted/net/internal/wire"
)

const (
	spoolExt = ".spool"
	// guestMark is in the name of a spool that is kept for a guest in the host's
	// process. Those edits are not the owner's to publish.
	guestMark = "-guest"
)

// leftover is the spool of a session that ended with unconfirmed edits.
type leftover struct {
	*replica
	path   string
	unlock func()
}

// eachLeftover passes on this file's leftovers, locked. It clears away spools
// that hold nothing, and reports damaged ones.
func (d *document) eachLeftover(take func(leftover) error) (err error) {
	names, _ := fs.Glob(os.DirFS(d.dirs.State("spool")), d.file+"-*"+spoolExt)
	for _, name := range names {
		l := leftover{replica: &replica{file: d.file}, path: d.dirs.State("spool", name)}
		var busy error
		l.unlock, busy = home.Lock(l.path + ".lock")
		if busy != nil {
			continue // its session is running
		}
		damage := journal.Replay(l.path, l.replay)
		switch {
		case errors.Is(damage, fs.ErrNotExist):
		case errors.Is(damage, journal.ErrVersion):
			d.link.alert("%s has unsent edits in a newer format; upgrade tted", l.path)
		case damage != nil || l.confirmed == nil:
			d.setAside(l)
		case l.pending() && strings.Contains(name, guestMark):
			err = errors.Join(err, d.rescueLeftover(l, "a guest over SSH was holding edits; their text"))
		case l.pending():
			err = errors.Join(err, take(l))
			continue
		default:
			_ = os.Remove(l.path)
		}
		l.unlock()
	}
	return err
}

func (d *document) setAside(l leftover) {
	aside, _ := journal.SetAside(l.path)
	d.link.alert("a file of unsent edits is damaged; it was set aside as %s", aside)
	if l.confirmed != nil {
		path, err := d.copyOf(l.local()).Rescue()
		if err == nil {
			d.link.alert("what could be read of it is in %s", path)
		}
	}
}

// Leftovers counts this user's earlier sessions on the same file that ended
// with edits which the host had not confirmed. It reads the disk.
func (s *Session) Leftovers() (n int) {
	_ = s.doc.eachLeftover(func(l leftover) error {
		n++
		l.unlock()
		return nil
	})
	return n
}

// SendLeftovers has the host take the leftover edits. Each lands once, even if
// the host had taken it without its session hearing so.
func (s *Session) SendLeftovers(ctx context.Context) error {
	return s.doc.eachLeftover(func(l leftover) error {
		opts := s.link.opts
		opts.OnProgress = nil
		old := newSession(s.link.dial, opts, s.link.local)
		old.doc.takeUp(l)
		err := old.link.open(ctx, new(l.resumePoint()))
		if err == nil {
			err = old.doc.await(ctx, wire.Request{})
		}
		old.Flush()
		for _, n := range old.Poll().Notices {
			if n.Alert {
				s.link.notices.add(n)
			}
		}
		_ = old.Close() // err says more
		if err != nil {
			return fmt.Errorf("cannot send the edits from an earlier session: %w", err)
		}
		return nil
	})
}

// takeUp makes a new document go on from a leftover, and gives it the lock.
func (d *document) takeUp(l leftover) {
	d.replica, d.text = l.replica, l.local()
	d.history = buffer.NewHistory(d.text)
	d.spool.path, d.spool.unlock = l.path, l.unlock
	d.openSpool()
}

// RescueLeftovers moves the leftovers to rescue files, and says where in a Notice.
func (s *Session) RescueLeftovers() error {
	return s.doc.eachLeftover(func(l leftover) error {
		defer l.unlock()
		return s.doc.rescueLeftover(l, "the text with the unsent edits")
	})
}

func (d *document) rescueLeftover(l leftover, what string) error {
	path, err := d.copyOf(l.local()).Rescue()
	if err != nil {
		return err
	}
	d.link.alert("%s is in %s", what, path)
	return os.Remove(l.path)
}
