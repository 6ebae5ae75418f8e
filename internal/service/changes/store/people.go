package store

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"tted/internal/disk/home"
	"tted/internal/text/trailer"
	"tted/ttf"
)

// ID stands for a person in the records. It starts at 1, as 0 is the disk, and is never used again.
// A record may name an ID that the store has lost.
type ID = uint32

// A person keeps only this many of their latest sites and notices.
const (
	maxSites   = 64
	maxNotices = 16
)

// Identity tells one person from another.
type Identity struct {
	Name string `cbor:"1,keyasint"`
	// Key is a fingerprint of their key, or empty if they have none.
	Key string `cbor:"2,keyasint,omitempty"`
	// Owner reports that they are the user who runs the host.
	Owner bool `cbor:"3,keyasint,omitempty"`
}

// Person is what is kept about someone. Times are in nanoseconds since 1970, and 0 means never.
type Person struct {
	Identity
	ID      ID     `cbor:"4,keyasint"`
	Color   int    `cbor:"5,keyasint,omitempty"`
	Address string `cbor:"6,keyasint,omitempty"`
	Joined  int64  `cbor:"7,keyasint,omitempty"` // Identify sets it, the first time.
	Looked  int64  `cbor:"8,keyasint,omitempty"` // This is when they last looked at the changes.
	Left    int64  `cbor:"9,keyasint,omitempty"`
	// Sites are those that they have had, the latest last. A journal names only the site of an edit.
	Sites []ttf.Site `cbor:"10,keyasint,omitempty"`
	// Notices wait for them to come back.
	Notices []string `cbor:"11,keyasint,omitempty"`
}

func (p Person) clone() Person {
	p.Sites = slices.Clone(p.Sites)
	p.Notices = slices.Clone(p.Notices)
	return p
}

func (p Person) lastActive() int64 { return max(p.Joined, p.Looked, p.Left) }

func personName(id ID) string {
	return filepath.Join(peopleName, strconv.FormatUint(uint64(id), 10))
}

// loadPeople takes in the people on the disk, whom another tted may have added to. A damaged
// file still holds on to its ID, so that nobody else is credited with that person's lines.
func (s *Store[Record]) loadPeople() {
	for _, file := range s.files.list(peopleName) {
		number, err := strconv.ParseUint(file.Name(), 10, 31)
		if err != nil {
			continue
		}
		s.lastID = max(s.lastID, ID(number))
		if _, known := s.people[ID(number)]; !known {
			s.loadPerson(ID(number))
		}
	}
}

func (s *Store[Record]) loadPerson(id ID) {
	var p Person
	if unseal(s.files.read(personName(id)), &p) && p.ID == id {
		s.people[id] = p
	}
}

func (s *Store[Record]) hasGuests() bool {
	for _, p := range s.people {
		if !p.Owner {
			return true
		}
	}
	return false
}

func (s *Store[Record]) find(match func(Person) bool) (Person, bool) {
	for _, p := range s.people {
		if match(p) {
			return p.clone(), true
		}
	}
	return Person{}, false
}

// Identify returns the person who has an identity, and adds them if they are new. It returns
// them even with an error.
func (s *Store[Record]) Identify(who Identity) (Person, error) {
	s.lock()
	defer s.mu.Unlock()
	matches := func(p Person) bool { return p.Identity == who }
	person, found := s.find(matches)
	if found {
		return person, nil
	}
	add := func() error {
		s.loadPeople()
		person, found = s.find(matches)
		if found {
			return nil
		}
		s.lastID++
		s.files.hasHeader = false
		person = Person{Identity: who, ID: s.lastID, Joined: time.Now().UnixNano()}
		s.makeRoomForPerson()
		s.people[person.ID] = person
		return s.write(personName(person.ID), seal(person))
	}
	var err error
	if s.files.writable() { // The lock keeps two tteds from giving out one ID.
		err = home.WithLock(filepath.Join(s.files.dir, peopleName), add)
	}
	if person.ID == 0 {
		err = add()
	}
	return person, err
}

// makeRoomForPerson forgets the guest who has been away longest, if the store is full.
func (s *Store[Record]) makeRoomForPerson() {
	if len(s.people) < s.limits.people {
		return
	}
	var oldest Person
	for _, p := range s.people {
		if !p.Owner && (oldest.ID == 0 || p.lastActive() < oldest.lastActive()) {
			oldest = p
		}
	}
	delete(s.people, oldest.ID)
	s.files.remove(personName(oldest.ID))
}

// Person returns whom an ID stands for.
func (s *Store[Record]) Person(id ID) (Person, bool) {
	s.lock()
	defer s.mu.Unlock()
	if _, known := s.people[id]; !known && id > s.lastID {
		s.loadPeople()
	}
	p, ok := s.people[id]
	return p.clone(), ok
}

// People returns everyone, in the order of their IDs.
func (s *Store[Record]) People() []Person {
	s.lock()
	defer s.mu.Unlock()
	people := slices.SortedFunc(maps.Values(s.people), func(a, b Person) int { return cmp.Compare(a.ID, b.ID) })
	for i, p := range people {
		people[i] = p.clone()
	}
	return people
}

// BySite returns the person who last had a site.
func (s *Store[Record]) BySite(site ttf.Site) (Person, bool) {
	s.lock()
	defer s.mu.Unlock()
	return s.find(func(p Person) bool { return slices.Contains(p.Sites, site) })
}

// Update changes what is kept about a person, but for their ID. The function must not call the
// store. A site that it adds is taken from whoever had it before. If it sets an address that is
// not valid, nothing changes. An unknown ID does nothing.
func (s *Store[Record]) Update(id ID, change func(*Person)) error {
	s.lock()
	defer s.mu.Unlock()
	s.loadPerson(id)
	was, ok := s.people[id]
	if !ok {
		return nil
	}
	p := was.clone()
	change(&p)
	if err := trailer.CheckAddress(p.Address); err != nil {
		return err
	}
	p.ID = id
	p.Sites = p.Sites[max(len(p.Sites)-maxSites, 0):]
	p.Notices = p.Notices[max(len(p.Notices)-maxNotices, 0):]
	data := seal(p)
	if bytes.Equal(data, seal(was)) {
		return nil
	}
	s.people[id] = p
	if !slices.Equal(p.Sites, was.Sites) {
		s.takeSites(p)
	}
	return s.write(personName(id), data)
}

func (s *Store[Record]) takeSites(taker Person) {
	taken := func(site ttf.Site) bool { return slices.Contains(taker.Sites, site) }
	for id, p := range s.people {
		if id != taker.ID && slices.ContainsFunc(p.Sites, taken) {
			p.Sites = slices.DeleteFunc(p.Sites, taken)
			s.people[id] = p
			s.files.pending[personName(id)] = seal(p)
		}
	}
}
