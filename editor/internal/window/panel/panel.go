// Package panel owns the part of the screen below the text that shows a run's
// output or the host's shell: its size, who has the focus, and each person's own
// scrolling and selection. It draws only styled text, never a program's bytes.
package panel

import (
	"fmt"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/ui"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/keymap"
)

const closer = " × "

// Panel shows one of the host's two screens, or neither.
type Panel struct {
	ui        *ui.UI
	workspace session.Workspace
	actions   action.Table
	// Visit is called for a link that the user picks.
	Visit func(term.Link)
	// Unsaved counts the unsaved files, of which the shell's title warns.
	Unsaved func() int

	which   term.Which
	focused bool
	zoomed  bool
	scrolls [term.Shell + 1]scrollState
	mouse   mouse

	paint     ui.Painter
	room      int // The text and the panel share this many rows.
	wanted    int // The user has dragged the panel to this height, unless it is 0.
	needed    int // The run's output needs this many rows below the title.
	lastWatch term.Request
}

// New returns a panel that is closed.
func New(u *ui.UI, w session.Workspace, actions action.Table) *Panel {
	return &Panel{ui: u, workspace: w, actions: actions, Unsaved: func() int { return 0 }}
}

// Shows returns the screen that is open.
func (p *Panel) Shows() term.Which { return p.which }

// Focused reports whether the panel has the focus.
func (p *Panel) Focused() bool { return p.focused }

// Show opens a screen, or with Neither closes the panel.
func (p *Panel) Show(which term.Which, focused bool) {
	p.which, p.focused = which, focused && which != term.Neither
	p.zoomed = p.zoomed && p.focused
	if !p.focused {
		p.scrolls[which].browsing = false
	}
	p.watch()
}

// Zoom switches between the panel's usual height and all but a row of the text's.
func (p *Panel) Zoom() { p.zoomed, p.focused = !p.zoomed, p.focused || !p.zoomed }

// Mark picks out a link of the output, and brings it into view.
func (p *Panel) Mark(link term.Link) {
	v := p.view()
	v.marked = link
	if v.screen.Serial != 0 {
		v.reveal(link.From, v.height/2)
	}
}

// Lay gives the panel the rows that it shares with the text, and returns how many it takes.
func (p *Panel) Lay(paint ui.Painter, room int) int {
	p.paint, p.room = paint, room
	p.fitOutput()
	p.watch()
	return p.rows()
}

// fitOutput measures the run's output. While a run is going the panel only grows, so that
// neither a new run nor a progress bar makes the text jump.
func (p *Panel) fitOutput() {
	if p.which != term.Output {
		p.needed = 0
		return
	}
	screen, lines := p.view().screen, 0
	for row, last := screen.First, screen.bottom(); row <= last && lines < p.room; row++ {
		lines += len(screen.linesOf(row))
	}
	if screen.Whole {
		lines = p.room
	}
	if p.workspace.Console().Run.Phase == term.Running || screen.Serial == 0 {
		lines = max(lines, p.needed)
	}
	p.needed = lines
}

// rows counts the title too.
func (p *Panel) rows() int {
	const least = 3
	if p.which == term.Output && !p.zoomed && p.wanted == 0 {
		return min(max(p.needed+1, least), p.mostRows())
	}
	return p.mostRows()
}

// mostRows returns the height that the panel has when it is full.
func (p *Panel) mostRows() int {
	switch {
	case p.which == term.Neither:
		return 0
	case p.zoomed:
		return p.room - 1
	case p.wanted > 0:
		return min(p.wanted, p.room-1)
	}
	return min(max(p.room/2, 7), p.room-1)
}

func (p *Panel) watch() {
	order := term.Request{Verb: term.Watch, Which: p.which, Width: p.paint.Width, Height: p.mostRows() - 1}
	if order != p.lastWatch && order.Which|p.lastWatch.Which != term.Neither {
		p.lastWatch = order
		p.workspace.Command(order)
	}
}

