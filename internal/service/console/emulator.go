package console

import (
	"bytes"
	"image/color"
	"strings"
	"sync"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"tted/internal/service/console/term"
	"tted/internal/service/console/xterm"
)

type size struct{ width, height int }

// emulator turns a program's bytes into rows. The library keeps the cells of the
// screen; what scrolls off is taken from it at once, and kept in a twentieth of the room.
type emulator struct {
	input *input

	mu       sync.Mutex
	vt       *xterm.Terminal
	size     size
	drainers sync.WaitGroup
	screen   term.Screen
	stale    bool        // The screen's Rows are out of date.
	wraps    map[int]int // For each of the screen's rows that wrapped onto the next, this has how many cells it had filled.
	altLines int
}

func newEmulator(serial int, s size, in *input) *emulator {
	e := &emulator{input: in, size: s, wraps: map[int]int{}, stale: true}
	e.screen.Serial = serial
	e.begin()
	return e
}

// begin starts the library's emulator on an empty screen.
func (e *emulator) begin() {
	v := xterm.New(e.size.width, e.size.height)
	e.vt = v
	e.drainers.Go(func() { e.input.fill(v) })
	v.Wrapped = func(unused int) {
		if !v.IsAltScreen() {
			e.wraps[e.screen.Top()+v.ScrollbackLen()+v.CursorPosition().Y-1] = e.size.width - unused
		}
	}
	v.EraseHistory = func() {
		e.takeScrolled()
		e.screen.First, e.screen.History = e.screen.Top(), nil
	}
}

// use runs something on the library's emulator. If that panics, a new one takes over.
func (e *emulator) use(do func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	defer func() {
		if recover() != nil {
			_ = e.vt.Close()
			e.remember(term.Row{Text: "[tted could not show some output, and cleared the screen]"})
			e.stale = true
			e.begin()
		}
	}()
	do()
}

func (e *emulator) close() {
	e.use(func() { _ = e.vt.Close() })
	e.drainers.Wait()
}

func (e *emulator) write(data []byte) {
	e.use(func() {
		if e.vt.IsAltScreen() {
			e.altLines += bytes.Count(data, []byte("\n"))
		}
		if end := bytes.LastIndexByte(data, '\n') + 1; e.altLines > 500 && end > 0 {
			e.vt.Print(data[:end])
			e.purge()
			data = data[end:]
		}
		e.vt.Print(data)
		e.takeScrolled()
		e.stale = true
	})
}

// purge drops the history that the library keeps of the alternate screen, which
// only an erasure of the screen can reach.
func (e *emulator) purge() {
	e.altLines = 0
	if !e.vt.IsAltScreen() {
		return
	}
	lines := e.lines()
	_, _ = e.vt.WriteString(ansi.EraseDisplay(3))
	e.fill(lines)
}

func (e *emulator) lines() []uv.Line {
	lines := make([]uv.Line, e.size.height)
	for y := range lines {
		lines[y] = e.line(y, nil)
	}
	return lines
}

func (e *emulator) line(y int, line uv.Line) uv.Line {
	for x := range e.size.width {
		line = append(line, *e.vt.CellAt(x, y))
	}
	return line
}

func (e *emulator) fill(lines []uv.Line) {
	for y := range e.size.height {
		for x := range e.size.width {
			if y >= len(lines) || x >= len(lines[y]) {
				e.vt.SetCell(x, y, nil)
			} else if cell := &lines[y][x]; cell.Width > 0 {
				e.vt.SetCell(x, y, cell)
			}
		}
	}
}

func (e *emulator) takeScrolled() {
	for _, line := range e.vt.Scrollback().Lines() {
		e.remember(e.rowOf(line, e.screen.Top()))
	}
	e.vt.ClearScrollback()
}

func (e *emulator) remember(row term.Row) {
	s := &e.screen
	delete(e.wraps, s.Top())
	s.History = append(s.History, row)
	if len(s.History) > term.MaxHistory {
		s.First, s.History = s.First+1, s.History[1:]
	}
}

// resize keeps all of a shell's text, where the library would cut it off.
func (e *emulator) resize(to size) {
	e.use(func() {
		lines, cursor, alt := e.lines(), e.vt.CursorPosition(), e.vt.IsAltScreen()
		shrinks := to.width < e.size.width || to.height < e.size.height
		e.size, e.stale = to, true
		e.vt.Resize(to.width, to.height)
		if alt || !shrinks {
			return
		}
		lines, cursor = e.rewrap(lines, cursor)
		for ; cursor.Y >= to.height; cursor.Y-- {
			e.remember(e.rowOf(lines[0], e.screen.Top()))
			lines = lines[1:]
		}
		e.fill(lines)
		e.vt.MoveTo(cursor.X, cursor.Y)
	})
}

