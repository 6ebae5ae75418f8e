// Package xterm holds our corrections to x/vt, so that it behaves as the terminfo entry
// xterm-256color promises. It reads a program's output before the library does, wraps
// the text itself, and rewrites the sequences that the library lacks or gets wrong.
package xterm

import (
	"bytes"
	"unicode/utf8"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
)

const (
	maxSequence = 256 // A longer escape sequence is dropped, and a longer string is cut.
	maxCluster  = 64  // A cell takes no combining marks past this many bytes.
)

// state is what the next byte of output belongs to.
type state uint8

const (
	inText state = iota
	inEscape
	inCSI
	inString // This is an OSC, DCS, APC, PM or SOS string, such as a window title.
)

// modes is the state that the library lacks or does not expose. Its zero value is the state after a reset.
type modes struct {
	insert, noWrap, origin, hidden bool
	sideMargins                    bool
	cursorKeys, keypad             bool // These keys are in application mode.
	top, bottom                    int  // These count the rows above and below the scrolling region.
	charsets
}

// charsets says whether G0 and G1 draw lines, and which of them is in use.
type charsets struct {
	drawing [2]bool
	shift   int
}

// Terminal is a corrected emulator, for one goroutine at a time.
type Terminal struct {
	*vt.Emulator
	// Wrapped is called when text has wrapped onto the cursor's row, before the row is written.
	// The row above ends in so many unused cells.
	Wrapped func(unused int)
	// EraseHistory is called when the program asks for that.
	EraseHistory func()

	state    state
	sequence []byte // This is the escape sequence so far.
	partial  []byte // This is the start of a character that the last write cut.
	params   []int

	modes
	savedCharsets charsets
	full          bool   // The last column has been written, so the next character wraps.
	last          []byte // This is the character that REP repeats.
}

// New returns a terminal with an empty screen. Its replies must be read, and it must be closed.
func New(width, height int) *Terminal {
	t := &Terminal{Emulator: vt.NewEmulator(width, height), Wrapped: func(int) {}, EraseHistory: func() {}}
	t.pass(ansi.ResetModeAutoWrap)
	return t
}

// pass gives the library some output as it is. That fails only once it is closed.
func (t *Terminal) pass(output string) { _, _ = t.WriteString(output) }

func (t *Terminal) passBytes(output []byte) { _, _ = t.Write(output) }

// CursorHidden reports whether the program has hidden the cursor.
func (t *Terminal) CursorHidden() bool { return t.hidden }

// Resize changes the screen's size, and resets its scrolling region.
func (t *Terminal) Resize(width, height int) {
	at, grows := t.CursorPosition(), width > t.Width()
	t.Emulator.Resize(width, height)
	t.top, t.bottom = 0, 0
	if t.full && grows {
		t.MoveTo(at.X+1, at.Y)
	}
}

// MoveTo puts the cursor on a cell, counted from 0 at the screen's corner.
func (t *Terminal) MoveTo(x, y int) {
	if t.origin {
		y -= t.top
	}
	t.pass(ansi.CursorPosition(x+1, max(y, 0)+1))
	t.full = false
}

// Print takes a program's output, which may be cut anywhere.
func (t *Terminal) Print(data []byte) {
	if len(t.partial) > 0 {
		data, t.partial = append(t.partial, data...), nil
	}
	for len(data) > 0 {
		b, used := data[0], 1
		switch {
		case t.state == inString:
			t.stringByte(b)
		case b < ' ' || b == ansi.DEL:
			t.control(b)
		case t.state == inText:
			used = t.text(data)
		default:
			t.sequenceByte(b)
		}
		data = data[used:]
	}
}

// stringByte leaves out all but ASCII, as the library takes the byte 0x9C in a character for the string's end.
func (t *Terminal) stringByte(b byte) {
	isOSC := t.sequence[1] == ']'
	switch {
	case b == ansi.ESC || b == ansi.BEL && isOSC:
		if isOSC {
			t.passBytes(append(t.sequence, ansi.BEL))
		}
		t.state = inText
		t.control(b)
	case b == ansi.CAN || b == ansi.SUB:
		t.state = inText
	case b >= ' ' && b < ansi.DEL && len(t.sequence) < maxSequence:
		t.sequence = append(t.sequence, b)
	}
}

func (t *Terminal) sequenceByte(b byte) {
	if len(t.sequence) <= maxSequence {
		t.sequence = append(t.sequence, b)
	}
	opens := len(t.sequence) == 2
	switch was := t.state; {
	case opens && b == '[':
		t.state = inCSI
	case opens && bytes.IndexByte([]byte("]PX^_"), b) >= 0:
		t.state = inString
	case b < '0' || was == inCSI && b < '@': // The sequence goes on.
	case b > ansi.DEL || len(t.sequence) > maxSequence:
		t.state = inText
	case was == inCSI:
		t.state = inText
		t.csi()
	default:
		t.state = inText
		t.escape()
	}
}

