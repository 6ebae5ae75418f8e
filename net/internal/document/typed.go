package document

import (
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/text/merge"
	"tted/net/internal/wire"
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
	for rest := marksOf(op); !rest.Empty(); {
		var marks ttf.Op
		marks, rest = rest.Split(wire.MaxEntry) // a change on disk may have more runs than decode
		encoded, _ := marks.MarshalBinary()     // never fails
		p.waiting, p.bytes = append(p.waiting, slices.Clone(encoded)), p.bytes+waitingOverhead+len(encoded)
	}
	p.foldTo(maxWaitingBytes)
}

// foldTo takes the oldest waiting edits into the marks, until so many bytes are left.
func (p *period) foldTo(bytes int) ttf.Chain {
	for p.bytes > bytes {
		var marks ttf.Op
		encoded := p.waiting[0]
		if err := marks.UnmarshalBinary(encoded); err != nil {
			panic(err) // add made it
		}
		p.waiting[0] = nil
		p.marks, p.waiting, p.bytes = p.marks.Append(marks), p.waiting[1:], p.bytes-waitingOverhead-len(encoded)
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

func marksOf(op ttf.Op) ttf.Op {
	var marks ttf.Builder
	marks.Grow(op.NumRuns())
	for r := range op.Runs() {
		switch {
		case op.Site() != diskSite:
			marks.Add(ttf.Run{At: r.At, Len: r.Len, New: r.New, Depth: byPerson})
		case r.New:
			marks.Add(ttf.Run{At: r.At, Len: r.Len, New: true, Depth: byDisk})
		}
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
