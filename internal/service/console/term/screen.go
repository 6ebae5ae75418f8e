package term

import (
	"cmp"
	"errors"
	"slices"
)

// Position is a place on a screen: a row's number, and a byte of its text. Past the
// text's end, each byte is a blank.
type Position struct {
	Row int `cbor:"1,keyasint,omitempty"`
	At  int `cbor:"2,keyasint,omitempty"`
}

// Compare orders positions as they are read.
func (s Position) Compare(other Position) int {
	return cmp.Or(cmp.Compare(s.Row, other.Row), cmp.Compare(s.At, other.At))
}

// Link is text that names a place in a shared file.
type Link struct {
	From Position `cbor:"1,keyasint"`
	To   Position `cbor:"2,keyasint"`
}

// Frame is all of a screen but its rows and links.
type Frame struct {
	Serial int      `cbor:"1,keyasint,omitempty"` // Serial identifies the program. It is 0 if there is none.
	First  int      `cbor:"2,keyasint,omitempty"` // First is the oldest row's number. A row keeps its number as it scrolls.
	Cursor Position `cbor:"3,keyasint"`
	Hidden bool     `cbor:"4,keyasint,omitempty"` // Hidden reports that the cursor is hidden.
	Whole  bool     `cbor:"5,keyasint,omitempty"` // Whole reports that the program uses the whole screen, as vim does.
}

// Screen is what a program has shown. Its lists are never changed once given out.
type Screen struct {
	Frame
	History, Rows []Row
	Links         []Link // Links are in reading order.
}

// Top returns the number of the first of Rows.
func (s *Screen) Top() int { return s.First + len(s.History) }

// End returns the number after the last row.
func (s *Screen) End() int { return s.Top() + len(s.Rows) }

// Row returns the row with a number, or an empty one.
func (s *Screen) Row(n int) Row {
	switch {
	case n < s.First || n >= s.End():
		return Row{}
	case n < s.Top():
		return s.History[n-s.First]
	}
	return s.Rows[n-s.Top()]
}

// Change turns one screen into another. The new history is Older, then Kept rows of the old history,
// then Newer.
type Change struct {
	Frame    Frame     `cbor:"1,keyasint"`
	Older    []Row     `cbor:"2,keyasint,omitempty"`
	Kept     int       `cbor:"3,keyasint,omitempty"`
	Newer    []Row     `cbor:"4,keyasint,omitempty"`
	Height   int       `cbor:"5,keyasint,omitempty"`
	Rows     []Changed `cbor:"6,keyasint,omitempty"` // Rows has the rows that changed. The others keep their contents.
	NewLinks bool      `cbor:"7,keyasint,omitempty"`
	Links    []Link    `cbor:"8,keyasint,omitempty"`
}

// Changed is a row, counted from the top of the screen.
type Changed struct {
	Y   int `cbor:"1,keyasint,omitempty"`
	Row Row `cbor:"2,keyasint"`
}

// historyStep is the most history that one change carries.
const historyStep = 256

// Diff returns the next change for someone who has one screen, and what they have
// after it. The change is nil if they have it all. The present rows always come
// first: one who has fallen behind drops their history, and later changes fill it in.
func Diff(have, now Screen) (*Change, Screen) {
	if have.Serial != now.Serial {
		have = Screen{Frame: Frame{First: now.Top()}}
	}
	top := now.Top()
	from, to := max(have.First, now.First), have.Top()
	room := historyStep - (top - to)
	if room < 0 || to > top {
		from, to, room = top, top, 0
	}
	to = max(to, from)
	next := now
	next.First = max(from-room, now.First)
	next.History = now.History[next.First-now.First:]
	c := &Change{
		Frame: next.Frame, Older: next.History[:from-next.First], Kept: to - from, Newer: next.History[to-next.First:],
		Height: len(now.Rows), NewLinks: !slices.Equal(have.Links, now.Links),
	}
	if c.NewLinks {
		c.Links = now.Links
	}
	for y, row := range now.Rows {
		if !row.equal(have.Row(top + y)) {
			c.Rows = append(c.Rows, Changed{y, row})
		}
	}
	if c.Frame == have.Frame && top == have.Top() && c.Height == len(have.Rows) && c.Rows == nil && !c.NewLinks {
		return nil, have
	}
	return c, next
}

var errChange = errors.New("the host sent a screen that makes no sense")

// Apply returns the screen after a change. Only one change may be applied to a given screen.
func (s *Screen) Apply(c *Change) (Screen, error) {
	old := *s
	if old.Serial != c.Frame.Serial {
		old = Screen{}
	}
	if !c.fits(&old) {
		return Screen{}, errChange
	}
	next := Screen{Frame: c.Frame, Rows: make([]Row, c.Height), Links: old.Links}
	if c.Kept > 0 {
		next.History = old.History[c.Frame.First+len(c.Older)-old.First:]
	}
	if len(c.Older) > 0 {
		next.History = slices.Concat(c.Older, next.History)
	}
	next.History = append(next.History, c.Newer...)
	for y := range next.Rows {
		next.Rows[y] = old.Row(next.Top() + y)
	}
	for _, changed := range c.Rows {
		next.Rows[changed.Y] = changed.Row
	}
	if c.NewLinks {
		next.Links = c.Links
	}
	return next, nil
}

func (c *Change) fits(old *Screen) bool {
	const maxNumber = 1 << 53
	within := func(n, most int) bool { return n >= 0 && n <= most }
	top := c.Frame.First + len(c.Older) + c.Kept + len(c.Newer)
	return within(c.Frame.First, maxNumber) && within(c.Kept, len(old.History)) && within(top-c.Frame.First, MaxHistory) &&
		(c.Kept == 0 || top-len(c.Newer) == old.Top()) && within(c.Height, MaxHeight) && len(c.Links) <= MaxLinks &&
		within(c.Frame.Cursor.Row-top, c.Height) && within(c.Frame.Cursor.At, MaxText+MaxWidth) &&
		!slices.ContainsFunc(c.Older, Row.tooLong) && !slices.ContainsFunc(c.Newer, Row.tooLong) &&
		!slices.ContainsFunc(c.Rows, func(r Changed) bool { return !within(r.Y, c.Height-1) || r.Row.tooLong() })
}
