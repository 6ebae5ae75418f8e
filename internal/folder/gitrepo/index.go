package gitrepo

import (
	"bufio"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/folder/ignore"
	"tted/internal/textfile"
)

// Index is the paths that a repository tracks, sorted. They are in lower case if it folds.
type Index []string

// Has reports whether a file or a submodule is tracked.
func (x Index) Has(path string) bool {
	_, found := slices.BinarySearch(x, path)
	return found
}

// HasBelow reports whether anything in a folder is.
func (x Index) HasBelow(dir string) bool {
	dir += "/"
	at, _ := slices.BinarySearch(x, dir)
	return at < len(x) && strings.HasPrefix(x[at], dir)
}

// IndexFile returns where the index is.
func (r Repo) IndexFile() string { return filepath.Join(r.Dir, "index") }

// ReadIndex reads versions 2 to 4 of gitformat-index(5), whole or split. An index
// that is missing or damaged tracks nothing.
func ReadIndex(r Repo, s Settings) Index {
	paths, link := readIndex(r.IndexFile(), s.HashSize)
	if len(link) >= s.HashSize {
		shared, _ := readIndex(filepath.Join(r.Dir, "sharedindex."+hex.EncodeToString(link[:s.HashSize])), s.HashSize)
		clearMarked(shared, link[s.HashSize:])
		// An entry that replaces a shared one has no name, or the same one.
		paths = slices.DeleteFunc(append(paths, shared...), func(path string) bool { return path == "" })
	}
	for i := 0; s.Fold && i < len(paths); i++ {
		paths[i] = ignore.Lower(paths[i])
	}
	slices.Sort(paths)
	return paths
}

var errDamaged = errors.New("damaged index")

// indexReader keeps its first error, and reads zeros after it.
type indexReader struct {
	*bufio.Reader
	err     error
	scratch [80]byte
}

func (r *indexReader) take(n int) []byte {
	clear(r.scratch[:n])
	if r.err == nil {
		_, r.err = io.ReadFull(r, r.scratch[:n])
	}
	return r.scratch[:n]
}

func (r *indexReader) number() uint32 { return binary.BigEndian.Uint32(r.take(4)) }

// entry returns the next entry's path, in the place of the last one's.
func (r *indexReader) entry(path []byte, version uint32, hashSize int) []byte {
	const statSize, extendedFlag = 40, 0x40
	size := statSize + hashSize + 2
	if r.take(size)[size-2]&extendedFlag != 0 {
		size += len(r.take(2))
	}
	drop := len(path)
	if version == 4 {
		b := r.take(1)[0]
		for drop = int(b & 0x7F); b >= 0x80 && drop <= len(path); {
			b = r.take(1)[0]
			drop = (drop+1)<<7 | int(b&0x7F)
		}
		// Each block of an offset table starts by dropping the whole path.
		drop = min(drop, len(path))
	}
	name, err := r.ReadSlice(0)
	if err != nil || len(path)-drop+len(name) > r.Size() {
		r.err = errDamaged
		return nil
	}
	path = append(path[:len(path)-drop], name[:len(name)-1]...)
	if version < 4 {
		r.take(-(size + len(name)) & 7)
	}
	return path
}

// readIndex returns a file's paths, and its "link" extension.
func readIndex(file string, hashSize int) (paths []string, link []byte) {
	if !textfile.StampOf(file).Regular() {
		return nil, nil
	}
	f, err := os.Open(file)
	if err != nil {
		return nil, nil
	}
	defer f.Close()
	r := indexReader{Reader: bufio.NewReaderSize(f, 64<<10)}
	signature := string(r.take(4))
	version, count := r.number(), r.number()
	if signature != "DIRC" || version < 2 || version > 4 {
		return nil, nil
	}
	var path []byte
	for ; count > 0; count-- {
		if path = r.entry(path, version, hashSize); r.err != nil {
			return nil, nil
		}
		paths = append(paths, string(path))
	}
	for r.err == nil {
		name := string(r.take(4))
		size := int64(r.number())
		if name == "link" {
			link, _ = io.ReadAll(io.LimitReader(r, size))
			break
		}
		if _, err := io.CopyN(io.Discard, r, size); err != nil { // that was the checksum
			break
		}
	}
	return paths, link
}

// clearMarked empties the paths whose bits are set in an EWAH bitmap. After two
// counts, that is words that each give a run of equal words, and a number of
// literal ones to follow.
func clearMarked(paths []string, bitmap []byte) {
	if len(bitmap) < 8 {
		return
	}
	words := bitmap[8:]
	words = words[:min(uint64(len(words)&^7), 8*uint64(binary.BigEndian.Uint32(bitmap[4:])))]
	literals := uint64(0)
	for chunk := range slices.Chunk(words, 8) {
		word := binary.BigEndian.Uint64(chunk)
		span := min(64, len(paths))
		if literals > 0 {
			literals--
			for i := range span {
				if word>>i&1 != 0 {
					paths[i] = ""
				}
			}
		} else {
			span, literals = int(min(64*(word>>1&0xFFFFFFFF), uint64(len(paths)))), word>>33
			if word&1 != 0 {
				clear(paths[:span])
			}
		}
		paths = paths[span:]
	}
}
