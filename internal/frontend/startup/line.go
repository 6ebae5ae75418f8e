package startup

import (
	"io"
	"os"
	"sync"

	"charm.land/bubbles/v2/progress"
	"charm.land/bubbles/v2/spinner"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

const barWidth = 16

// usersShape is the cursor shape that Bubble Tea leaves as the user has set it up.
const usersShape tea.CursorShape = -1

// line is the Bubble Tea model of one row, with a spinner, the latest step and perhaps a bar.
type line struct {
	steps   *latestStep
	hint    string
	spinner spinner.Model
	width   int
}

// showLine draws the latest step on the cursor's row, and returns a function that erases it again.
// It reads no input, so it makes no query whose reply could be taken for keys.
func showLine(out io.Writer, steps *latestStep, hint string) (erase func()) {
	model := line{steps: steps, hint: hint, spinner: spinner.New(spinner.WithSpinner(spinner.Line)), width: 80}
	p := tea.NewProgram(model, tea.WithInput(nil), tea.WithOutput(out), tea.WithEnvironment(os.Environ()),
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
	if s.fraction() > 0 && ansi.StringWidth(row+hint)+1+barWidth <= room {
		bar := progress.New(progress.WithWidth(barWidth), progress.WithoutPercentage(),
			progress.WithFillCharacters(progress.DefaultFullCharFullBlock, progress.DefaultEmptyCharBlock))
		bar.FullColor, bar.EmptyColor = lipgloss.NoColor{}, lipgloss.NoColor{}
		row += " " + bar.ViewAs(s.fraction())
	}
	return row + hint
}
