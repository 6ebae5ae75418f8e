package openssh

import (
	"syscall"

	"golang.org/x/sys/windows"
)

// Detach keeps a child from the console, and from the signals that come from there.
func Detach(attr *syscall.SysProcAttr) { attr.CreationFlags |= windows.DETACHED_PROCESS }
