//go:build !linux && !windows

package openssh

import "os/exec"

// startTied only starts the program, as this system cannot end a child when its parent dies.
func startTied(cmd *exec.Cmd) (release func(), err error) { return func() {}, cmd.Start() }