func (p *Panel) view() view {
	console := p.workspace.Console()
	screen, r := &console.Screens[p.which], &p.scrolls[p.which]
	serial := screen.Serial
	if p.which == term.Output && serial != console.Run.Serial {
		screen, serial = &term.Screen{}, console.Run.Serial
	}
	if r.serial != serial {
		*r = scrollState{serial: serial}
	}
	return view{r, wrappedScreen{screen, p.paint.Metrics, p.paint.Width}, max(p.rows()-1, 1), p.which == term.Shell}
}

// Draw returns the panel's rows, and the cursor if it has the focus.
func (p *Panel) Draw(status *session.Status) (rows []string, cursor *tea.Cursor) {
	if p.rows() == 0 {
		return nil, nil
	}
	rows, cursor = p.view().draw(p.paint)
	if cursor != nil {
		cursor.Y++
	}
	if !p.focused || cursor != nil && cursor.Y >= p.rows() {
		cursor = nil
	}
	return slices.Insert(rows, 0, p.title(status))[:p.rows()], cursor
}

func (p *Panel) title(status *session.Status) string {
	console := p.workspace.Console()
	var parts []string
	switch {
	case console.Missing != "":
		parts = []string{console.Missing}
	case p.which == term.Output:
		parts = []string{p.outcome(console.Run), console.Command}
	case !console.Shell:
		parts = []string{"Terminal", "no shell is running"}
	default:
		parts = []string{"Terminal", ui.When(p.workspace.Project().Serving || status.Role != session.Owner, "everyone can see it"), Typists(console, status)}
	}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	theme := p.paint.Theme
	base, minor := theme.Bar, theme.Muted
	if p.focused {
		base, minor = theme.Selection, theme.Strong
	}
	pieces := []ui.Piece{{Text: " " + ui.When(p.view().scrolled(), "↑ ")}}
	for i, part := range parts {
		if i == 0 {
			pieces = append(pieces, ui.Piece{Text: part, Pen: theme.Strong})
		} else {
			pieces = append(pieces, ui.Piece{Text: " · " + part, Pen: minor})
		}
	}
	right := []ui.Piece{{Text: closer}}
	if p.which == term.Shell && console.Shell {
		if n := p.Unsaved(); n > 0 {
			right = slices.Insert(right, 0, ui.Piece{Text: " " + ui.Count(n, "file", "files") + " unsaved ", Pen: theme.Warn})
		}
	}
	return p.paint.Spread(base, pieces, right)
}

func (p *Panel) outcome(run term.Run) string {
	switch {
	case run.Phase == term.Idle:
		return "nothing has been run"
	case run.Phase == term.Running && run.Quiet > 0:
		return fmt.Sprintf("running, with no output for %v; %s stops it", run.Quiet, p.ui.Hint(keymap.StopRun))
	case run.Phase == term.Running:
		return fmt.Sprintf("running %v; %s stops it", run.Took, p.ui.Hint(keymap.StopRun))
	case run.Phase == term.Passed:
		return fmt.Sprintf("passed in %v", run.Took.Round(10*time.Millisecond))
	case run.Phase == term.Failed:
		return "failed: " + run.Why
	case run.Phase == term.NotRun:
		return "not run: " + run.Why
	}
	return run.Why
}

// Typists says which guests may type in the shell, if any may.
func Typists(console *term.View, status *session.Status) string {
	var names []string
	for _, person := range status.People {
		if slices.Contains(console.Typists, person.Site) {
			names = append(names, person.Name)
		}
	}
	return ui.When(names != nil, strings.Join(names, ", ")+" may type")
}

// Hint says what the keys do while the panel has the focus, or is empty.
func (p *Panel) Hint() string {
	hint := p.ui.LocalHint
	switch {
	case !p.focused:
		return ""
	case p.typing():
		return fmt.Sprintf("%s back to the text  %s scroll back  %s larger  %s people",
			p.ExitKey(), hint(keymap.Selecting(keymap.PageUp)), hint(keymap.ZoomPanel), hint(keymap.People))
	}
	return fmt.Sprintf("%s%s back  ↑↓ scroll  Shift selects  %s copies  %s larger",
		ui.When(p.which == term.Shell && !p.mayType(), "watching  "), hint(keymap.Close), hint(keymap.Copy), hint(keymap.ZoomPanel))
}
