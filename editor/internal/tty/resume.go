package tty

import (
	"os"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
)

// continued is the message for a process that was stopped and runs again.
type continued struct{ terminal *os.File }

// restoreModes sets up the terminal again: after a stop from outside, a shell has had it.
// It runs between messages, so never while Bubble Tea notes the state to leave behind.
func (c continued) restoreModes(mouse tea.MouseMode) tea.Cmd {
	_, err := term.MakeRaw(c.terminal.Fd())
	if err != nil {
		return nil // The file is not a terminal, or the terminal is gone.
	}
	modes := ansi.SetModeBracketedPaste + ansi.SetModifyOtherKeys2 +
		ansi.KittyKeyboard(ansi.KittyDisambiguateEscapeCodes|ansi.KittyReportAlternateKeys, 1)
	if mouse != tea.MouseModeNone {
		modes += ansi.SetModeMouseButtonEvent + ansi.SetModeMouseExtSgr
	}
	return tea.Batch(tea.Raw(modes), tea.ClearScreen, tea.RequestWindowSize)
}
