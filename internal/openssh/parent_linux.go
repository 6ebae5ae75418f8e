package openssh

import (
	"os/exec"
	"runtime"
	"syscall"
)

// startTied starts a program that ends if tted dies. The same goroutine must call release
// after Wait, because Linux signals the child when the thread that started it ends.
func startTied(cmd *exec.Cmd) (release func(), err error) {
	cmd.SysProcAttr.Pdeathsig = syscall.SIGTERM
	runtime.LockOSThread()
	return runtime.UnlockOSThread, cmd.Start()
}
