package bridge

import (
	"slices"

	"tted/net/client"
)

// maxWatched is how many files are opened only because someone else is in them.
const maxWatched = 32

// sessionSet is the sessions that the bridge has on its link.
type sessionSet struct {
	link      *client.Link
	all       []*shared
	requested map[string]bool // These paths are being opened.
	refused   map[string]bool // Others are in these files, but the bridge could not open them.
}

func newSessionSet(link *client.Link) *sessionSet {
	s := &sessionSet{link: link, requested: map[string]bool{}, refused: map[string]bool{}}
	if only := link.Only(); only != nil {
		s.adopt(only)
	}
	return s
}

func (s *sessionSet) request(path string) {
	if !s.requested[path] {
		s.requested[path] = true
		s.link.StartOpen(path)
	}
}

// arrived records the result of a request to open a file. It returns nil if that failed.
func (s *sessionSet) arrived(o client.Opened) *shared {
	delete(s.requested, o.Path)
	if o.Err != nil {
		s.refused[o.Path] = true
		return nil
	}
	sh := s.adopt(o.Session)
	s.refused[o.Path] = sh.status.Path != o.Path
	return sh
}

func (s *sessionSet) adopt(session *client.Session) *shared {
	if i := slices.IndexFunc(s.all, func(sh *shared) bool { return sh.Session == session }); i >= 0 {
		return s.all[i]
	}
	sh := &shared{Session: session, status: session.Status()}
	s.all = append(s.all, sh)
	return sh
}

// sessionOf returns the session for the file that someone is in, or nil.
func (s *sessionSet) sessionOf(p client.Person) *shared {
	for _, sh := range s.all {
		if !sh.status.Ended && (s.link.Only() != nil || sh.status.Path == p.File) {
			return sh
		}
	}
	return nil
}

// reconcile opens the files that others are in, as only a session knows their carets, and
// closes those that nothing needs. While offline none closes, as it could not open again.
func (s *sessionSet) reconcile(status client.Status, needed func(*shared) bool) {
	if s.link.Only() != nil {
		return
	}
	if status.Offline != "" {
		clear(s.refused)
		return
	}
	watched := map[string]bool{}
	for _, p := range status.People {
		if p.Site == s.link.Site() || p.Role == client.Gone || p.File == "" || len(watched) == maxWatched {
			continue
		}
		watched[p.File] = true
		if s.sessionOf(p) == nil && !s.refused[p.File] {
			s.request(p.File)
		}
	}
	for path := range s.refused {
		if !watched[path] {
			delete(s.refused, path)
		}
	}
	if len(s.requested) > 0 { // A pending open may return any of the sessions, under another path.
		return
	}
	s.all = slices.DeleteFunc(s.all, func(sh *shared) bool {
		idle := len(sh.files) == 0 && !sh.owesSave() && !needed(sh) && (sh.status.Ended || !watched[sh.status.Path])
		if idle {
			s.link.Release(sh.Session, client.Drop{})
		}
		return idle
	})
}
