package tty

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// painter works out the bytes that turn one frame into the next. Each row of a frame
// holds only text and pens, starts plain, and sets each pen from scratch. Only the rows
// that differ are read, and only a VT102's controls are used.
type painter struct {
	width, height int
	synchronized  bool // the terminal can show a frame all at once

	rows  []string // as they show; nil if that is not known
	shape int      // of the cursor, as DECSCUSR numbers them
	shown bool     // the cursor is
	at    tea.Position
	lost  bool // someone else has moved or hidden the cursor

	out               []byte
	pens              palette
	pen               int32
	old, next, spared []cell
}

// flickerSize is the most that is written with the cursor showing, in bytes.
const flickerSize = 256

// paint returns the bytes for a frame. They are good until the next call.
func (p *painter) paint(frame tea.View) []byte {
	rows := strings.Split(frame.Content, "\n")
	rows = append(rows, make([]string, max(p.height-len(rows), 0))...)[:p.height]
	p.out, p.pens, p.pen = p.out[:0], append(p.pens[:0], plainPen), 0
	if len(p.rows) != len(rows) || len(p.old) != p.width {
		p.put(plainPen + ansi.CursorHomePosition + ansi.EraseEntireScreen)
		p.rows, p.old, p.next, p.spared = make([]string, p.height), make([]cell, p.width), make([]cell, p.width), make([]cell, p.width)
	}
	p.scroll(rows)
	for y, row := range rows {
		if row != p.rows[y] {
			p.paintRow(y, row)
		}
	}
	p.rows = rows
	p.usePen(0)
	long := len(p.out) > flickerSize
	if long && p.shown {
		p.out, p.shown = slices.Insert(p.out, 0, []byte(ansi.HideCursor)...), false
	}
	p.placeCursor(frame.Cursor)
	if long && p.synchronized {
		p.out = append(slices.Insert(p.out, 0, []byte(ansi.SetModeSynchronizedOutput)...), ansi.ResetModeSynchronizedOutput...)
	}
	return p.out
}

func (p *painter) put(text string) { p.out = append(p.out, text...) }

func (p *painter) control(final byte, numbers ...int) {
	p.put("\x1b[")
	for i, n := range numbers {
		if i > 0 {
			p.put(";")
		}
		p.out = strconv.AppendInt(p.out, int64(n), 10)
	}
	p.out = append(p.out, final)
}

func (p *painter) moveTo(x, y int) { p.control('H', y+1, x+1) }

func (p *painter) usePen(pen int32) {
	if pen != p.pen {
		p.pen = pen
		p.put(p.pens[pen])
	}
}

func (p *painter) placeCursor(c *tea.Cursor) {
	if c != nil && (len(p.out) > 0 || p.lost || !p.shown || c.Position != p.at) {
		p.at = c.Position
		p.moveTo(c.X, c.Y)
	}
	if c != nil {
		p.setShape(map[tea.CursorShape]int{tea.CursorUnderline: 3, tea.CursorBar: 5}[c.Shape])
	}
	switch {
	case c != nil && (!p.shown || p.lost):
		p.put(ansi.ShowCursor)
	case c == nil && (p.shown || p.lost):
		p.put(ansi.HideCursor)
	}
	p.shown, p.lost = c != nil, false
}

func (p *painter) setShape(shape int) {
	if shape != p.shape {
		p.shape = shape
		p.put(ansi.SetCursorStyle(shape))
	}
}

// scroll has the terminal move the rows that the new frame has higher or lower.
func (p *painter) scroll(rows []string) {
	const least = 3
	changed := 0
	for y, row := range rows {
		if row != p.rows[y] {
			changed++
		}
	}
	if changed < least {
		return
	}
	var by, top, bottom, most int
	for d := 1 - len(rows); d < len(rows); d++ {
		first, last, n := 0, 0, 0
		for y := max(-d, 0); y < min(len(rows), len(rows)-d); y++ {
			if rows[y] != "" && rows[y] == p.rows[y+d] && rows[y] != p.rows[y] {
				if n == 0 {
					first = y
				}
				last, n = y, n+1
			}
		}
		if n > most {
			by, top, bottom, most = d, first+min(d, 0), last+max(d, 0), n
		}
	}
	if most < least {
		return
	}
	p.control('r', top+1, bottom+1)
	p.moveTo(0, top)
	region := p.rows[top : bottom+1]
	if by > 0 {
		p.control('M', by)
		clear(region[copy(region, region[by:]):])
	} else {
		p.control('L', -by)
		copy(region[-by:], region)
		clear(region[:-by])
	}
	p.control('r')
}

func (p *painter) paintRow(y int, row string) {
	if !p.pens.cellsOf(p.rows[y], p.old) || !p.pens.cellsOf(row, p.next) {
		// Whatever the terminal makes of its widths, this harms no other row and leaves nothing behind.
		p.usePen(0)
		p.moveTo(0, y)
		p.put(ansi.EraseLineRight + ansi.ResetModeAutoWrap + row + ansi.SetModeAutoWrap + plainPen)
		return
	}
	slid := p.slideRow(y)
	end := len(p.next)
	for end > 0 && p.next[end-1] == blank {
		end--
	}
	for x := 0; x < end; x++ {
		if p.old[x] == p.next[x] {
			continue
		}
		from, to := p.stretch(x, end, slid >= 0)
		if from != slid {
			p.moveTo(from, y)
		}
		for _, c := range p.next[from:to] {
			p.usePen(c.pen)
			p.out = utf8.AppendRune(p.out, c.char)
		}
		x = to - 1
	}
	if differing(p.old[end:], p.next[end:]) > 0 {
		p.usePen(0)
		p.moveTo(end, y)
		p.put(ansi.EraseLineRight)
	}
}

// stretch returns what to write for a change at x: on over gaps that cost less than a
// move and, unless a character was typed, whole words for whoever reads the bytes.
func (p *painter) stretch(x, end int, slid bool) (from, to int) {
	const gap, word = 8, 16
	from, to = x, x+1
	for next := to; next < min(to+gap, end); next++ {
		if p.old[next] != p.next[next] {
			to = next + 1
		}
	}
	inWord := func(x int) bool { return !slid && p.next[x].char != ' ' && p.next[x-1].char != ' ' }
	for limit := max(from-word, 0); from > limit && inWord(from); {
		from--
	}
	for limit := min(to+word, end); to < limit && inWord(to); {
		to++
	}
	return from, to
}

// slideRow has the terminal insert or delete characters, if that saves most of the
// row. It returns the column, where the cursor then is, or -1.
func (p *painter) slideRow(y int) int {
	const reach = 8
	cost := differing(p.old, p.next)
	if cost <= reach {
		return -1
	}
	x := 0
	for p.old[x] == p.next[x] {
		x++
	}
	for n := 1; n <= reach; n++ {
		for _, by := range [...]int{n, -n} {
			slide(p.spared[x:], p.old[x:], by)
			if differing(p.spared[x:], p.next[x:]) > cost/2 {
				continue
			}
			copy(p.old[x:], p.spared[x:])
			p.usePen(0)
			p.moveTo(x, y)
			p.control(map[bool]byte{true: '@', false: 'P'}[by > 0], n)
			return x
		}
	}
	return -1
}
