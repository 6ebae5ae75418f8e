//go:build unix

package shell

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"time"

	"github.com/charmbracelet/x/termios"
	"github.com/charmbracelet/x/xpty"
	"golang.org/x/sys/unix"
)

func usersShell(line string) *exec.Cmd {
	cmd := exec.CommandContext(context.Background(), cmp.Or(os.Getenv("SHELL"), "/bin/sh"))
	if line != "" {
		cmd.Args = append(cmd.Args, "-c", line)
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	return cmd
}

// terminal is the master side of a pseudo-terminal.
type terminal struct{ file *os.File }

// silence stops a terminal from echoing its input.
func silence(pty xpty.Pty) {
	const baud = 38400
	_ = termios.SetTermios(int(pty.(*xpty.UnixPty).Slave().Fd()), baud, baud, nil, nil, nil, nil, map[termios.L]bool{termios.ECHO: false})
}

// adopt closes our copy of the slave side, so that reading ends when the last program closes its own.
// The library leaves the master side blocking, and closing it would then not end a read.
func adopt(pty xpty.Pty) terminal {
	both := pty.(*xpty.UnixPty)
	fd, err := unix.FcntlInt(both.Master().Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		_ = both.Slave().Close()
		return terminal{both.Master()}
	}
	_ = both.Close()
	_ = unix.SetNonblock(fd, true)
	return terminal{os.NewFile(uintptr(fd), "pty")}
}

func (t terminal) Read(data []byte) (int, error)  { return t.file.Read(data) }
func (t terminal) Write(data []byte) (int, error) { return t.file.Write(data) }

// Close hangs up.
func (t terminal) Close() { _ = t.file.Close() }

// Resize tells the program of a new size, if it is still there.
func (t terminal) Resize(width, height int) {
	if conn, err := t.file.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) {
			_ = unix.IoctlSetWinsize(int(fd), unix.TIOCSWINSZ, &unix.Winsize{Row: uint16(height), Col: uint16(width)})
		})
	}
}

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

// end asks a job's processes to end, gives them a second, and kills the rest.
func end(leader int, mark string) {
	left := kin(leader, mark, nil)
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
		left = kin(leader, mark, left)
		if time.Since(began) > time.Second {
			signal(syscall.SIGKILL)
		}
	}
}
