// Package trash deletes files from a folder, keeps copies of them in tted's state folder, and
// restores them. It knows nothing of who may do so.
//
// Each deletion has a folder of its own. That holds record.json, which is written last,
// and the copies below files/. They are copies, so the two folders may be on different disks.
package trash

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// The bounds of one Trash. Past them, the oldest deletions are dropped.
const (
	MaxBytes   = 1 << 30
	MaxRecords = 10_000
	MaxAge     = 30 * 24 * time.Hour
)

const (
	version    = 1
	recordName = "record.json"
	// unfinishedAge is how long a deletion with no record is left alone, as another tted may be writing it.
	unfinishedAge = 24 * time.Hour
)

// Record describes one deletion.
type Record struct {
	ID      string    `json:"-"` // ID is the name of the deletion's folder.
	Version int       `json:"version"`
	By      string    `json:"by"`
	At      time.Time `json:"at"`
	// Private reports that some of it was hidden, so that only the owner may learn of it.
	Private bool `json:"private,omitempty"`
	// Items has what was named first. A folder comes before its contents.
	Items []Item `json:"items"`
}

// Item is a deleted file, link or folder.
type Item struct {
	Path string      `json:"path"`
	Mode fs.FileMode `json:"mode"`
	Size int64       `json:"size,omitempty"`
	Link string      `json:"link,omitempty"` // Link is where a symbolic link leads.
}

// Files counts the items that are not folders.
func (r Record) Files() (n int) {
	for _, item := range r.Items {
		if !item.Mode.IsDir() {
			n++
		}
	}
	return n
}

func (r Record) size() (bytes int64) {
	for _, item := range r.Items {
		bytes += item.Size
	}
	return bytes
}

// Trash is the deletions of one project. Any goroutine may call its methods.
type Trash struct {
	dir      string
	maxBytes int64

	mu    sync.Mutex
	cache map[string]Record // A record never changes, so each is read once.
}

// New returns the trash in a folder, which is made by the first deletion.
func New(dir string) *Trash { return &Trash{dir: dir, maxBytes: MaxBytes} }

// List returns the deletions, newest first. It passes over any that a newer tted has written.
func (t *Trash) List() []Record {
	t.mu.Lock()
	defer t.mu.Unlock()
	entries, _ := os.ReadDir(t.dir) // What can be read is of use.
	known := t.cache
	t.cache = map[string]Record{}
	var records []Record
	for _, entry := range entries {
		record, ok := known[entry.Name()]
		if !ok {
			record, ok = t.read(entry.Name())
		}
		if ok {
			t.cache[record.ID] = record
			records = append(records, record)
		}
	}
	slices.SortFunc(records, func(a, b Record) int { return cmp.Or(b.At.Compare(a.At), cmp.Compare(b.ID, a.ID)) })
	return records
}

func (t *Trash) read(id string) (record Record, ok bool) {
	data, err := os.ReadFile(filepath.Join(t.dir, id, recordName))
	if err != nil || json.Unmarshal(data, &record) != nil {
		return record, false
	}
	record.ID = id
	escapes := slices.ContainsFunc(record.Items, func(item Item) bool { return !filepath.IsLocal(item.Path) })
	return record, record.Version == version && len(record.Items) > 0 && !escapes
}

// Prune drops what is past the bounds, and what a kill has left unfinished.
func (t *Trash) Prune() {
	var bytes int64
	for i, record := range t.List() {
		bytes += record.size()
		if i >= MaxRecords || bytes > t.maxBytes || time.Since(record.At) > MaxAge {
			t.drop(record.ID)
		}
	}
	entries, _ := os.ReadDir(t.dir)
	for _, entry := range entries {
		if t.isUnfinished(entry) {
			t.drop(entry.Name())
		}
	}
}

func (t *Trash) isUnfinished(entry fs.DirEntry) bool {
	t.mu.Lock()
	_, finished := t.cache[entry.Name()]
	t.mu.Unlock()
	if finished {
		return false
	}
	_, missing := os.Lstat(filepath.Join(t.dir, entry.Name(), recordName))
	info, err := entry.Info()
	return errors.Is(missing, fs.ErrNotExist) && err == nil && time.Since(info.ModTime()) > unfinishedAge
}

// drop removes the record first, so that a kill cannot leave one whose copies are gone.
func (t *Trash) drop(id string) {
	_ = os.Remove(filepath.Join(t.dir, id, recordName))
	_ = os.RemoveAll(filepath.Join(t.dir, id))
}

func (t *Trash) copyPath(id string, item Item) string {
	return filepath.Join(t.dir, id, "files", filepath.FromSlash(item.Path))
}
