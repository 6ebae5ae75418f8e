//go:build unix

package openssh

import "syscall"

// Detach keeps a child from the terminal, and from the signals that come from there.
func Detach(attr *syscall.SysProcAttr) { attr.Setsid = true }
