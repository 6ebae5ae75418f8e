package authors

import (
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/text/linediff"
	"tted/ttf"
)

// Apply follows an edit of the text. Only the lines that come out different are credited to
// its author. If the operation does not fit the text, nothing changes.
func (t *Tracker) Apply(op ttf.Op, by ID, at time.Time) error {
	if by != t.last || by == Disk {
		t.settle()
	}
	before := t.text.Snapshot()
	if err := t.text.Apply(op); err != nil {
		return err
	}
	touched := touchedLines(op, before, t.text)
	if len(touched) == 0 {
		return nil
	}
	retyped, wasUnsettled := t.retypedRow(touched), t.unsettled
	t.turn++
	t.last, t.unsettled = by, true
	if by == Disk {
		was := slices.Clone(t.rows)
		t.rewrite(touched, before, t.credit(by, at))
		t.afterDisk(was, t.base, before)
		return nil
	}
	e := t.rewrite(touched, before, t.credit(by, at))
	if retyped >= 0 {
		t.rows[retyped].unsettled, t.unsettled = false, wasUnsettled
	}
	returned := t.memory.hasAny(by, e.out)
	t.remember(t.split(e.lost), by, t.base, before)
	if returned {
		t.settle()
		t.recallRows(by)
	}
	t.memory.trim()
	return nil
}

// rewrite brings the rows up to date with the lines that an edit has touched.
func (t *Tracker) rewrite(touched []linediff.Hunk, before *buffer.Buffer, c *credit) *edit {
	first := firstFrom(t.rows, touched[0].Old)
	e := &edit{base: t.base, credit: c, rest: t.rows[first:], lag: lagBefore(t.rows, first)}
	for _, part := range touched {
		was := linesOf(before, part.Old, part.Old+part.Removed)
		now := linesOf(t.text, part.New, part.New+part.Added)
		for _, h := range differences(was, now) {
			e.replace(part.Old+h.Old, was[h.Old:h.Old+h.Removed], now[h.New:h.New+h.Added])
		}
	}
	if e.shift != 0 {
		for i := range e.rest {
			e.rest[i].now += e.shift
		}
	}
	if first > 0 && e.dropped {
		t.rows[first-1].unsettled = true
	}
	t.rows = slices.Replace(t.rows, first, len(t.rows)-len(e.rest), e.out...)
	return e
}

// differences compares lines, and is quick for one line that was typed in.
func differences(was, now []string) []linediff.Hunk {
	if len(was) == 0 || len(now) == 0 || len(was) == 1 && len(now) == 1 && was[0] != now[0] {
		return []linediff.Hunk{{Removed: len(was), Added: len(now)}}
	}
	return linediff.Diff(was, now)
}

// touchedLines returns the lines that an operation touches, before it and after it.
// The last hunk may reach past the end of either text.
func touchedLines(op ttf.Op, before, after *buffer.Buffer) (touched []linediff.Hunk) {
	places := touchedText(op, before, after)
	for _, p := range places {
		h := linediff.Hunk{Old: before.LineOf(p.oldFrom), New: after.LineOf(p.nowFrom)}
		oldEnd, nowEnd := before.LineOf(p.oldTo), after.LineOf(p.nowTo)
		if before.LineStart(oldEnd) != p.oldTo || after.LineStart(nowEnd) != p.nowTo {
			oldEnd, nowEnd = oldEnd+1, nowEnd+1
		}
		if n := len(touched) - 1; n >= 0 && h.Old <= touched[n].Old+touched[n].Removed {
			h, touched = touched[n], touched[:n]
		}
		h.Removed, h.Added = oldEnd-h.Old, nowEnd-h.New
		touched = append(touched, h)
	}
	return touched
}

// place is some text before an edit, and what took its place.
type place struct{ oldFrom, oldTo, nowFrom, nowTo buffer.Offset }

func touchedText(op ttf.Op, before, after *buffer.Buffer) (places []place) {
	var grew ttf.Pos
	for r := range op.Runs() {
		p := place{oldFrom: before.ToView(r.At), oldTo: before.ToView(r.End()), nowFrom: after.ToView(r.At + grew)}
		if r.New {
			grew += ttf.Pos(r.Len)
		}
		p.nowTo = after.ToView(r.End() + grew)
		switch n := len(places) - 1; {
		case p.oldFrom == p.oldTo && p.nowFrom == p.nowTo:
		case n >= 0 && places[n].oldTo == p.oldFrom:
			places[n].oldTo, places[n].nowTo = p.oldTo, p.nowTo
		default:
			places = append(places, p)
		}
	}
	return places
}
