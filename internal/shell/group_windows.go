package shell

import (
	"errors"
	"os/exec"
	"sync"

	"golang.org/x/sys/windows"

	"tted/internal/winjob"
)

var errEnded = errors.New("it was stopped")

// group is some programs and all that descend from them, held in a job object. They end
// when the outermost group is closed, or tted dies.
type group struct {
	outer *group

	mu    sync.Mutex
	job   *winjob.Job // It is nil before the first program, and after close.
	ended bool
}

// newGroup has no use for the mark, by which other systems find the processes.
func newGroup(string) *group { return new(group) }

// subgroup returns a part of the group that can be ended by itself.
func (g *group) subgroup(string) *group { return &group{outer: g} }

// start starts a program of the group by calling launch. The program is suspended until
// it is in the group, so that it starts no child outside.
func (g *group) start(cmd *exec.Cmd, launch func(*exec.Cmd) error) error {
	cmd.SysProcAttr.CreationFlags |= windows.CREATE_SUSPENDED
	if err := launch(cmd); err != nil {
		return err
	}
	err := g.add(cmd.Process.Pid)
	if err == nil {
		err = winjob.Resume(cmd.Process.Pid)
	}
	if err != nil {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	return err
}

func (g *group) add(pid int) error {
	options := winjob.KillOnClose
	if g.outer != nil {
		options = 0
		if err := g.outer.add(pid); err != nil {
			return err
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.ended {
		return errEnded
	}
	if g.job == nil {
		job, err := winjob.New(options)
		if err != nil {
			return err
		}
		g.job = job
	}
	return g.job.Add(pid)
}

// end kills the processes. Windows has no signal by which to ask them first.
func (g *group) end(int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.ended = true
	if g.job != nil {
		g.job.Kill()
	}
}

func (g *group) close() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.ended = true
	if g.job != nil {
		g.job.Close()
		g.job = nil
	}
}
