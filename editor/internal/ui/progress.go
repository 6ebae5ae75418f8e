package ui

import (
	"fmt"
	"slices"

	"charm.land/bubbles/v2/progress"
	"charm.land/bubbles/v2/spinner"

	"tted/editor/internal/loop"
	"tted/keymap"
)

const progressBarWidth = 20

// activity is the spinner that turns while the user waits. No timer runs at other times.
type activity struct {
	spinner       spinner.Model
	busy, ticking bool
	tasks         []string // These are the names of the tasks that Go has started, and that have not ended.
}

// newActivity uses the spinner whose characters every terminal has.
func newActivity() activity { return activity{spinner: spinner.New(spinner.WithSpinner(spinner.Line))} }

// SetBusy starts or stops the spinner.
func (u *UI) SetBusy(busy bool) {
	a := &u.activity
	a.busy = busy
	if !busy || a.ticking {
		return
	}
	a.ticking = true
	u.loop.After(a.spinner.Spinner.FPS, func() {
		a.ticking = false
		// The editor's loop keeps the time, so that the timer ends with the editor.
		a.spinner, _ = a.spinner.Update(a.spinner.Tick())
		u.SetBusy(a.busy)
	})
}

// Spinner returns the spinner's present frame.
func (u *UI) Spinner() string { return u.activity.spinner.View() }

// Go runs work on another goroutine, as Loop.Go does. The status line names it if it is slow.
func (u *UI) Go(doing string, work func() loop.Done) {
	a := &u.activity
	a.tasks = append(a.tasks, doing)
	u.loop.Go(func() loop.Done {
		done := work()
		return func() {
			i := slices.Index(a.tasks, doing)
			a.tasks = slices.Delete(a.tasks, i, i+1)
			done()
		}
	})
}

// Tasks returns the names of the work that Go has started, and that has not ended.
func (u *UI) Tasks() []string { return u.activity.tasks }

// DrawProgress returns a row for work that the user is waiting for. It has a spinner, a
// description and the key that stops the work, and a bar if percent is above 0 and there is room.
func (u *UI) DrawProgress(p Painter, text string, percent int) string {
	turning := u.activity.spinner
	turning.Style = p.Theme.Accent.Style()
	stop := p.helpView([]KeyHint{{u.Hint(keymap.Close), "stops"}}, 0)
	room := p.Width - p.Method.StringWidth(stop) - len(" /   ")
	description := p.Row(Piece{p.Fit(p.ShortenPaths(text, room), room), p.Theme.Strong})
	row := fmt.Sprintf(" %s %s  %s", turning.View(), description, stop)

	start := p.Width - progressBarWidth - 1
	if percent <= 0 || p.Method.StringWidth(row) >= start {
		return p.Pad(row)
	}
	bar := progress.New(progress.WithWidth(progressBarWidth), progress.WithoutPercentage(),
		progress.WithFillCharacters(progress.DefaultFullCharFullBlock, progress.DefaultEmptyCharBlock))
	bar.FullColor, bar.EmptyColor = p.Theme.Accent.Style().GetForeground(), p.Theme.Border.Style().GetForeground()
	return p.Narrowed(start).Pad(row) + bar.ViewAs(float64(percent)/100)
}
