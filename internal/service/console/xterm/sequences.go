package xterm

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// maxCount is more than any screen has rows or columns. The library would repeat a step as often as it is told.
const maxCount = 512

// escape carries out a whole sequence that is neither a CSI nor a string.
func (t *Terminal) escape() {
	switch name := string(t.sequence[1:]); name {
	case "E":
		t.full = false
		t.pass("\r\x1bD")
	case "D", "M":
		t.full = false
		t.passBytes(t.sequence)
	case "7":
		t.saveCursor()
	case "8":
		t.restoreCursor()
	case "=", ">":
		t.keypad = name == "="
	case "(0", "(B", ")0", ")B":
		t.drawing[name[0]-'('] = name[1] == '0'
		t.useCharset()
	case "c":
		t.modes, t.savedCharsets, t.full = modes{}, charsets{}, false
		t.pass(ansi.ResetInitialState + ansi.ResetModeAutoWrap)
	default:
		t.passBytes(t.sequence)
	}
}

// useCharset makes the chosen set the library's G0, as it ignores the shifts between G0 and G1.
func (t *Terminal) useCharset() {
	if t.drawing[t.shift] {
		t.pass("\x1b(0")
	} else {
		t.pass("\x1b(B")
	}
}

func (t *Terminal) saveCursor() {
	t.savedCharsets = t.charsets
	t.pass(ansi.SaveCursor)
}

func (t *Terminal) restoreCursor() {
	t.pass(ansi.RestoreCursor)
	at := t.CursorPosition()
	t.MoveTo(at.X, at.Y) // The screen may have shrunk since.
	t.charsets = t.savedCharsets
	t.useCharset()
}

// parseCSI fills params, and returns the sequence's other bytes, such as "?h".
func (t *Terminal) parseCSI() (name []byte) {
	t.params = append(t.params[:0], 0)
	for _, b := range t.sequence[2:] {
		switch last := &t.params[len(t.params)-1]; {
		case b >= '0' && b <= '9':
			*last = min(*last*10+int(b-'0'), 1<<16)
		case b == ';' || b == ':':
			t.params = append(t.params, 0)
		default:
			name = append(name, b)
		}
	}
	return name
}

// csi carries out a whole control sequence.
func (t *Terminal) csi() {
	name := string(t.parseCSI())
	at, count := t.CursorPosition(), min(max(t.params[0], 1), maxCount)
	switch name {
	case "A", "B", "C", "D", "E", "F", "G", "I", "Z", "`", "a", "d", "e":
		t.move(name, count)
	case "H", "f":
		t.full = false
		t.passBytes(append(t.sequence[:len(t.sequence)-1], 'H'))
	case "@", "P", "X":
		t.editCells(name, count)
	case "S", "T":
		t.passCSI(count, name)
	case "L", "M":
		t.passCSI(count, name)
		t.MoveTo(t.CursorPosition().X, at.Y) // The library adds the top margin to the cursor's row.
	case "J":
		t.eraseDisplay()
	case "K":
		if !t.full || t.params[0] != 0 { // Coloured output erases after the last column, and means to keep it.
			t.passBytes(t.sequence)
		}
	case "b":
		t.Print(bytes.Repeat(t.last, count))
	case "r":
		t.setRegion()
	case "s":
		if t.sideMargins {
			t.passBytes(t.sequence)
		} else {
			t.saveCursor()
		}
	case "u":
		t.restoreCursor()
	case "h", "l", "?h", "?l":
		for _, mode := range t.params {
			t.setMode(mode, name)
		}
	case "!p":
		t.softReset()
	case "n":
		if t.params[0] == 5 { // The library's reply is not the standard one, and some programs wait for that.
			t.SendText("\x1b[0n")
		} else {
			t.passBytes(t.sequence)
		}
	default:
		t.passBytes(t.sequence)
	}
}

func (t *Terminal) passCSI(param int, name string) { t.pass(fmt.Sprint("\x1b[", param, name)) }

