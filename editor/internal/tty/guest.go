package tty

import (
	"fmt"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/quota"
)

// What a guest's terminal costs before the App hears of it.
const (
	byteTime   = 30 * time.Nanosecond  // to decrypt and decode
	cellTime   = 200 * time.Nanosecond // at a resize
	cellBytes  = 320
	pasteBytes = 3 // for each of its own, on its way to the App
)

// The window that a guest has whatever its quota says.
const leastWidth, leastHeight = 120, 40

// Cramped is the message for a window of which only part is used. It says why.
type Cramped string

// fit returns as much of a window as a guest may have and, if that is not all, a Cramped.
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
	return part, Cramped(fmt.Sprintf("only part of this window is used, as all of it would be %v", err))
}
