package wire

import (
	"encoding/binary"
	"math"

	"tted/ttf"
)

// An entry goes to everyone for every key, and the library's reflection was a
// seventh of that work. So its usual shape, {2: {1: Seq, 3: Op}}, is written and read
// here, as the same bytes. Any other message or spelling is the library's.
const (
	entryOpening = "\xa1\x02\xa2\x01"
	opKey        = 3

	majorUint  = 0 << 5
	majorBytes = 2 << 5
)

// EncodedEntry returns someone else's entry, which is encoded once however many links
// it is sent on. It must not be changed.
func EncodedEntry(seq uint64, op ttf.Op) *Entry {
	e := &Entry{Seq: seq, Op: &op}
	frame, _ := appendEntry(nil, e) // An operation can always be encoded.
	e.frame = string(frame)
	return e
}

// appendEntry adds the frame of someone else's entry to out.
func appendEntry(out []byte, e *Entry) ([]byte, error) {
	if e.frame != "" {
		return append(out, e.frame...), nil
	}
	op, err := e.Op.MarshalBinary()
	head := appendHead(append(make([]byte, 0, 32), entryOpening...), majorUint, e.Seq)
	head = appendHead(append(head, opKey), majorBytes, uint64(len(op)))
	out = binary.AppendUvarint(out, uint64(len(head)+len(op)))
	return append(append(out, head...), op...), err
}

// parseEntry returns nil for a body that appendEntry would not have written.
func parseEntry(body []byte) *Entry {
	if len(body) < len(entryOpening) || string(body[:len(entryOpening)]) != entryOpening {
		return nil
	}
	seq, rest := cutHead(body[len(entryOpening):], majorUint)
	if len(rest) == 0 || rest[0] != opKey {
		return nil
	}
	size, rest := cutHead(rest[1:], majorBytes)
	both := new(struct { // The two share one allocation.
		entry Entry
		op    ttf.Op
	})
	if len(rest) == 0 || size != uint64(len(rest)) || both.op.UnmarshalBinary(rest) != nil {
		return nil
	}
	both.entry = Entry{Seq: seq, Op: &both.op}
	return &both.entry
}

// appendHead adds a CBOR head (RFC 8949, section 3) in its shortest form.
func appendHead(out []byte, major byte, n uint64) []byte {
	switch {
	case n < 24:
		return append(out, major|byte(n))
	case n <= math.MaxUint8:
		return append(out, major|24, byte(n))
	case n <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(out, major|25), uint16(n))
	case n <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(out, major|26), uint32(n))
	}
	return binary.BigEndian.AppendUint64(append(out, major|27), n)
}

// cutHead reads a head of a major type. The rest is empty if there is none.
func cutHead(data []byte, major byte) (n uint64, rest []byte) {
	if len(data) == 0 || data[0]-major > 27 {
		return 0, nil
	}
	info, data := data[0]-major, data[1:]
	if info < 24 {
		return uint64(info), data
	}
	size := 1 << (info - 24)
	if len(data) < size {
		return 0, nil
	}
	for _, b := range data[:size] {
		n = n<<8 | uint64(b)
	}
	return n, data[size:]
}
