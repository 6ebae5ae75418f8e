package openssh

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// Command returns an ssh to give to Start. Unless prompt is set, neither it nor the
// ssh that serves a jump host can ask the user anything.
func Command(prompt bool, args ...string) *exec.Cmd {
	if !prompt {
		args = append(Options("BatchMode=yes"), args...)
	}
	cmd := exec.Command("ssh", args...)
	cmd.WaitDelay = 200 * time.Millisecond // A ControlPersist master keeps the output open.
	cmd.SysProcAttr = new(syscall.SysProcAttr)
	if !prompt {
		// BatchMode does not reach the ssh that serves a jump host.
		cmd.Env = append(os.Environ(), "SSH_ASKPASS_REQUIRE=never")
		Detach(cmd.SysProcAttr)
	}
	return cmd
}

// Overrides returns the arguments that make ssh, whatever the user's config says, stay in
// the foreground, run no command, and print what a Log needs.
func Overrides(ctx context.Context) []string {
	args := Options("LogLevel=DEBUG1", "RemoteCommand=none", "RequestTTY=no", "PermitLocalCommand=no")
	foreground := Options("ForkAfterAuthentication=no") // An ssh older than 8.7 refuses this setting.
	if Succeeds(ctx, Command(false, append(foreground, "-V")...)) {
		args = append(args, foreground...)
	}
	return args
}

// Process is a running ssh.
type Process struct {
	cmd  *exec.Cmd
	done chan struct{}
}

// Start starts a Command. Its error is a Failure.
func Start(cmd *exec.Cmd) (*Process, error) {
	p, started := &Process{cmd, make(chan struct{})}, make(chan error)
	go func() {
		defer close(p.done)
		release, err := startTied(cmd)
		defer release()
		started <- err
		if err == nil {
			_ = cmd.Wait() // What ssh said tells more than this does.
		}
	}()
	if err := <-started; err != nil {
		return nil, &Failure{NoSSH, fmt.Sprintf("ssh failed to start (%v); install an OpenSSH client", err)}
	}
	return p, nil
}

// Done is closed once ssh has ended and its output has been taken.
func (p *Process) Done() <-chan struct{} { return p.done }

// Stop ends ssh, and waits for that.
func (p *Process) Stop() {
	// It is asked first, so that it can put right a terminal on which it is prompting.
	if p.cmd.Process.Signal(os.Interrupt) != nil {
		_ = p.cmd.Process.Kill()
	}
	kill := time.AfterFunc(500*time.Millisecond, func() { _ = p.cmd.Process.Kill() })
	defer kill.Stop()
	<-p.done
}

// Succeeds runs a Command until it or the context ends, and reports whether its status was 0.
func Succeeds(ctx context.Context, cmd *exec.Cmd) bool {
	p, err := Start(cmd)
	if err != nil {
		return false
	}
	select {
	case <-p.done:
	case <-ctx.Done():
		p.Stop()
	}
	return ctx.Err() == nil && cmd.ProcessState.Success()
}
