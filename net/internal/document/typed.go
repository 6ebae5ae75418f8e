package document

import (
	"encoding/binary"
	"iter"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/text/merge"
	"tted/ttf"
)

// lately is how long an edit counts as typed moments ago: at least this, and at
// most twice. A program that read the file before then has usually finished.
const lately = 2 * time.Minute

// typed remembers where people have edited lately, without the text.
type typed struct {
	older, newer period
	since        time.Time // This is when the newer period began.
}

// period is the edits since a moment.
type period struct {
	// The difference in depth that they made. What the disk or older edits inserted
	// is there as hidden, to keep the positions.
	marks ttf.Chain
	// An edit of many places, and those after it, wait encoded, at a few bytes a place:
	// most periods end without being asked about.
	waiting [][]byte
	bytes   int
}

const (
	manyPlaces      = 1 << 8
	maxWaitingBytes = 64 << 20
	waitingOverhead = 32
)

func (p *period) add(op ttf.Op) {
	if len(p.waiting) == 0 && op.NumRuns() < manyPlaces {
		p.marks = p.marks.Append(marksOf(op))
		return
	}
	encoded := encodeMarks(op)
	p.waiting, p.bytes = append(p.waiting, encoded), p.bytes+waitingOverhead+len(encoded)
	p.foldTo(maxWaitingBytes)
}

// foldTo takes the oldest waiting edits into the marks, until so many bytes are left.
func (p *period) foldTo(bytes int) ttf.Chain {
	for p.bytes > bytes {
		encoded := p.waiting[0]
		p.waiting[0] = nil
		p.marks, p.waiting, p.bytes = p.marks.Append(decodeMarks(encoded)), p.waiting[1:], p.bytes-waitingOverhead-len(encoded)
	}
	return p.marks
}

// age starts a new period if it is time to.
func (t *typed) age(now time.Time) {
	switch passed := now.Sub(t.since); {
	case passed > 2*lately:
		*t = typed{since: now}
	case passed > lately:
		*t = typed{older: t.newer, since: now}
	}
}

// The depths that tell runs apart. They are far from each other, as composing adds them up.
const (
	byPerson = 1
	byDisk   = 1 << 20
)

func (t *typed) note(op ttf.Op, now time.Time) {
	t.age(now)
	t.newer.add(op)
}

// markRuns yields a mark for each run of an operation that needs one.
func markRuns(op ttf.Op) iter.Seq[ttf.Run] {
	return func(yield func(ttf.Run) bool) {
		depth := int32(byPerson)
		if op.Site() == diskSite {
			depth = byDisk
		}
		for r := range op.Runs() {
			if (r.New || depth == byPerson) && !yield(ttf.Run{At: r.At, Len: r.Len, New: r.New, Depth: depth}) {
				return
			}
		}
	}
}

func marksOf(op ttf.Op) ttf.Op {
	var marks ttf.Builder
	marks.Grow(op.NumRuns())
	for r := range markRuns(op) {
		marks.Add(r)
	}
	return marks.Op(0)
}

// An encoded mark is two varints: its distance from the mark before, and its length above these flags.
const (
	flagNew = 1 << iota
	flagDisk
	flagBits = iota
)

// encodeMarks is marksOf in a compact form.
func encodeMarks(op ttf.Op) []byte {
	out := make([]byte, 0, 3*op.NumRuns())
	var end ttf.Pos
	for r := range markRuns(op) {
		length := uint64(r.Len) << flagBits
		if r.New {
			length |= flagNew
		}
		if r.Depth == byDisk {
			length |= flagDisk
		}
		out = binary.AppendUvarint(binary.AppendUvarint(out, uint64(r.At-end)), length)
		end = r.End()
	}
	return out
}

func decodeMarks(encoded []byte) ttf.Op {
	var marks ttf.Builder
	var end ttf.Pos
	for len(encoded) > 0 {
		gap, n := binary.Uvarint(encoded)
		length, m := binary.Uvarint(encoded[n:])
		r := ttf.Run{At: end + ttf.Pos(gap), Len: int(length >> flagBits), New: length&flagNew != 0, Depth: byPerson}
		if length&flagDisk != 0 {
			r.Depth = byDisk
		}
		marks.Add(r)
		encoded, end = encoded[n+m:], r.End()
	}
	return marks.Op(0)
}

// spans returns the places in a text, which has had every operation noted.
func (t *typed) spans(text *buffer.Buffer, now time.Time) (spans []merge.Span) {
	t.age(now)
	var grew ttf.Pos
	for r := range ttf.Compose(t.older.foldTo(0).Op(), t.newer.foldTo(0).Op()).Runs() {
		from := r.At + grew
		if r.New {
			grew += ttf.Pos(r.Len)
		}
		span := merge.Span{From: text.ToView(from), To: text.ToView(from + ttf.Pos(r.Len))}
		cameAndWent := r.New && r.Depth < byDisk && span.From == span.To
		if r.Depth != byDisk && !cameAndWent {
			spans = append(spans, span)
		}
	}
	return spans
}

// recall notes some spans of a text as typed now. It is for a text whose model
// is new to t.
func (t *typed) recall(text *buffer.Buffer, spans []merge.Span, now time.Time) {
	var marks ttf.Builder
	for _, s := range slices.Compact(spans) {
		from := text.ToModel(s.From)
		marks.Add(ttf.Run{At: from, Len: int(text.ToModel(s.To) - from), Depth: byPerson})
	}
	*t = typed{newer: period{marks: ttf.Chain{}.Append(marks.Op(0))}, since: now}
}

// authored returns the lines that people, not the disk, were the last to change.
func authored(text *buffer.Buffer) (spans []merge.Span) {
	for line := range text.Lines() {
		if site, ok := text.Author(line); ok && site != diskSite {
			spans = append(spans, merge.Span{From: text.LineStart(line), To: text.LineStart(line + 1)})
		}
	}
	return spans
}
