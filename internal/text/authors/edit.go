package authors

import (
	"slices"
	"strconv"

	"tted/buffer"
	"tted/internal/text/linediff"
)

// edit rewrites rows for one operation, from the top down.
type edit struct {
	base   *buffer.Buffer
	credit *credit
	rest   []row // These are yet to be read, and have their places from before the edit.
	lag    int   // The base had this many more lines than the text above rest.
	shift  int   // The text has gained this many lines so far.

	out      []row
	old, now int   // This is the place of the next row.
	lost     []row // These had a part of someone else's, and are gone.
	dropped  bool  // Some row is gone.
}

// slot is a row within the lines that an edit replaces. An unchanged line has one too,
// with no credit.
type slot struct {
	row
	text string // This is the line before the edit, if the row has an added one.
}

// replace follows the replacement of some lines, which start at a line of the text as it was.
func (e *edit) replace(first int, was, now []string) {
	for len(e.rest) > 0 && e.rest[0].now < first {
		r := e.take()
		r.now += e.shift
		e.out = append(e.out, r)
	}
	e.old, e.now = first+e.lag, first+e.shift
	e.shift += len(now) - len(was)
	slots, above := e.slots(first, was), len(e.out)
	from := pair{}
	for _, p := range returning(slots, now) {
		e.fill(slots[from.old:p.old], now[from.now:p.now])
		e.change(slots[p.old], now[p.now], nil)
		from = pair{p.old + 1, p.now + 1}
	}
	e.fill(slots[from.old:], now[from.now:])
	// With a row gone, those around it may be better read another way.
	if e.dropped && above > 0 {
		e.out[above-1].unsettled = true
	}
	if e.dropped && len(e.rest) > 0 {
		e.rest[0].unsettled = true
	}
}

func (e *edit) take() row {
	r := e.rest[0]
	e.rest, e.lag = e.rest[1:], r.oldEnd()-r.nowEnd()
	return r
}

// slots takes the rows of some lines, and of the removed lines among and beside them.
func (e *edit) slots(first int, was []string) []slot {
	slots := make([]slot, 0, len(was))
	for i := 0; ; i++ {
		line := first + i
		for len(e.rest) > 0 && e.rest[0].now == line && !e.rest[0].added {
			slots = append(slots, slot{row: e.take()})
		}
		switch {
		case i == len(was):
			return slots
		case len(e.rest) > 0 && e.rest[0].now == line:
			slots = append(slots, slot{e.take(), was[i]})
		default:
			hash := hashOf(was[i])
			slots = append(slots, slot{row{old: line + e.lag, removed: true, added: true, oldHash: hash, hash: hash}, was[i]})
		}
	}
}

// returning finds the new lines that are what a slot held before it was deleted or changed.
func returning(slots []slot, lines []string) (found []pair) {
	if len(slots) == 0 || len(lines) == 0 || len(slots) == 1 && len(lines) == 1 && slots[0].added {
		return nil
	}
	was, now := make([]string, len(slots)), make([]string, len(lines))
	for i, s := range slots {
		switch {
		case !s.added:
			was[i] = strconv.FormatUint(s.hash, 32)
		case s.removed:
			was[i] = strconv.FormatUint(s.oldHash, 32)
		}
	}
	for j, line := range lines {
		now[j] = strconv.FormatUint(hashOf(line), 32)
	}
	var at pair
	for _, h := range append(linediff.Tokens(was, now), linediff.Hunk{Old: len(was)}) {
		for ; at.old < h.Old; at = (pair{at.old + 1, at.now + 1}) {
			found = append(found, at)
		}
		at = pair{at.old + h.Removed, at.now + h.Added}
	}
	return found
}

// fill puts new lines in the place of some slots. They replace the lines that the edit removes
// or, if there are none, those that the same author removed before.
func (e *edit) fill(slots []slot, lines []string) {
	present := slices.ContainsFunc(slots, func(s slot) bool { return s.added })
	var open []int
	for i, s := range slots {
		if s.added || !present && s.credit.latest() == e.credit.latest() {
			open = append(open, i)
		}
	}
	old := func(i int) string {
		s := slots[open[i]]
		if s.added {
			return s.text
		}
		return textOf(e.base, s.old, s.old+1)
	}
	pairs := pairUp(len(open), len(lines), old, func(j int) string { return lines[j] })
	var sources []slot // Lines may have been split from these, or joined from them.
	if len(open) != len(lines) && len(slots)*len(lines) <= maxCompared {
		sources = slots
	}
	var at pair
	for _, p := range pairs {
		i := open[p.old]
		e.removeAndAdd(slots[at.old:i], lines[at.now:p.now], sources)
		e.change(slots[i], lines[p.now], sources)
		at = pair{i + 1, p.now + 1}
	}
	e.removeAndAdd(slots[at.old:], lines[at.now:], sources)
}

func (e *edit) removeAndAdd(slots []slot, lines []string, sources []slot) {
	for _, s := range slots {
		switch {
		case !s.removed:
			e.drop(s)
			continue
		case s.added:
			s.added, s.unsettled, s.credit = false, true, s.credit.then(e.credit, s.hash)
		}
		e.emit(s.row)
	}
	for _, line := range lines {
		c := e.credit
		for _, s := range sources {
			if s.credit != nil && holds(s.text, line) {
				c = c.with(s.credit)
			}
		}
		e.emit(row{added: true, unsettled: true, hash: hashOf(line), credit: c})
	}
}

// change puts a new line in a slot.
func (e *edit) change(s slot, line string, sources []slot) {
	hash := hashOf(line)
	if s.removed && hash == s.oldHash && line == textOf(e.base, s.old, s.old+1) {
		e.drop(s)
		e.old, e.now = e.old+1, e.now+1
		return
	}
	s.credit = e.creditFor(s, line, hash, sources)
	s.added, s.unsettled, s.hash = true, true, hash
	e.emit(s.row)
}

func (e *edit) creditFor(s slot, line string, hash uint64, sources []slot) *credit {
	if s.added && s.credit != nil && hash == s.hash {
		return s.credit // It has only gained or lost its break.
	}
	if earlier := s.credit.at(hash); earlier != nil {
		return earlier
	}
	c := s.credit.then(e.credit, s.hash)
	if !s.removed && isBlank(s.text) && len(c.authors) > 1 && !isBlank(line) {
		// Whoever opened a blank line has no part in what another writes there.
		c.authors = e.credit.authors
	}
	for _, joined := range sources {
		if joined.credit != nil && joined.credit != s.credit && holds(line, joined.text) {
			c = c.with(joined.credit)
		}
	}
	return c
}

func (e *edit) drop(s slot) {
	e.dropped = true
	if s.credit != nil && !s.credit.only(e.credit.latest()) {
		e.lost = append(e.lost, s.row)
	}
}

func (e *edit) emit(r row) {
	r.old, r.now = e.old, e.now
	e.out = append(e.out, r)
	e.old, e.now = r.oldEnd(), r.nowEnd()
}
