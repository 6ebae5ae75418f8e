package main

import (
	"os"

	"golang.org/x/sys/windows"
)

// The process's console.
const consoleIn, consoleOut = "CONIN$", "CONOUT$"

// drained would report an empty pipe with no writer, but cannot tell.
func drained(*os.File) bool { return false }

// dropKeys discards what has been typed and not read.
func dropKeys(terminal *os.File) { _ = windows.FlushConsoleInputBuffer(windows.Handle(terminal.Fd())) }
