package openssh

import (
	"os/exec"

	"tted/internal/winjob"
)

// startTied starts a program that ends if tted dies. Call release after Wait. The program's
// own children are left alone, as a ProxyCommand may have opened the user's browser.
func startTied(cmd *exec.Cmd) (release func(), err error) {
	job, err := winjob.New(winjob.KillOnClose | winjob.WithoutChildren)
	if err != nil {
		return func() {}, err
	}
	err = cmd.Start()
	if err == nil {
		_ = job.Add(cmd.Process.Pid) // This fails if the program has ended already.
	}
	return job.Close, err
}
