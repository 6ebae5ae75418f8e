package store

import (
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fxamacker/cbor/v2"

	"tted/internal/disk/folderid"
	"tted/internal/disk/home"
)

const (
	version = 1

	rootName    = "authors"
	headerName  = "project.json"
	recordsName = "files"
	peopleName  = "people"
)

// header says which version a store has, and where its project is.
type header struct {
	Version int           `json:"version"`
	Dir     []byte        `json:"dir"` // A path need not be UTF-8, which a JSON string must be.
	Mark    folderid.Mark `json:"mark,omitempty"`
	// LastID keeps an ID from being used again if its person's file is lost.
	LastID ID `json:"last_id,omitempty"`
}

func (h header) encode() []byte {
	data, err := json.Marshal(h)
	if err != nil {
		panic(err) // Every value of this type can be encoded.
	}
	return append(data, '\n')
}

// readHeader gives the version even if a newer tted has changed the types of the other fields.
func readHeader(dir string) (h header, ok bool) {
	data, err := os.ReadFile(filepath.Join(dir, headerName))
	if err == nil {
		err = json.Unmarshal(data, &h)
	}
	return h, err == nil && h.Version == version
}

// seal encodes a value as the version, its CBOR, and a checksum of both.
func seal(value any) []byte {
	body, err := cbor.Marshal(value)
	if err != nil {
		panic(err) // The store is given only types that can be encoded.
	}
	data := append([]byte{version}, body...)
	return binary.BigEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

var decoder = sync.OnceValue(func() cbor.DecMode {
	mode, err := cbor.DecOptions{MaxArrayElements: maxRecord, MaxMapPairs: maxRecord, UTF8: cbor.UTF8DecodeInvalid}.DecMode()
	if err != nil {
		panic(err) // The options are constants.
	}
	return mode
})

// unseal decodes what seal made. It reports false if the data is missing or damaged.
func unseal(data []byte, value any) bool {
	end := len(data) - crc32.Size
	if end < 1 || data[0] != version || binary.BigEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return false
	}
	return decoder().Unmarshal(data[1:end], value) == nil
}

// files is a store's folder, together with what has yet to be written there.
type files struct {
	dir       string // It is empty if the store is only in memory.
	readOnly  bool
	hasHeader bool              // The header on the disk is up to date.
	pending   map[string][]byte // The key is a path within dir.
}

func (f *files) writable() bool { return f.dir != "" && !f.readOnly }

// read returns nil for a file that cannot be read.
func (f *files) read(name string) []byte {
	if data, ok := f.pending[name]; ok || f.dir == "" {
		return data
	}
	data, _ := os.ReadFile(filepath.Join(f.dir, name))
	return data
}

// flush stops at the first failure, so a full disk costs one try for each write.
func (f *files) flush() error {
	for name, data := range f.pending {
		if err := home.WriteNew(filepath.Join(f.dir, name), data); err != nil {
			return err
		}
		delete(f.pending, name)
	}
	return nil
}

func (f *files) remove(name string) {
	delete(f.pending, name)
	if f.writable() {
		_ = os.Remove(filepath.Join(f.dir, name))
	}
}

// list returns the files of one of the store's folders, without those that are being written.
// It removes any that a kill left half written.
func (f *files) list(folder string) []fs.DirEntry {
	if f.dir == "" {
		return nil
	}
	entries, _ := os.ReadDir(filepath.Join(f.dir, folder))
	return slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		if !strings.HasPrefix(e.Name(), ".") {
			return false
		}
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > time.Hour {
			f.remove(filepath.Join(folder, e.Name()))
		}
		return true
	})
}
