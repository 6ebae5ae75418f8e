//go:build unix

package e2e

import (
	"bufio"
	"fmt"
	"net"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
)

// relayProcess is a running tted --relay.
type relayProcess struct {
	*exec.Cmd
	address string
}

// newRelayOwner has the key id, which id.pub lists, and a config for OpenSSH in ssh_config.
func newRelayOwner(tb testing.TB) *user {
	if _, err := exec.LookPath("ssh"); err != nil {
		tb.Skip("this needs OpenSSH's ssh")
	}
	u := newUser(tb)
	u.run("", "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "id")
	u.write("ssh_config", fmt.Sprintf("IdentityFile %s\nIdentitiesOnly yes\nUserKnownHostsFile %s\nStrictHostKeyChecking accept-new\nBatchMode yes\nExitOnForwardFailure yes\n",
		u.path("id"), u.path("known")))
	return u
}

func launchRelayProcess(u *user, address string) relayProcess {
	u.tb.Helper()
	cmd := u.command("tted", "--relay", address, "--authorized-keys", "id.pub")
	lines := bufio.NewScanner(testkit.Must(cmd.StdoutPipe()))
	testkit.Check(cmd.Start())
	u.tb.Cleanup(func() { kill(cmd) })
	lines.Scan()
	address, found := strings.CutPrefix(lines.Text(), "address: ")
	if !found || !lines.Scan() || lines.Text() != "ready" {
		u.tb.Fatalf("the relay printed %q and %q", address, lines.Text())
	}
	return relayProcess{cmd, address}
}

// keepRemoteForward has OpenSSH forward a port of a machine to local. It returns the name that a relay gave.
func keepRemoteForward(u *user, machine, port, local string) (name string) {
	u.tb.Helper()
	var said syncBuffer
	cmd := u.command("ssh", "-v", "-F", "ssh_config", "-N", "-R", "localhost:"+port+":"+local, machine)
	cmd.Stderr = &said
	testkit.Check(cmd.Start())
	u.tb.Cleanup(func() { kill(cmd) })
	eventually(u.tb, func() bool { return said.HasAfter(0, "remote forward success") }, said.String)
	return strings.TrimPrefix(regexp.MustCompile(`(?m)^tted-relay 1 \S+`).FindString(said.String()), "tted-relay 1 ")
}

func TestRelayCommandWithOpenSSH(t *testing.T) {
	t.Parallel()
	u := newRelayOwner(t)
	relay := launchRelayProcess(u, porttest.Reserve(t))
	h := u.host("a.txt")
	guest, owner := "ssh://guest@"+relay.address, "ssh://me@"+relay.address
	name := keepRemoteForward(u, owner, "4000", h.lines["address"])
	wantRefusal := func(want string, args ...string) {
		t.Helper()
		_, errs, status := u.run("", append([]string{"ssh", "-F", "ssh_config"}, args...)...)
		if status == 0 || !strings.Contains(errs, want) {
			t.Errorf("ssh %v: status %d, want %q in %s", args, status, want, errs)
		}
	}
	wantRefusal("this relay has no shell", guest)
	wantRefusal("this relay has no shell", owner, "true")
	wantRefusal("forwards only to tted hosts", "-W", h.lines["address"], guest)
	wantRefusal("the host is not connected", "-W", name+":4001", guest)
	wantRefusal("guest cannot host; log in under any other name, with a listed key", "-N", "-R", "4001:"+h.lines["address"], guest)

	testkit.Check(relay.Process.Signal(syscall.SIGTERM))
	if err := relay.Wait(); err != nil {
		t.Errorf("after SIGTERM: %v", err)
	}
	launchRelayProcess(u, relay.address) // ssh would refuse it if its key had changed.
	if again := keepRemoteForward(u, owner, "4000", h.lines["address"]); again != name {
		t.Errorf("the name was %s, and is %s", name, again)
	}
	u.write("id.pub", "")
	wantRefusal("ask the relay's owner to list it", "-N", "-R", "4001:"+h.lines["address"], owner)
}

func TestRelayCommandRefusesWrongCalls(t *testing.T) {
	t.Parallel()
	u := newRelayOwner(t)
	taken := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer taken.Close()
	for args, want := range map[string]struct {
		status int
		text   string
	}{
		"127.0.0.1:0": {2, "needs --authorized-keys"},
		"127.0.0.1:0 --authorized-keys id.pub a.txt":        {2, "takes no FILE"},
		"127.0.0.1:0 --authorized-keys id.pub --serve":      {2, "--serve does not go with --relay"},
		"127.0.0.1:99999 --authorized-keys id.pub":          {2, "not an address"},
		"127.0.0.1:0 --authorized-keys missing":             {1, "cannot read the keys"},
		"127.0.0.1:0 --authorized-keys id":                  {1, "has no key that tted can use"},
		taken.Addr().String() + " --authorized-keys id.pub": {1, "pick another address with --relay"},
	} {
		out, errs, status := u.run("", strings.Fields("tted --relay "+args)...)
		if out != "" || status != want.status || !strings.Contains(errs, want.text) {
			t.Errorf("%s: status %d, %q, %q", args, status, out, errs)
		}
	}
}
