package sshd

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"sync"

	"tted/internal/text/safe"
	"tted/net/client"
	"tted/net/internal/wire"
	"tted/ttf"
)

// maxWaitingAlerts bounds the alerts that wait for guests to return. Past it, the oldest is dropped.
const maxWaitingAlerts = 256

// guestID is what a guest is recognised by from one session to the next. Anyone with an
// invite can give any name, so it is good for news, but not for handing over text.
type guestID struct {
	name, key string // These are the name that the guest asked for and their key's fingerprint, if any.
	role      client.Role
}

// anonymous reports whether the ID is that of everyone who shows only an invite.
func (id guestID) anonymous() bool { return id.name == "" && id.key == "" }

// guestSession is one session of a guest.
type guestSession struct {
	id   guestID
	site ttf.Site
	name string // This is the name that the others see.
}

func sessionOf(guest admission, link *client.Link) guestSession {
	status := link.Status()
	s := guestSession{id: guestID{guest.name, guest.key, status.Role}, site: link.Site(), name: "a guest over SSH"}
	for _, person := range status.People {
		if person.Site == s.site {
			s.name = person.Name
		}
	}
	return s
}

// returnAlerts passes alerts about a session that has ended to the same guest's next one.
type returnAlerts struct {
	send func(ttf.Site, string)

	mu      sync.Mutex
	present []guestSession
	waiting []waitingAlert
}

type waitingAlert struct {
	to   guestID
	text string
}

// arrive sends a new session the alerts that were waiting for its guest.
func (r *returnAlerts) arrive(s guestSession) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.present = append(r.present, s)
	for _, alert := range r.waiting {
		if alert.to == s.id {
			r.send(s.site, alert.text)
		}
	}
	r.waiting = slices.DeleteFunc(r.waiting, func(alert waitingAlert) bool { return alert.to == s.id })
}

func (r *returnAlerts) depart(s guestSession) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.present = slices.DeleteFunc(r.present, func(other guestSession) bool { return other == s })
}

// add keeps an alert for a guest. One whose connection went silent may be back before their
// old session has ended, and is then told at once.
func (r *returnAlerts) add(to guestID, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, s := range slices.Backward(r.present) {
		if s.id == to && !to.anonymous() {
			r.send(s.site, text)
			return
		}
	}
	r.waiting = append(r.waiting[max(len(r.waiting)+1-maxWaitingAlerts, 0):], waitingAlert{to, text})
}

// leave ends a link. A guest cannot come back for edits that were being held, so they go to a
// rescue file. The host is told its path, and the guest only its name.
func (s *Server) leave(guest guestSession, link *client.Link) {
	for _, file := range link.Sessions() {
		status := file.Status()
		if !status.Holding && !status.Ended || status.Unsent == 0 {
			continue
		}
		path, err := file.Copy().Rescue()
		if err != nil {
			continue // Closing the link keeps the edits, and says so.
		}
		file.Discard()
		left := "left with edits on hold in " + safe.Line(cmp.Or(status.Path, status.File), wire.MaxPath)
		who := "you"
		if guest.id.anonymous() { // The next to come with the invite may be someone else.
			who = guest.name
		}
		s.returnAlerts.add(guest.id, fmt.Sprintf("%s %s; ask the host for the rescue file %s", who, left, filepath.Base(path)))
		s.host.Alert(fmt.Sprintf("%s %s; their text is in %s", guest.name, left, path))
	}
	if err := link.Close(); err != nil {
		s.host.Alert(guest.name + " left, and " + err.Error())
	}
}