func (t *Terminal) control(b byte) {
	switch b {
	case ansi.ESC:
		t.state, t.sequence = inEscape, append(t.sequence[:0], b)
	case ansi.CAN, ansi.SUB:
		t.state = inText
	case ansi.SO:
		t.shift = 1
		t.useCharset()
	case ansi.SI:
		t.shift = 0
		t.useCharset()
	case ansi.HT:
		t.pass("\t")
	case ansi.BS, ansi.CR, ansi.LF, ansi.VT, ansi.FF:
		t.full = false
		t.passBytes([]byte{b})
	}
}

// text prints the start of data, and returns how many bytes that took.
func (t *Terminal) text(data []byte) int {
	n := 0
	for n < len(data) && data[n] >= ' ' && data[n] < ansi.DEL {
		n++
	}
	if n > 1 && n < len(data) && data[n] > ansi.DEL {
		t.ascii(data[:n-1]) // The last letter may be the start of a cluster.
		return n - 1
	}
	if n > 0 && (n == len(data) || data[n] <= ansi.DEL) {
		t.ascii(data[:n])
		return n
	}
	if !utf8.FullRune(data) {
		t.partial = bytes.Clone(data)
		return len(data)
	}
	valid := 0
	for valid < min(len(data), maxCluster) {
		r, size := utf8.DecodeRune(data[valid:])
		if r == utf8.RuneError && size == 1 || r < ' ' || r >= ansi.DEL && r <= ansi.APC {
			break
		}
		valid += size
	}
	if valid == 0 {
		t.cluster([]byte(string(utf8.RuneError)), 1)
		_, size := utf8.DecodeRune(data)
		return size
	}
	cluster, width := ansi.FirstGraphemeCluster(data[:valid], ansi.GraphemeWidth)
	t.cluster(cluster, width)
	return len(cluster)
}

func (t *Terminal) ascii(text []byte) {
	t.last = append(t.last[:0], text[len(text)-1])
	for len(text) > 0 {
		t.makeRoom(1)
		n := min(len(text), t.Width()-t.CursorPosition().X)
		t.put(text[:n], n)
		text = text[n:]
	}
}

func (t *Terminal) cluster(cluster []byte, width int) {
	if width == 0 {
		t.combine(string(cluster))
		return
	}
	t.last = append(t.last[:0], cluster...)
	if t.makeRoom(width) {
		t.put(cluster, width)
	}
}

// makeRoom wraps if a character does not fit in the row, and reports whether it fits then.
func (t *Terminal) makeRoom(width int) bool {
	unused := t.Width() - t.CursorPosition().X
	if t.full {
		unused = 0
	}
	if unused >= width || t.noWrap {
		return unused >= width || width == 1
	}
	t.pass("\r\x1bD")
	t.full = false
	t.Wrapped(unused)
	return true
}

// put writes text that fits in the row.
func (t *Terminal) put(text []byte, width int) {
	if t.insert {
		t.shiftCells(width)
	}
	t.full = t.CursorPosition().X+width >= t.Width()
	t.passBytes(text)
}

// combine adds marks to the character before the cursor.
func (t *Terminal) combine(marks string) {
	at := t.CursorPosition()
	if !t.full {
		at.X--
	}
	if at.X > 0 && t.CellAt(at.X, at.Y).Width == 0 {
		at.X--
	}
	if at.X < 0 {
		return
	}
	cell := *t.CellAt(at.X, at.Y)
	cell.Content += marks
	if cell.Width > 0 && len(cell.Content) <= maxCluster {
		t.SetCell(at.X, at.Y, &cell)
	}
}

func (t *Terminal) row(y int) uv.Line {
	line := make(uv.Line, t.Width())
	for x := range line {
		line[x] = *t.CellAt(x, y)
	}
	return line
}

// shiftCells moves the cells from the cursor on to the right, or for a negative count deletes some.
// A wide character that is cut in two becomes blank.
func (t *Terminal) shiftCells(by int) {
	at := t.CursorPosition()
	line := t.row(at.Y)
	t.pass(ansi.EraseLineRight)
	for x := at.X + max(-by, 0); x < len(line); x++ {
		if cell := &line[x]; cell.Width > 0 && x+by+cell.Width <= len(line) {
			t.SetCell(x+by, at.Y, cell)
		}
	}
}
