package wire

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/fxamacker/cbor/v2"

	"tted/internal/service/call"
)

// Limits on one message, in bytes.
const (
	maxSmall    = 4 << 10   // This bounds a frame from a guest, except on edits and presence.
	maxState    = 256 << 10 // This bounds a frame from the host, except on edits and presence.
	maxPresence = 1 << 20
	maxBatch    = 16 << 20

	// MaxEntry is above a batch's limit, as transformation splits runs.
	MaxEntry = 64 << 20
)

// caretsMessage is a Message that has only Carets.
type caretsMessage struct {
	Carets []Caret `cbor:"15,keyasint,omitempty"`
}

// appendFrame adds a message to out: its size as a uvarint, then its CBOR.
func appendFrame(out []byte, m Message) ([]byte, error) {
	if e := m.Entry; e != nil && e.Op != nil && e.Counter == 0 { // a message has one field set
		return appendEntry(out, e)
	}
	var body []byte
	var err error
	if m.Carets != nil { // These go to everyone too, and the library would look at every field.
		body, err = cbor.Marshal(caretsMessage{m.Carets})
	} else {
		body, err = cbor.Marshal(new(m))
	}
	return append(binary.AppendUvarint(out, uint64(len(body))), body...), err
}

func readFrame(in *bufio.Reader, limit int) (m Message, err error) {
	size, err := binary.ReadUvarint(in)
	if err != nil {
		return m, err
	}
	if size > uint64(limit) {
		return m, fmt.Errorf("a message of %d bytes is over the limit of %d", size, limit)
	}
	body, err := in.Peek(min(int(size), in.Size()))
	if err != nil {
		return m, err
	}
	if len(body) == int(size) {
		_, _ = in.Discard(len(body)) // cannot fail after Peek, and leaves body alone
	} else {
		// Memory follows what arrives, not what is claimed.
		long := bytes.NewBuffer(make([]byte, 0, min(size, maxState)+bytes.MinRead))
		if _, err := io.CopyN(long, in, int64(size)); err != nil {
			return m, err
		}
		body = long.Bytes()
	}
	if entry := parseEntry(body); entry != nil {
		return Message{Entry: entry, Size: len(body)}, nil
	}
	return parseMessage(body)
}

func parseMessage(body []byte) (Message, error) {
	m := Message{Size: len(body)}
	if err := call.Unmarshal(body, &m); err != nil {
		return Message{}, fmt.Errorf("malformed message: %w", err)
	}
	return m, nil
}
