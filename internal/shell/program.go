package shell

import (
	"context"
	"crypto/rand"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// Cmd is an exec.Cmd whose descendants can be ended with it. Only Start and Run may start it.
type Cmd struct {
	*exec.Cmd
	group *group
}

// Start starts the program, and does not wait for it.
func (c *Cmd) Start() error { return c.group.start(c.Cmd, (*exec.Cmd).Start) }

// Run starts the program, and waits for it.
func (c *Cmd) Run() error {
	if err := c.Start(); err != nil {
		return err
	}
	return c.Wait()
}

// Program prepares a program and its arguments to run in a folder, with no shell and away
// from the terminal. When ctx ends, so do the program and all that descend from it. After
// Wait, finish ends whatever it has left running.
func Program(ctx context.Context, dir string, args []string) (cmd *Cmd, finish func()) {
	mark := "TTED_JOB_" + rand.Text()[:12] + "="
	cmd = &Cmd{exec.CommandContext(ctx, args[0], args[1:]...), newGroup(mark)}
	cmd.Dir, cmd.SysProcAttr, cmd.WaitDelay = dir, detached(), time.Second
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(ofThisTerminal, name)
	})
	cmd.Env = append(cmd.Env, mark+"1")
	cmd.Cancel = func() error {
		cmd.group.end(cmd.Process.Pid)
		return nil
	}
	return cmd, func() {
		cmd.group.end(0)
		cmd.group.close()
	}
}
