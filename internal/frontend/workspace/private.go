package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"tted/internal/disk/textfile"
	"tted/internal/session"
	"tted/net/client"
	"tted/net/host"
)

// single is the file of a one-file host in this process. Unless that is the host
// which the command shares, the file is private: nothing listens for it.
type single struct {
	*file
	host    *host.Host
	abs     string // empty while the text has no name
	marked  string // the path that has a marker, if any
	saveAll bool   // a save is on its way for SaveAll
	unrelay func()
}

// openPrivate reads the disk.
func openPrivate(abs string, opts host.Options, name string) (*single, error) {
	h, err := host.Open(abs, opts)
	if err != nil {
		return nil, err
	}
	s, err := client.Attach(h.OwnerDoor(), client.Options{Name: name})
	if err != nil {
		return nil, cmp.Or(err, h.Close())
	}
	return &single{file: &file{Session: s}, host: h, abs: abs}, nil
}

// close waits for the disk.
func (s *single) close(drop session.Drop, m markers) error {
	unsaved := s.Session.Status().Modified && !drop.File
	if drop.Edits {
		s.Discard()
	}
	err := s.Close()
	if drop.File {
		err = cmp.Or(err, s.host.Discard())
	}
	err = cmp.Or(err, s.host.Close())
	if s.marked != "" && !unsaved {
		m.remove(s.marked)
	}
	return err
}

// privates is the owner's private files.
type privates struct {
	*errands
	name    string
	markers markers
	open    []*single
	coming  map[string][]func(*single, error) // by absolute path
	adopt   func(*single)                     // makes one ready for the editor
	fail    func(error)
}

func (p *privates) find(match func(*single) bool) *single {
	if i := slices.IndexFunc(p.open, match); i >= 0 {
		return p.open[i]
	}
	return nil
}

func (p *privates) at(abs string) *single {
	return p.find(func(each *single) bool { return each.abs == abs })
}

func (p *privates) of(s session.Session) *single {
	return p.find(func(each *single) bool { return session.Session(each.file) == s })
}

func (p *privates) add(s *single) {
	s.unrelay = p.relay(s.Ready())
	p.open = append(p.open, s)
	p.adopt(s)
	p.wake()
}

// maxPrivate keeps within the file watches that a system gives a user.
const maxPrivate = 100

// get calls then with a file, once it is open. Unsaved work in it is recovered.
func (p *privates) get(abs string, then func(*single, error)) {
	if s := p.at(abs); s != nil {
		then(s, nil)
		return
	}
	first := p.coming[abs] == nil
	if first && len(p.open)+len(p.coming) >= maxPrivate {
		then(nil, fmt.Errorf("cannot open %s: %d files are open, which is the limit; close one first", filepath.Base(abs), maxPrivate))
		return
	}
	p.coming[abs] = append(p.coming[abs], then)
	if !first {
		return
	}
	p.inTurn(func() func() {
		s, err := openPrivate(abs, host.Options{}, p.name)
		if err == nil {
			s.marked = abs
			p.markers.add(abs)
		}
		return func() {
			if err == nil {
				p.add(s)
			}
			for _, then := range p.coming[abs] {
				then(s, err)
			}
			delete(p.coming, abs)
		}
	})
}

// recover opens those that the same command left unsaved, if the offer is taken.
// It reads the disk.
func (p *privates) recover(offer func(abs string, work host.Unsaved) bool) {
	for _, abs := range p.markers.list() {
		if p.at(abs) != nil { // the command names it
			p.markers.remove(abs)
			continue
		}
		taken := false
		s, err := openPrivate(abs, host.Options{Offer: func(work host.Unsaved) bool {
			taken = offer(abs, work)
			return taken
		}}, p.name)
		if err != nil {
			continue // it is open in another tted, most likely
		}
		s.marked = abs
		if taken {
			p.add(s)
			continue
		}
		for _, n := range s.Session.Poll().Notices {
			if n.Alert { // where the work went
				p.fail(errors.New(n.Text))
			}
		}
		p.fail(s.close(session.Drop{}, p.markers))
	}
}

// moved follows a file that was saved under another name.
func (p *privates) moved(s *single, path string) {
	p.inTurn(func() func() {
		abs, err := textfile.Resolve(path)
		return func() {
			if err == nil {
				s.abs = abs
				p.remark(s)
			}
		}
	})
}

func (p *privates) remark(s *single) {
	was, now := s.marked, s.abs
	if was == "" || !slices.Contains(p.open, s) {
		return
	}
	s.marked = now
	p.inTurn(func() func() {
		p.markers.remove(was)
		p.markers.add(now)
		return func() {}
	})
}

func (p *privates) close(s *single, drop session.Drop) {
	s.unrelay()
	p.open = slices.DeleteFunc(p.open, func(other *single) bool { return other == s })
	p.inTurn(func() func() {
		err := s.close(drop, p.markers)
		return func() { p.fail(err) }
	})
}
