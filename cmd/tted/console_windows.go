package main

import "os"

// The process's console.
const consoleIn, consoleOut = "CONIN$", "CONOUT$"

// drained would report an empty pipe with no writer, but cannot tell.
func drained(*os.File) bool { return false }
