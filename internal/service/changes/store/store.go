// Package store owns what a host keeps between runs about who changed what: one record for each
// changed file, and the people whom the records name. It holds no text of any file.
//
// A project's store is a private folder below "authors" in the state folder. It has a header,
// a file for each record and a file for each person. Each is replaced whole and has a checksum,
// so damage costs only the record or the person that it hits.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"sync"
	"time"

	"tted/internal/disk/folderid"
	"tted/internal/disk/home"
)

// Project says whose store is meant.
type Project struct {
	// ID is the same in every run, and is fit to be a file's name. If it is empty, nothing is written.
	ID string
	// Dir is the absolute path of the folder that the records' paths start from.
	Dir string
	// Whole reports that the project is all of Dir. Its store then follows a rename of that folder.
	Whole bool
}

// Store is one project's records and people. Record is a type that CBOR can encode. Any goroutine
// may call the methods. They use the disk, but never wait for it to be flushed.
//
// What cannot be written stays in memory, and a later write tries again. So an error from a
// method is only news for the owner: the store goes on working.
type Store[Record any] struct {
	mu      sync.Mutex
	project Project
	files   files
	limits  limits
	loaded  bool
	unused  error // This is why a store on the disk is left alone.

	records map[string]recordInfo // The key is the name of the record's file.
	size    int64                 // This is the sum of the records' sizes.
	people  map[ID]Person
	lastID  ID
}

// limits bounds a store. Past one, what was written longest ago goes.
type limits struct {
	records, people int
	bytes           int64
}

var defaultLimits = limits{records: 20_000, people: 1_000, bytes: 64 << 20}

// Open returns a project's store. It reads nothing until the store is first used.
func Open[Record any](dirs home.Dirs, project Project) *Store[Record] {
	s := &Store[Record]{project: project, limits: defaultLimits, records: map[string]recordInfo{}, people: map[ID]Person{}}
	s.files.pending = map[string][]byte{}
	if project.ID != "" {
		s.files.dir = dirs.State(rootName, project.ID)
	}
	return s
}

// lock takes the mutex, and loads the store if this is its first use.
func (s *Store[Record]) lock() {
	s.mu.Lock()
	if s.loaded {
		return
	}
	s.loaded = true
	if s.files.dir == "" {
		return
	}
	if _, err := os.Lstat(s.files.dir); errors.Is(err, fs.ErrNotExist) && s.project.Whole && !s.files.readOnly {
		adoptRenamed(s.files.dir, s.project.Dir)
	}
	h, _ := readHeader(s.files.dir)
	if h.Version > version {
		s.unused = fmt.Errorf("%s is from a newer tted, so it is left alone and authors are kept only for this run", s.files.dir)
		s.files.dir = ""
		return
	}
	s.lastID = min(h.LastID, math.MaxInt32/2)
	s.loadRecords()
	s.loadPeople()
}

// Err returns why the store on the disk is not used, or nil.
func (s *Store[Record]) Err() error {
	s.lock()
	defer s.mu.Unlock()
	return s.unused
}

// write stores one file, and with it whatever could not be written before.
func (s *Store[Record]) write(name string, data []byte) error {
	s.files.pending[name] = data
	return s.flush()
}

func (s *Store[Record]) flush() error {
	if !s.files.writable() || len(s.files.pending) == 0 {
		return nil
	}
	err := s.writeHeader()
	if err == nil {
		err = s.files.flush()
	}
	if err != nil {
		return fmt.Errorf("cannot store who changed what: %w", err)
	}
	return nil
}

// writeHeader writes the header once in a run, for each new person, and if another tted has removed the store.
func (s *Store[Record]) writeHeader() error {
	path := filepath.Join(s.files.dir, headerName)
	_, missing := os.Lstat(path)
	if missing == nil && s.files.hasHeader {
		return nil
	}
	if missing != nil {
		for _, p := range s.people {
			s.files.pending[personName(p.ID)] = seal(p)
		}
	}
	h := header{Version: version, Dir: []byte(s.project.Dir), LastID: s.lastID}
	if s.project.Whole {
		h.Mark = folderid.Of(s.project.Dir)
	}
	err := home.WriteNew(path, h.encode())
	s.files.hasHeader = err == nil
	return err
}

// Close tries once more to write what is only in memory. It removes the store if that has nothing
// worth keeping, and the stores of projects that are long gone.
func (s *Store[Record]) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.loaded || !s.files.writable() {
		return nil
	}
	dir := s.files.dir
	err := s.flush()
	s.loadPeople()
	if len(s.files.list(recordsName)) == 0 && !s.hasGuests() {
		_ = os.RemoveAll(dir)
		err = nil
	}
	now := time.Now()
	_ = os.Chtimes(filepath.Join(dir, headerName), now, now)
	sweep(filepath.Dir(dir), now)
	s.files.readOnly = true
	return err
}