// move stops at a margin of the scrolling region even when the cursor comes from beyond the other one.
func (t *Terminal) move(name string, count int) {
	y, last := t.CursorPosition().Y, t.Height()-1-t.bottom
	switch {
	case (name == "A" || name == "F") && y > t.top:
		count = min(count, y-t.top)
	case (name == "B" || name == "E") && y < last:
		count = min(count, last-y)
	}
	t.full = false
	t.passCSI(count, name)
}

func (t *Terminal) editCells(name string, count int) {
	switch {
	case t.full:
	case name == "X" || t.sideMargins:
		t.passCSI(count, name)
	case name == "@":
		t.shiftCells(count)
	default:
		t.shiftCells(-count)
	}
}

func (t *Terminal) eraseDisplay() {
	at := t.CursorPosition()
	line, keepFrom := t.row(at.Y), t.Width()
	switch t.params[0] {
	case 0:
		if t.full {
			keepFrom = 0
		}
		t.pass(ansi.EraseScreenBelow)
	case 1: // The library erases all of the cursor's row.
		keepFrom = at.X + 1
		t.pass(ansi.EraseScreenAbove)
	case 2: // The first of these keeps the text as history, and the others fill with the background colour.
		t.pass(ansi.EraseEntireScreen + ansi.EraseScreenAbove + ansi.EraseScreenBelow)
	case 3: // The library would erase the screen too.
		t.EraseHistory()
	}
	for x := keepFrom; x < len(line); x++ {
		if line[x].Width > 0 {
			t.SetCell(x, at.Y, &line[x])
		}
	}
}

func (t *Terminal) setRegion() {
	first, last := max(t.params[0], 1), t.Height()
	if len(t.params) > 1 && t.params[1] > 0 {
		last = min(t.params[1], last)
	}
	if first < last {
		t.top, t.bottom, t.full = first-1, t.Height()-last, false
		t.useRegion()
	}
}

// useRegion gives the library the scrolling region, which also moves the cursor home.
func (t *Terminal) useRegion() { t.pass(ansi.SetTopBottomMargins(t.top+1, t.Height()-t.bottom)) }

func (t *Terminal) setMode(number int, name string) {
	prefix, on := name[:len(name)-1], strings.HasSuffix(name, "h")
	pass := func() { t.pass(fmt.Sprintf("\x1b[%s%d%s", prefix, number, name[len(prefix):])) }
	switch fmt.Sprint(prefix, number) {
	case "4":
		t.insert = on
	case "?1":
		t.cursorKeys = on
	case "?6":
		t.origin = on
		pass()
		t.MoveTo(0, 0)
	case "?7": // The library's own wrapping stays off.
		t.noWrap = !on
		return
	case "?25":
		t.hidden = !on
	case "?66":
		t.keypad = on
	case "?69":
		if !on && t.sideMargins { // The library would keep the margins.
			at := t.CursorPosition()
			t.pass("\x1b[s")
			t.MoveTo(at.X, at.Y)
		}
		t.sideMargins = on
	case "?47", "?1047", "?1049":
		t.switchScreen(on, number == 1049)
		return
	}
	pass()
}

// switchScreen carries the cursor and the scrolling region over, of which the library has one for each screen.
func (t *Terminal) switchScreen(alternate, restoresCursor bool) {
	if alternate == t.IsAltScreen() {
		return
	}
	at := t.CursorPosition()
	if alternate {
		t.pass(ansi.SetModeAltScreenSaveCursor)
	} else {
		t.pass(ansi.ResetModeAltScreenSaveCursor)
	}
	if !alternate && restoresCursor {
		at = t.CursorPosition()
	}
	t.useRegion()
	t.MoveTo(at.X, at.Y)
}

// softReset resets the modes and the pen, and leaves the text and the cursor.
func (t *Terminal) softReset() {
	t.setMode(69, "?l")
	at := t.CursorPosition()
	t.modes = modes{}
	t.pass("\x1b[?1;6l\x1b[4l\x1b[m\x1b(B\x1b[r")
	t.MoveTo(at.X, at.Y)
}
