package ttf

import (
	"encoding/binary"
	"errors"
	"math"
)

// Limits on a decoded operation, low enough that no sum of them overflows.
const (
	maxPos   = 1 << 48
	maxDepth = 1 << 24
	maxRuns  = 1 << 22
)

var errMalformed = errors.New("malformed operation")

// MarshalBinary encodes o as varints: the site, then for each run its distance
// from the run before, Len*2+New, Depth (signed), and the text's size and bytes.
func (o Op) MarshalBinary() ([]byte, error) {
	out := binary.AppendUvarint(make([]byte, 0, 16+o.Size()-(runOverhead-8)*o.NumRuns()), uint64(o.site))
	var end Pos
	for r := range o.Runs() {
		length := uint64(r.Len) << 1
		if r.New {
			length |= 1
		}
		out = binary.AppendUvarint(out, uint64(r.At-end))
		out = binary.AppendUvarint(out, length)
		out = binary.AppendVarint(out, int64(r.Depth))
		out = binary.AppendUvarint(out, uint64(len(r.Text)))
		out = append(out, r.Text...)
		end = r.End()
	}
	return out, nil
}

// UnmarshalBinary decodes an operation from an untrusted source. Whether it
// fits a given document is for that document to check.
func (o *Op) UnmarshalBinary(data []byte) error {
	ok := true
	next := func(limit uint64) int {
		v, n := binary.Uvarint(data)
		if n <= 0 || v > limit {
			ok = false
			return 0
		}
		data = data[n:]
		return int(v)
	}
	site := Site(next(math.MaxUint32))
	var out Builder
	var end, grew Pos
	for count := 0; ok && len(data) > 0; count++ {
		gap, length, zigzag := next(maxPos), next(2*maxPos), next(2*maxDepth)
		size := next(maxPos)
		if !ok || size > len(data) || count == maxRuns {
			return errMalformed
		}
		r := Run{
			At: end + Pos(gap), Len: length >> 1, New: length&1 == 1,
			Depth: int32(zigzag>>1 ^ -(zigzag & 1)), Text: string(data[:size]),
		}
		data, end, grew = data[size:], r.End(), grew+r.growth()
		ok = r.Valid() && end+grew <= maxPos
		if ok && count == 0 && len(data) == 0 && r.New && r.Depth == 0 { // a key needs no list
			*o = Op{first: r, site: site}
			return nil
		} else if ok {
			out.Add(r)
		}
	}
	if !ok {
		return errMalformed
	}
	*o = out.Op(site)
	return nil
}

// Valid reports whether r makes sense on its own: its text matches its length,
// and it has text if it can make a character visible.
func (r Run) Valid() bool {
	switch {
	case r.At < 0 || r.At > maxPos || r.Len <= 0 || r.Len > maxPos || r.New && r.Depth < 0:
		return false
	case r.Text == "":
		return r.Depth > 0
	}
	return Count(r.Text) == r.Len && Valid(r.Text)
}
