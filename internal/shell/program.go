package shell

import (
	"context"
	"crypto/rand"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// Program prepares a program and its arguments to run in a folder, with no shell and away
// from the terminal. When ctx ends, so do the program and all that descend from it. After
// Wait, finish ends whatever it has left running.
func Program(ctx context.Context, dir string, args []string) (cmd *exec.Cmd, finish func()) {
	mark := "TTED_JOB_" + rand.Text()[:12] + "="
	cmd = exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.SysProcAttr, cmd.WaitDelay = dir, detached(), time.Second
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(ofThisTerminal, name)
	})
	cmd.Env = append(cmd.Env, mark+"1")
	cmd.Cancel = func() error {
		end(cmd.Process.Pid, mark)
		return nil
	}
	return cmd, func() { end(0, mark) }
}
