package startup

import (
	"cmp"
	"io"
	"sync"
	"time"

	"charm.land/bubbles/v2/progress"
	"charm.land/bubbles/v2/spinner"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// A bar takes the room that is left, within these widths.
const minBar, maxBar = 8, 16

// usersShape is the cursor shape that Bubble Tea leaves as the user has set it up.
const usersShape tea.CursorShape = -1

// line is the Bubble Tea model of one row, with a spinner, the latest step and perhaps a bar.
type line struct {
	steps   *latestStep
	hint    string
	spinner spinner.Model
	width   int
}

// Terminal is where a line is drawn.
type Terminal struct {
	Out   io.Writer
	Env   []string
	Width int // It is needed only if Out is not a file.
}

// Meanwhile shows what is being done on a terminal, unless end is called soon. It leaves the
// input alone. Once end has returned, the row is blank and nothing more is written.
func Meanwhile(t Terminal, doing string) (end func()) {
	steps, shown := new(latestStep), make(chan func(), 1)
	steps.Report(doing, 0, 0)
	timer := time.AfterFunc(showDelay, func() { shown <- showLine(t, steps, "") })
	return func() {
		if !timer.Stop() {
			erase := <-shown
			erase()
		}
	}
}

// showLine draws the latest step on the cursor's row, and returns a function that erases it again.
// It reads no input, so it makes no query whose reply could be taken for keys.
func showLine(t Terminal, steps *latestStep, hint string) (erase func()) {
	model := line{steps: steps, hint: hint, spinner: spinner.New(spinner.WithSpinner(spinner.Line)), width: cmp.Or(t.Width, 80)}
	p := tea.NewProgram(model, tea.WithInput(nil), tea.WithOutput(t.Out), tea.WithEnvironment(t.Env),
		tea.WithColorProfile(colorprofile.ASCII), tea.WithWindowSize(model.width, 1), tea.WithoutSignalHandler())
	var running sync.WaitGroup
	running.Go(func() { _, _ = p.Run() }) // If the terminal is gone, whatever uses it next says so.
	return func() {
		p.Send(tea.Quit()) // Unlike p.Quit, this waits for a program that has yet to start.
		running.Wait()
	}
}

func (l line) Init() tea.Cmd { return l.spinner.Tick }

func (l line) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if size, ok := msg.(tea.WindowSizeMsg); ok {
		l.width = size.Width
	}
	var cmd tea.Cmd
	l.spinner, cmd = l.spinner.Update(msg)
	return l, cmd
}

// View keeps the cursor showing, so that a kill leaves the terminal with nothing to undo.
func (l line) View() tea.View {
	row := l.row(l.steps.current())
	cursor := &tea.Cursor{Position: tea.Position{X: ansi.StringWidth(row)}, Shape: usersShape}
	return tea.View{Content: row, Cursor: cursor, DisableBracketedPasteMode: true}
}

// row gives the description its room first, then the hint, and last the bar.
func (l line) row(s step) string {
	room := l.width - 1
	row := ansi.Truncate(" "+l.spinner.View()+" "+s.String(), room, "…")
	hint := ""
	if l.hint != "" && ansi.StringWidth(row+"  "+l.hint) <= room {
		hint = "  " + l.hint
	}
	barWidth := min(room-ansi.StringWidth(row+hint)-1, maxBar)
	if s.fraction() > 0 && barWidth >= minBar {
		bar := progress.New(progress.WithWidth(barWidth), progress.WithoutPercentage(),
			progress.WithFillCharacters(progress.DefaultFullCharFullBlock, progress.DefaultEmptyCharBlock))
		bar.FullColor, bar.EmptyColor = lipgloss.NoColor{}, lipgloss.NoColor{}
		row += " " + bar.ViewAs(s.fraction())
	}
	return row + hint
}