func (e *emulator) rewrap(lines []uv.Line, cursor uv.Position) (cut []uv.Line, moved uv.Position) {
	top, width, wraps := e.screen.Top(), e.size.width, map[int]int{}
	for y, line := range lines {
		line = trimmed(line)
		first := len(cut)
		for len(line) > width {
			n := width
			if line[n].Width == 0 { // A wide character goes to the next row whole.
				n--
			}
			wraps[top+len(cut)] = n
			cut, line = append(cut, line[:n]), line[n:]
		}
		if e.wraps[top+y] > 0 {
			wraps[top+len(cut)] = len(line) + min(max(e.wraps[top+y]-len(trimmed(lines[y])), 0), width-len(line))
		}
		cut = append(cut, line)
		if y == cursor.Y {
			moved = uv.Pos(cursor.X%width, min(first+cursor.X/width, len(cut)-1))
		}
	}
	e.wraps = wraps
	return cut, moved
}

// snapshot returns the screen as it is.
func (e *emulator) snapshot() (s term.Screen) {
	e.use(func() {
		if e.stale {
			e.refresh()
		}
		s = e.screen
	})
	return s
}

func (e *emulator) refresh() {
	s, cursor := &e.screen, e.vt.CursorPosition()
	s.Rows, s.Hidden, s.Whole, e.stale = make([]term.Row, e.size.height), e.vt.CursorHidden(), e.vt.IsAltScreen(), false
	s.Cursor = term.Position{Row: s.Top() + min(cursor.Y, e.size.height-1)}
	var line uv.Line
	for y := range s.Rows {
		line = e.line(y, line[:0])
		s.Rows[y] = e.rowOf(line, s.Top()+y)
		if y == cursor.Y {
			for _, cell := range line[:min(cursor.X, len(line))] {
				s.Cursor.At = min(s.Cursor.At+len(textOf(&cell)), term.MaxText)
			}
		}
	}
}

func (e *emulator) send(req term.Request) {
	e.use(func() {
		if req.Verb == term.Paste { // Pasted text must not be able to end its own bracketed paste.
			e.vt.Paste(strings.NewReplacer("\x1b", "", "\n", "\r").Replace(req.Text))
			return
		}
		e.vt.Press(uv.KeyPressEvent{Code: req.Key, Text: req.Text, Mod: uv.KeyMod(req.Mod)})
	})
}

func trimmed(line uv.Line) uv.Line {
	for len(line) > 0 {
		if last := &line[len(line)-1]; last.Content != " " || !last.Style.IsZero() {
			break
		}
		line = line[:len(line)-1]
	}
	return line
}

func (e *emulator) rowOf(line uv.Line, number int) (row term.Row) {
	line = trimmed(line)
	// A mark outlasts an erasure of its row, and so counts only if the row is about full.
	blanks := e.wraps[number] - len(line)
	row.Wraps = blanks < 8 && e.wraps[number] > 0 && len(line) > 0 && !e.vt.IsAltScreen()
	var room [128]byte
	text, style := room[:0], term.Style{}
	for i := range line {
		cell := &line[i]
		content := textOf(cell)
		if len(text)+len(content)+8 > term.MaxText {
			break
		}
		if next := styleOf(&cell.Style); next != style && content != "" {
			row.Styles, style = term.AppendStyle(row.Styles, len(text), style), next
		}
		text = append(text, content...)
	}
	if style != (term.Style{}) {
		row.Styles = term.AppendStyle(row.Styles, len(text), style)
	}
	row.Styles = row.Styles[:min(len(row.Styles), term.MaxStyles)]
	if row.Wraps {
		text = append(text, "        "[:max(blanks, 0)]...)
	}
	row.Text = string(text)
	return row
}

func textOf(cell *uv.Cell) string {
	const maxCluster = 64
	switch {
	case cell.Width == 0:
		return ""
	case cell.Style.Attrs&uv.AttrConceal != 0 || len(cell.Content) > maxCluster || cell.Content == "":
		return "  "[:min(cell.Width, 2)]
	}
	return cell.Content
}

func styleOf(s *uv.Style) term.Style {
	style := term.Style{Fg: colorOf(s.Fg), Bg: colorOf(s.Bg)}
	for _, pair := range [...]struct {
		set bool
		as  term.Attrs
	}{
		{s.Attrs&uv.AttrBold != 0, term.Bold}, {s.Attrs&uv.AttrFaint != 0, term.Faint}, {s.Attrs&uv.AttrItalic != 0, term.Italic},
		{s.Attrs&uv.AttrReverse != 0, term.Reverse}, {s.Underline != uv.UnderlineNone, term.Underline},
	} {
		if pair.set {
			style.Attrs |= pair.as
		}
	}
	return style
}

func colorOf(c color.Color) term.Color {
	switch c := c.(type) {
	case nil:
		return 0
	case ansi.BasicColor:
		return term.Indexed | term.Color(c)
	case ansi.IndexedColor:
		return term.Indexed | term.Color(c)
	}
	r, g, b, _ := c.RGBA()
	return term.RGB | term.Color(r>>8<<16|g>>8<<8|b>>8)
}
