package link

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

var errSSH = errors.New("ssh failed")

// tunnel is a connection through the user's own ssh.
type tunnel struct {
	net.Conn // for its addresses and deadlines only, which nothing relies on
	in       io.ReadCloser
	out      io.WriteCloser
	stop     func()
	said     tail
}

func (t target) sshArgs(interactive bool) []string {
	args := []string{"-W", t.address}
	if !interactive {
		args = append(args, "-o", "BatchMode=yes")
	}
	if t.user != "" {
		args = append(args, "-l", t.user)
	}
	if t.sshPort != "" {
		args = append(args, "-p", t.sshPort)
	}
	return append(args, "--", t.machine)
}

func (t target) startSSH(interactive bool) (net.Conn, error) {
	cmd := exec.Command("ssh", t.sshArgs(interactive)...)
	if !interactive {
		// BatchMode does not reach the ssh that serves a jump host.
		cmd.Env, cmd.SysProcAttr = append(os.Environ(), "SSH_ASKPASS_REQUIRE=never"), withoutTerminal()
	}
	c := &tunnel{}
	c.Conn, _ = net.Pipe()
	cmd.Stderr, cmd.WaitDelay = &c.said, 200*time.Millisecond // a ControlPersist master keeps it open
	var err error
	c.in, err = cmd.StdoutPipe()
	if err == nil {
		c.out, err = cmd.StdinPipe()
		if err == nil {
			err = cmd.Start()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%w to start (%w); install an OpenSSH client", errSSH, err)
	}
	c.stop = sync.OnceFunc(func() {
		_ = c.out.Close()
		// Asked first, so that it can put right a terminal on which it is prompting.
		_ = cmd.Process.Signal(os.Interrupt)
		kill := time.AfterFunc(500*time.Millisecond, func() { _ = cmd.Process.Kill() })
		defer kill.Stop()
		_ = cmd.Wait() // what it said tells more than its status
	})
	return c, nil
}

func (c *tunnel) Read(data []byte) (int, error)  { return c.in.Read(data) }
func (c *tunnel) Write(data []byte) (int, error) { return c.out.Write(data) }

func (c *tunnel) Close() error {
	c.stop()
	return nil
}

// failure returns the last two lines that ssh printed, once the tunnel is closed.
func (c *tunnel) failure() error {
	var last []string
	for line := range strings.Lines(string(c.said)) {
		line = safe.Line(line, wire.MaxText/2)
		if line != "" && !strings.HasPrefix(line, "Warning: Permanently") && !strings.HasPrefix(line, "Killed by signal") {
			last = append(last[max(len(last)-1, 0):], strings.TrimSuffix(line, "."))
		}
	}
	if last == nil {
		return nil
	}
	return fmt.Errorf("%w (%s); check that you can log in, and that tted --serve runs there", errSSH, strings.Join(last, "; "))
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	*t = append((*t)[max(len(*t)-4096, 0):], data...)
	return len(data), nil
}
