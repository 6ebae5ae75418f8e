// Package journal owns the file format that outlives a crash: a versioned
// series of checksummed records. What the records mean is up to their writer.
//
//	"tted journal 1\n"
//	then for each record, with numbers little-endian and sums in CRC-32C:
//	kind (1 byte), size (4), sum of the payload (4), sum of those 9 bytes (4), payload
//
// A payload is CBOR, or part of an encoded document. A document is a series of
// records of one kind, the last of them empty.
package journal

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"

	"github.com/fxamacker/cbor/v2"

	"tted/buffer"
	"tted/internal/disk/textfile"
)

const (
	magic      = "tted journal "
	firstLine  = magic + "1\n"
	headerSize = 13
)

// Kind says what a record holds.
type Kind byte

func sum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

// Writer makes a journal. Its first error sticks, and Flush returns it.
type Writer struct {
	// OnProgress, if set, is given the Size after each part of a document.
	OnProgress func(size int)

	path string
	file *os.File
	out  *bufio.Writer
	size int
	err  error
}

// Create starts a journal, which replaces the one at path on Commit.
// The caller must be the only writer of that path.
func Create(path string) (*Writer, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	_ = os.Remove(path + ".new") // A kill may have left it.
	file, err := os.OpenFile(path+".new", os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	w := &Writer{path: path, file: file, out: bufio.NewWriterSize(file, 1<<14)}
	w.size, w.err = w.out.WriteString(firstLine)
	return w, nil
}

func (w *Writer) record(kind Kind, payload []byte) {
	head := append(make([]byte, 0, headerSize), byte(kind))
	head = binary.LittleEndian.AppendUint32(head, uint32(len(payload)))
	head = binary.LittleEndian.AppendUint32(head, sum(payload))
	_, _ = w.out.Write(binary.LittleEndian.AppendUint32(head, sum(head))) // The buffered writer keeps the error for Flush.
	_, _ = w.out.Write(payload)
	w.size += headerSize + len(payload)
}

// Append adds a record.
func (w *Writer) Append(kind Kind, value any) {
	payload, err := cbor.Marshal(value)
	w.err = cmp.Or(w.err, err)
	if w.err == nil {
		w.record(kind, payload)
	}
}

type docWriter struct {
	*Writer
	kind Kind
}

func (d docWriter) Write(p []byte) (int, error) {
	d.record(d.kind, p)
	if d.OnProgress != nil {
		d.OnProgress(d.size)
	}
	return len(p), nil
}

// AppendDoc adds a whole document.
func (w *Writer) AppendDoc(kind Kind, doc *buffer.Buffer) {
	w.err = cmp.Or(w.err, doc.Encode(docWriter{w, kind}))
	w.record(kind, nil)
}

// Flush hands the records to the system, where they survive a kill.
func (w *Writer) Flush() error { return cmp.Or(w.err, w.out.Flush()) }

// Sync makes what was flushed survive a power cut. Unlike the other methods it
// may run beside them.
func (w *Writer) Sync() error {
	err := w.file.Sync()
	textfile.SyncDir(filepath.Dir(w.path))
	return err
}

// Commit flushes the journal and puts it in place, still open for more.
func (w *Writer) Commit() error {
	if err := w.Flush(); err != nil {
		return err
	}
	// Windows does not rename a file that is open.
	if err := cmp.Or(w.file.Close(), textfile.RenameOver(w.file.Name(), w.path)); err != nil {
		return err
	}
	file, err := os.OpenFile(w.path, os.O_WRONLY|os.O_APPEND, 0)
	if err == nil {
		w.file = file
		w.out.Reset(file)
	}
	return err
}

// Size returns the bytes written.
func (w *Writer) Size() int { return w.size }

// Outgrown reports whether it is time to start afresh, given the Size after the
// opening snapshot. Rewriting then costs a constant factor of what is appended.
func (w *Writer) Outgrown(opening int) bool { return w.size > 2*opening+1<<20 }

// Close ends the writing. A journal that was never committed is removed.
func (w *Writer) Close() {
	_ = w.file.Close()
	if w.file.Name() != w.path {
		_ = os.Remove(w.file.Name())
	}
}
