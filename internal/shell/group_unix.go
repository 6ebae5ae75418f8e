//go:build unix

package shell

import (
	"os/exec"
	"slices"
	"syscall"
	"time"
)

// group is some programs and all that descend from them. It knows those that have left
// their parents by a mark, which is the start of a variable in their environment.
type group struct{ mark string }

func newGroup(mark string) *group { return &group{mark} }

// subgroup returns a part of the group that can be ended by itself. Its mark must start with the group's.
func (*group) subgroup(mark string) *group { return &group{mark} }

// start starts a program of the group by calling launch.
func (*group) start(cmd *exec.Cmd, launch func(*exec.Cmd) error) error { return launch(cmd) }

// close has nothing to release.
func (*group) close() {}

// process identifies a live process. Its id may be reused, but not with the same start time.
type process struct {
	pid   int
	start int64
}

type relations struct {
	process
	parent, session int
	marked          bool
}

// kin returns the processes in the leader's session, those that have the marker variable, those that
// were known before, and all their children.
func kin(leader int, mark string, known []process) (found []process) {
	all, ours := processes(mark), map[int]bool{}
	for grown := true; grown; {
		grown = false
		for _, p := range all {
			if !ours[p.pid] && (leader != 0 && p.session == leader || p.marked || ours[p.parent] || slices.Contains(known, p.process)) {
				ours[p.pid], grown, found = true, true, append(found, p.process)
			}
		}
	}
	return found
}

// end asks the processes to end, gives them a second, and kills the rest. Unless
// leader is 0, they include all in that process's session.
func (g *group) end(leader int) {
	left := kin(leader, g.mark, nil)
	signal := func(signals ...syscall.Signal) {
		for _, s := range signals {
			for _, p := range left {
				_ = syscall.Kill(p.pid, s)
			}
		}
	}
	signal(syscall.SIGHUP, syscall.SIGTERM, syscall.SIGCONT)
	if leader != 0 && len(left) == 0 { // This system does not list its processes.
		_ = syscall.Kill(-leader, syscall.SIGKILL)
	}
	for began, pause := time.Now(), 5*time.Millisecond; len(left) > 0 && time.Since(began) < 3*time.Second; pause = min(2*pause, 100*time.Millisecond) {
		time.Sleep(pause)
		left = kin(leader, g.mark, left)
		if time.Since(began) > time.Second {
			signal(syscall.SIGKILL)
		}
	}
}
