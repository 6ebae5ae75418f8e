package shell

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/charmbracelet/x/xpty"
)

// Family starts programs on terminals of their own, and can end all that descend
// from them.
type Family struct {
	variable string // Every job's mark starts with this.
	group    *group
	jobs     atomic.Int64
}

// NewFamily returns a Family with no programs.
func NewFamily() *Family {
	variable := "TTED_JOB_" + rand.Text()[:12] + "="
	return &Family{variable: variable, group: newGroup(variable)}
}

// End ends whatever the jobs have left running. No job may be started afterwards.
func (f *Family) End() {
	if f.jobs.Load() > 0 {
		f.group.end(0)
	}
	f.group.close()
}

// Job is a program on a terminal. Reading gives its output, and writing types.
type Job struct {
	*terminal
	pid    int
	group  *group
	exited chan error
}

// ofThisTerminal are the variables that a job must not inherit.
var ofThisTerminal = []string{
	"TERM", "COLORTERM", "TERM_PROGRAM", "TERM_PROGRAM_VERSION", "TERMINFO", "COLUMNS", "LINES", "TMUX", "TMUX_PANE", "STY", "TTED_TOKEN",
}

// Start runs a command line through the user's shell or, if it is empty, the shell itself.
func (f *Family) Start(line, dir string, width, height int) (*Job, error) {
	mark := fmt.Sprint(f.variable, f.jobs.Add(1), ".")
	j := &Job{group: f.group.subgroup(mark), exited: make(chan error, 1)}
	cmd := usersShell(line)
	cmd.Dir = dir
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(ofThisTerminal, name) || entry == pathOnlyVariable+"="+pathOnlyValue
	})
	cmd.Env = append(cmd.Env, "TERM=xterm-256color", "COLORTERM=truecolor", mark)
	if line != "" { // Nobody can type in a command's terminal, so it must not start a pager.
		cmd.Env = append(cmd.Env, "PAGER=cat", "GIT_PAGER=cat")
	}
	pty, err := xpty.NewPty(width, height)
	if err != nil {
		return nil, fmt.Errorf("cannot open a terminal: %w", err)
	}
	if line != "" { // A command's only input is the replies to its queries, which must not be echoed.
		silence(pty)
	}
	err = j.group.start(cmd, pty.Start)
	if err != nil {
		_ = pty.Close()
		j.group.close()
		return nil, fmt.Errorf("cannot start the host's shell: %w", cause(err))
	}
	j.terminal, j.pid = adopt(pty), cmd.Process.Pid
	go func() { j.exited <- xpty.WaitProcess(context.Background(), cmd) }()
	return j, nil
}

// cause strips the path from an error, because guests read these errors.
func cause(err error) error {
	if path, ok := errors.AsType[*os.PathError](err); ok {
		return path.Err
	}
	return err
}

// Wait returns how the program ended. If ctx ends first, it ends the program and its children.
func (j *Job) Wait(ctx context.Context) error {
	defer j.group.close()
	select {
	case err := <-j.exited:
		return err
	case <-ctx.Done():
		j.group.end(j.pid)
		return <-j.exited
	}
}
