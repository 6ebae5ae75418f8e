package split

import (
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
)

// The smallest slot, its title included.
const (
	minWidth  = 12
	minHeight = 2
)

// closer ends a slot's title.
const closer = " × "

// Box is a part of the screen.
type Box struct{ X, Y, Width, Height int }

func (b Box) holds(x, y int) bool { return x >= b.X && x < b.X+b.Width && y >= b.Y && y < b.Y+b.Height }

func (n *node) least() (width, height int) {
	if n.isSlot() {
		return minWidth, minHeight
	}
	w1, h1 := n.first.least()
	w2, h2 := n.second.least()
	if n.across {
		return w1 + 1 + w2, max(h1, h2)
	}
	return max(w1, w2), h1 + h2
}

// shown returns the top of what is on the screen.
func (t *Tree) shown() *node {
	if t.crowded {
		return t.focus
	}
	return t.root
}

// titles returns how many rows of each slot go to its title.
func (t *Tree) titles() int {
	if t.shown().isSlot() {
		return 0
	}
	return 1
}

// Lay shares a box out, and gives each pane its size.
func (t *Tree) Lay(box Box, method ansi.Method) {
	width, height := t.root.least()
	t.crowded, t.method = width > box.Width || height > box.Height, method
	t.lay(t.shown(), box)
}

func (t *Tree) lay(n *node, box Box) {
	n.box = box
	if n.isSlot() {
		t.fit(n)
		return
	}
	w1, h1 := n.first.least()
	w2, h2 := n.second.least()
	first, second := box, box
	if n.across {
		first.Width = min(max(int(n.share*float64(box.Width)), w1), box.Width-1-w2)
		second.X, second.Width = box.X+first.Width+1, box.Width-first.Width-1
	} else {
		first.Height = min(max(int(n.share*float64(box.Height)), h1), box.Height-h2)
		second.Y, second.Height = box.Y+first.Height, box.Height-first.Height
	}
	t.lay(n.first, first)
	t.lay(n.second, second)
}

func (t *Tree) fit(n *node) { n.pane().View().Resize(n.box.Width, n.box.Height-t.titles(), t.method) }

// Drawer returns the rows of a settled pane, and its cursor.
type Drawer func(p *pane.Pane, paint ui.Painter) ([]string, *tea.Cursor)

// Draw returns the rows of the box, and the cursor's place on the screen.
func (t *Tree) Draw(paint ui.Painter, draw Drawer) (rows []string, cursor *tea.Cursor) {
	var walk func(n *node) []string
	walk = func(n *node) []string {
		switch {
		case n.across && !n.isSlot():
			return sideBySide(paint, walk(n.first), n.first.box.Width, walk(n.second))
		case !n.isSlot():
			return append(walk(n.first), walk(n.second)...)
		}
		narrow := paint.Narrowed(n.box.Width)
		text, at := draw(n.pane(), narrow)
		if n == t.focus && at != nil {
			cursor = at
			cursor.X, cursor.Y = at.X+n.box.X, at.Y+n.box.Y+t.titles()
		}
		if t.titles() == 0 {
			return text
		}
		return append([]string{title(narrow, n.pane(), n == t.focus)}, text...)
	}
	rows = walk(t.shown())
	return rows, cursor
}

func sideBySide(paint ui.Painter, left []string, width int, right []string) []string {
	divider := paint.Row(ui.Piece{Text: lipgloss.NormalBorder().Left, Pen: paint.Theme.Border})
	for y, row := range left {
		left[y] = paint.Narrowed(width).Pad(row) + divider + right[y]
	}
	return left
}

// title returns a pane's first row: its file's name, a line, and the button that closes it.
func title(paint ui.Painter, p *pane.Pane, focused bool) string {
	textPen, linePen, border := paint.Theme.Dim, paint.Theme.Border, lipgloss.NormalBorder()
	if focused {
		textPen, linePen, border = paint.Theme.Accent, paint.Theme.Accent, lipgloss.ThickBorder()
	}
	mark := ui.When(p.Doc().Status().Modified, " [+]")
	name := ui.Piece{Text: " " + paint.Tail(p.Doc().Name(), max(paint.Width-10, 1)) + mark + " ", Pen: textPen}
	end := ui.Piece{Text: closer, Pen: textPen}
	line := ui.Piece{Text: strings.Repeat(border.Top, max(paint.Width-paint.Measure(name, end), 0)), Pen: linePen}
	return paint.Row(name, line, end)
}
