package main

import (
	"os"

	"golang.org/x/sys/windows"
)

// The process's console.
const consoleIn, consoleOut = "CONIN$", "CONOUT$"

// endOfInput is what ends a text that is typed on standard input.
const endOfInput = "Ctrl+Z and Enter"

// acceptEscapes makes the console obey escape sequences, and not print them. Bubble Tea does
// the same, but progress and a large file's first screen are shown before it starts.
func acceptEscapes(screen *os.File) {
	handle := windows.Handle(screen.Fd())
	var mode uint32
	if windows.GetConsoleMode(handle, &mode) == nil {
		// If the console is too old for this, Bubble Tea says so.
		_ = windows.SetConsoleMode(handle, mode|windows.ENABLE_PROCESSED_OUTPUT|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING)
	}
}

// makeStandardInput puts the console in the place of a redirected input. Only there does Bubble
// Tea read its events. Any other file it reads as text, which ends at Ctrl+Z and tells of no resize.
func makeStandardInput(console *os.File) {
	if console != os.Stdin && windows.SetStdHandle(windows.STD_INPUT_HANDLE, windows.Handle(console.Fd())) == nil {
		os.Stdin = console
	}
}

// drained would report an empty pipe with no writer, but cannot tell.
func drained(*os.File) bool { return false }

// dropKeys discards what has been typed and not read.
func dropKeys(terminal *os.File) { _ = windows.FlushConsoleInputBuffer(windows.Handle(terminal.Fd())) }
