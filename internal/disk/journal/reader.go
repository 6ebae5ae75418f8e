package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/fxamacker/cbor/v2"

	"tted/buffer"
	"tted/internal/disk/textfile"
)

// ErrVersion means that a later tted wrote the journal.
var ErrVersion = errors.New("the journal is in a newer format")

// Record is one record, or one document.
type Record struct {
	Kind    Kind
	payload []byte
	reader  *reader
}

// Decode reads the value of a record written by Append.
func (r Record) Decode(value any) error { return decoder().Unmarshal(r.payload, value) }

// decoder lets strings hold a text's raw bytes and tagged breaks.
var decoder = sync.OnceValue(func() cbor.DecMode {
	mode, err := cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid}.DecMode()
	if err != nil {
		panic(err) // The options are constants, so this cannot happen.
	}
	return mode
})

// Use decodes a record's value and passes it on.
func Use[T any](r Record, use func(T) error) error {
	var value T
	if err := r.Decode(&value); err != nil {
		return err
	}
	return use(value)
}

// Doc reads a document written by AppendDoc.
func (r Record) Doc() (*buffer.Buffer, error) {
	var parts []io.Reader
	start := r.reader.offset() - len(r.payload)
	for part := r; len(part.payload) > 0; {
		parts = append(parts, bytes.NewReader(part.payload))
		var err error
		part, err = r.reader.next()
		if err != nil || part.Kind != r.Kind {
			return nil, errors.Join(errors.New("a document is cut short"), err)
		}
	}
	return buffer.Decode(&docReader{io.MultiReader(parts...), r.reader, start}, textfile.MaxSize)
}

// docReader reports how far through its journal the decoding of a document is.
type docReader struct {
	parts   io.Reader
	journal *reader
	offset  int
}

func (d *docReader) Read(p []byte) (int, error) {
	n, err := d.parts.Read(p)
	d.offset += n
	d.journal.progress(d.offset, d.journal.size)
	return n, err
}

// Replay passes each record of a journal to take. A torn tail, which a crash in
// the middle of a write leaves, is dropped. Any other damage is an error.
func Replay(path string, take func(Record) error) error {
	return ReplayWithProgress(path, take, func(int, int) {})
}

// ReplayWithProgress is Replay, and often tells progress how many of the journal's bytes are done.
func ReplayWithProgress(path string, take func(Record) error, progress func(done, total int)) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return replay(data, take, progress)
}

// DecodeFirst reads the value of a journal's first record, and nothing after it.
func DecodeFirst(path string, value any) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	head := make([]byte, len(firstLine)+headerSize)
	if _, err := io.ReadFull(file, head); err != nil {
		return err
	}
	header, ok := bytes.CutPrefix(head, []byte(firstLine))
	if !ok || !startsRecord(header) {
		return errStart
	}
	payload, err := io.ReadAll(io.LimitReader(file, int64(binary.LittleEndian.Uint32(header[1:]))))
	if err != nil {
		return err
	}
	record, err := (&reader{rest: append(header, payload...)}).next()
	if err != nil {
		return err
	}
	return record.Decode(value)
}

var errStart = errors.New("it does not start as a journal does")

func replay(data []byte, take func(Record) error, progress func(done, total int)) error {
	rest, ok := bytes.CutPrefix(data, []byte(firstLine))
	if !ok {
		var version int
		if _, err := fmt.Sscanf(string(data[:min(len(data), 32)]), magic+"%d\n", &version); err == nil && version > 1 {
			return ErrVersion
		}
		return errStart
	}
	r := &reader{rest: rest, size: len(data), progress: progress}
	for {
		at := r.offset()
		progress(at, r.size)
		record, err := r.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = take(record)
		}
		if err != nil {
			return fmt.Errorf("at byte %d: %w", at, err)
		}
	}
}

type reader struct {
	rest     []byte
	size     int // This is the size of the whole journal.
	progress func(done, total int)
}

func (r *reader) offset() int { return r.size - len(r.rest) }

func startsRecord(data []byte) bool {
	return len(data) >= headerSize && sum(data[:9]) == binary.LittleEndian.Uint32(data[9:])
}

var errChecksum = errors.New("a checksum is wrong")

func (r *reader) next() (Record, error) {
	if !startsRecord(r.rest) {
		for i := range r.rest {
			// It is damage, not a torn tail, if a record follows or the payload is complete.
			if startsRecord(r.rest[i:]) || i == headerSize && (sum(r.rest[i:]) == binary.LittleEndian.Uint32(r.rest[5:])) {
				return Record{}, errChecksum
			}
		}
		return Record{}, io.EOF
	}
	end := headerSize + int(binary.LittleEndian.Uint32(r.rest[1:]))
	if end > len(r.rest) {
		return Record{}, io.EOF
	}
	record := Record{Kind(r.rest[0]), r.rest[headerSize:end], r}
	if sum(record.payload) != binary.LittleEndian.Uint32(r.rest[5:]) {
		if len(bytes.TrimRight(r.rest, "\x00")) < end-1 {
			return Record{}, io.EOF // A power cut left these blocks unwritten.
		}
		return Record{}, errChecksum
	}
	r.rest = r.rest[end:]
	return record, nil
}

// SetAside renames a journal that cannot be used, and returns its new name.
func SetAside(path string) (string, error) {
	aside := path + time.Now().Format(".damaged-20060102-150405.000")
	return aside, os.Rename(path, aside)
}
