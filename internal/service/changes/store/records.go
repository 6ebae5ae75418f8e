package store

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/fxamacker/cbor/v2"
)

// maxRecord is the most bytes that one file's record may take.
const maxRecord = 8 << 20

// entry is what a record's file holds.
type entry[Record any] struct {
	Path   string `cbor:"1,keyasint"`
	Record Record `cbor:"2,keyasint"`
}

type recordInfo struct {
	size    int64
	written time.Time
}

func recordName(path string) string {
	return filepath.Join(recordsName, fmt.Sprintf("%.16x", sha256.Sum256([]byte(path))))
}

func (s *Store[Record]) loadRecords() {
	for _, file := range s.files.list(recordsName) {
		if info, err := file.Info(); err == nil {
			s.records[filepath.Join(recordsName, file.Name())] = recordInfo{info.Size(), info.ModTime()}
			s.size += info.Size()
		}
	}
}

// Get returns a file's record. If there is none, or it is damaged, Get returns the zero value and false.
func (s *Store[Record]) Get(path string) (record Record, ok bool) {
	s.lock()
	defer s.mu.Unlock()
	var e entry[Record]
	if !unseal(s.files.read(recordName(path)), &e) || e.Path != path {
		return record, false
	}
	return e.Record, true
}

// Put replaces a file's record.
func (s *Store[Record]) Put(path string, record Record) error {
	data := seal(entry[Record]{path, record})
	s.lock()
	defer s.mu.Unlock()
	if len(data) > maxRecord {
		return fmt.Errorf("cannot store who changed %s, as that takes over %d MiB", filepath.Base(path), maxRecord>>20)
	}
	return s.put(recordName(path), data)
}

func (s *Store[Record]) put(name string, data []byte) error {
	size := int64(len(data))
	s.size += size - s.records[name].size
	s.records[name] = recordInfo{size, time.Now()}
	if len(s.records) > s.limits.records || s.size > s.limits.bytes {
		s.dropOldest(name)
	}
	return s.write(name, data)
}

// dropOldest frees a tenth of the store, so that few writes have to sort it.
func (s *Store[Record]) dropOldest(keep string) {
	byAge := func(a, b string) int { return s.records[a].written.Compare(s.records[b].written) }
	for _, name := range slices.SortedFunc(maps.Keys(s.records), byAge) {
		if len(s.records) <= s.limits.records*9/10 && s.size <= s.limits.bytes*9/10 {
			return
		}
		if name != keep {
			s.drop(name)
		}
	}
}

// Drop removes a file's record, if it has one.
func (s *Store[Record]) Drop(path string) {
	s.lock()
	defer s.mu.Unlock()
	s.drop(recordName(path))
}

func (s *Store[Record]) drop(name string) {
	s.size -= s.records[name].size
	delete(s.records, name)
	s.files.remove(name)
}

// Move gives a file's record to another path, in place of any record there. If the file has
// no record, nothing changes.
func (s *Store[Record]) Move(from, to string) error {
	s.lock()
	defer s.mu.Unlock()
	var e entry[cbor.RawMessage]
	if from == to || !unseal(s.files.read(recordName(from)), &e) {
		return nil
	}
	e.Path = to
	err := s.put(recordName(to), seal(e))
	s.drop(recordName(from))
	return err
}

// Paths returns the sorted paths that have a record. It reads every record.
func (s *Store[Record]) Paths() (paths []string) {
	s.lock()
	defer s.mu.Unlock()
	for name := range s.records {
		var e entry[cbor.RawMessage]
		if unseal(s.files.read(name), &e) {
			paths = append(paths, e.Path)
		}
	}
	slices.Sort(paths)
	return paths
}
