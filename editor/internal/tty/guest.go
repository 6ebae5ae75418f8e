package tty

import (
	"fmt"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/quota"
)

// These are estimates of what a guest's terminal costs outside the model.
const (
	// byteTime is the time to decrypt and decode a byte of input.
	byteTime = 30 * time.Nanosecond
	// cellTime is the time to allocate a cell at a resize, or to draw one in a row that changed.
	cellTime = 300 * time.Nanosecond
	// scanTime is the time that Bubble Tea spends on every cell of a frame that changed.
	scanTime = 45 * time.Nanosecond
	// cellBytes is the memory of a cell in Bubble Tea's buffers.
	cellBytes = 320
	// pasteBytes is the memory that a byte of a paste takes on its way to the model.
	pasteBytes = 3
)

// A guest may always have a window of this size, whatever its quota says.
const leastWidth, leastHeight = 120, 40

// WindowLimited is the message for a window of which only part is used. It says why.
type WindowLimited string

// fit returns as much of a window as a guest may have and, if that is not all, a WindowLimited.
func fit(share *quota.Share, size tea.WindowSizeMsg) (tea.WindowSizeMsg, tea.Msg) {
	share.Spend(time.Duration(size.Width*size.Height) * cellTime)
	err := share.Hold(quota.Window, size.Width*size.Height*cellBytes)
	if err == nil {
		return size, nil
	}
	part := tea.WindowSizeMsg{Width: min(size.Width, leastWidth), Height: min(size.Height, leastHeight)}
	share.Note(quota.Window, part.Width*part.Height*cellBytes)
	if part == size {
		return size, nil
	}
	return part, WindowLimited(fmt.Sprintf("only part of this window is used, as all of it would be %v", err))
}

// frameMeter counts Bubble Tea's drawing against a guest. Bubble Tea draws on a goroutine
// of its own, which cannot be timed, so the time is estimated from the rows that change.
type frameMeter struct {
	share *quota.Share
	width int
	rows  []string
}

// spend counts a frame, and waits if the guest has to.
func (f *frameMeter) spend(content string) {
	if f.share == nil {
		return
	}
	rows := strings.Split(content, "\n")
	changed := 0
	for y, row := range rows {
		if y >= len(f.rows) || row != f.rows[y] {
			changed++
		}
	}
	f.rows = rows
	if changed > 0 {
		f.share.Spend(time.Duration(changed*f.width)*cellTime + time.Duration(len(rows)*f.width)*scanTime)
	}
}
