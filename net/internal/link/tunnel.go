package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"tted/internal/forward"
	"tted/internal/openssh"
)

// relaySettings are for a relay, when an invite pins the host behind it. The relay's own
// key then proves nothing that matters, so it is neither asked about nor stored, and the
// relay is offered no key or password.
var relaySettings = []string{
	"StrictHostKeyChecking=no", "UserKnownHostsFile=" + os.DevNull, "GlobalKnownHostsFile=" + os.DevNull, "UpdateHostKeys=no",
	"PubkeyAuthentication=no", "PasswordAuthentication=no", "KbdInteractiveAuthentication=no", "PreferredAuthentications=none",
	"ControlPath=none", // No other ssh may come to rely on a connection that was not checked.
}

// tunnel is a connection through the user's own ssh.
type tunnel struct {
	net.Conn // This is for its addresses and deadlines only, which nothing relies on.
	in, out  *os.File
	process  *openssh.Process
	log      openssh.Log
}

// sshArgs returns the arguments that reach the target. If pinned is set, an invite says what its key is.
func (t target) sshArgs(ctx context.Context, pinned bool) []string {
	args := openssh.Overrides(ctx)
	if pinned && t.isAtRelay() {
		args = append(args, openssh.Options(relaySettings...)...)
	}
	return slices.Concat([]string{"-W", t.address}, args, t.login().Args())
}

// startSSH calls onLogin, on another goroutine, once ssh has logged in.
func (t target) startSSH(ctx context.Context, interactive, pinned bool, onLogin func()) (*tunnel, error) {
	in, sshOut, err := os.Pipe()
	if err != nil {
		return nil, fmt.Errorf("cannot start ssh: %w", err)
	}
	defer sshOut.Close()
	sshIn, out, err := os.Pipe()
	if err != nil {
		_ = in.Close()
		return nil, fmt.Errorf("cannot start ssh: %w", err)
	}
	defer sshIn.Close()
	c := &tunnel{in: in, out: out}
	c.Conn, _ = net.Pipe()
	onLogin = sync.OnceFunc(onLogin)
	c.log.OnLine = func(line string) {
		if openssh.IsLoggedIn(line) {
			onLogin()
		}
	}
	cmd := openssh.Command(interactive, t.sshArgs(ctx, pinned)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = sshIn, sshOut, &c.log
	c.process, err = openssh.Start(cmd)
	if err != nil {
		_, _ = in.Close(), out.Close()
		return nil, err
	}
	return c, nil
}

func (c *tunnel) Read(data []byte) (int, error)  { return c.in.Read(data) }
func (c *tunnel) Write(data []byte) (int, error) { return c.out.Write(data) }

func (c *tunnel) Close() error {
	_ = c.out.Close()
	c.process.Stop()
	_ = c.in.Close()
	return nil
}

// awaitComplaint gives an ssh that has closed the tunnel a moment to say why.
func (c *tunnel) awaitComplaint(ctx context.Context, err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, syscall.EPIPE) {
		select {
		case <-c.process.Done():
		case <-time.After(time.Second):
		case <-ctx.Done():
		}
	}
}

// explain says why a closed tunnel did not reach the target. It returns nil if ssh had no complaint.
func (t target) explain(c *tunnel, interactive bool) error {
	complaints := c.log.Complaints()
	if len(complaints) == 0 {
		return nil
	}
	m := t.login()
	if reason := relayReason(complaints); reason != "" && t.isAtRelay() {
		return openssh.Failuref(openssh.NoListener, "the relay %s says: %s", m.Address(), reason)
	}
	failure := openssh.Explain(m, complaints, interactive)
	refused := failure.Cause == openssh.NoListener || failure.Cause == openssh.ForwardingOff
	switch {
	case failure.Cause == openssh.KeyRefused && !openssh.IsAtJumpHost(complaints):
		return t.explainRefusedLogin(failure)
	case !refused || !c.log.LoggedIn() && !isRefusalOfMaster(complaints): // A jump host may have refused.
		return failure
	case failure.Cause == openssh.ForwardingOff:
		return failure
	case isRefusalOfMaster(complaints):
		return openssh.Failuref(openssh.NoListener, "no host at %s on %s, or forwarding is turned off there; check that tted --serve runs, with --via if it is on another machine", t.address, m.Address())
	default:
		return openssh.Failuref(openssh.NoListener, "no host at %s on %s; check that tted --serve runs, with --via if it is on another machine", t.address, m.Address())
	}
}

// explainRefusedLogin gives the next step that suits a guest. The user name in an invite is
// the host's own at an sshd, and a relay wants no key from a guest.
func (t target) explainRefusedLogin(failure *openssh.Failure) error {
	machine := t.login().Address()
	switch {
	case t.isAtRelay():
		return openssh.Failuref(failure.Cause, "%s asks guests to log in, which a relay never does; check that a tted relay runs at that address and port", machine)
	case t.hasRelayName():
		return openssh.Failuref(failure.Cause, "a relay lets guests in only as %s; start the invite with ssh://%[1]s@%s/", forward.RelayUser, machine)
	case t.user != "":
		return openssh.Failuref(failure.Cause, "%s; with another account there, put its name in place of %s@", failure.Text, t.user)
	default:
		return failure
	}
}

// isRefusalOfMaster reports whether the user's ControlMaster passed on a refusal, which it does with no reason.
func isRefusalOfMaster(complaints []string) bool {
	return slices.ContainsFunc(complaints, func(line string) bool { return strings.HasSuffix(line, "Session open refused by peer") })
}

// relayReason returns the relay's own words for a refusal, which name the next step, or "".
func relayReason(complaints []string) string {
	for _, line := range complaints {
		if _, reason, ok := strings.Cut(line, ": tted relay: "); ok {
			return reason
		}
	}
	return ""
}
