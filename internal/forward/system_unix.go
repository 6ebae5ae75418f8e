//go:build unix

package forward

import (
	"os/exec"
	"syscall"
	"time"

	"tted/internal/openssh"
)

const canMultiplex = true

// logArgs send ssh's log to its standard output.
var logArgs = []string{"-E", "/dev/stdout"}

// startWatchdog starts a shell that ends the master and removes its socket's folder when
// tted calls release, or dies in any way. Either closes the shell's input.
func startWatchdog(socket string, exitArgs []string) (release func()) {
	const script = `read -r line; if [ -S "$0" ]; then ssh "$@"; fi; rm -f -- "$0"; rmdir -- "${0%/*}"`
	cmd := exec.Command("/bin/sh", append([]string{"-c", script, socket}, exitArgs...)...)
	cmd.SysProcAttr = new(syscall.SysProcAttr)
	openssh.Detach(cmd.SysProcAttr)
	input, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		return func() {} // The forward works without it.
	}
	return func() {
		_ = input.Close()
		kill := time.AfterFunc(time.Second, func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) })
		defer kill.Stop()
		_ = cmd.Wait()
	}
}
