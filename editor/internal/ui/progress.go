package ui

import (
	"fmt"

	"charm.land/bubbles/v2/progress"
	"charm.land/bubbles/v2/spinner"

	"tted/keymap"
)

const progressBarWidth = 20

// activity is the spinner that turns while the user waits. No timer runs at other times.
type activity struct {
	spinner       spinner.Model
	busy, ticking bool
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
