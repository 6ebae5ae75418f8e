//go:build !linux

package openssh

import "syscall"

// Only Linux can signal a child when its parent dies.
func endWithParent(*syscall.SysProcAttr) {}
