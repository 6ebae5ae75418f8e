//go:build unix

package shell

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"syscall"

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
func adopt(pty xpty.Pty) *terminal {
	both := pty.(*xpty.UnixPty)
	fd, err := unix.FcntlInt(both.Master().Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		_ = both.Slave().Close()
		return &terminal{both.Master()}
	}
	_ = both.Close()
	_ = unix.SetNonblock(fd, true)
	return &terminal{os.NewFile(uintptr(fd), "pty")}
}

func (t *terminal) Read(data []byte) (int, error)  { return t.file.Read(data) }
func (t *terminal) Write(data []byte) (int, error) { return t.file.Write(data) }

// Close hangs up.
func (t *terminal) Close() { _ = t.file.Close() }

// Resize tells the program of a new size, if it is still there.
func (t *terminal) Resize(width, height int) {
	if conn, err := t.file.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) {
			_ = unix.IoctlSetWinsize(int(fd), unix.TIOCSWINSZ, &unix.Winsize{Row: uint16(height), Col: uint16(width)})
		})
	}
}
