//go:build unix

package e2e

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	osuser "os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
)

func need(t *testing.T, program string) string {
	t.Parallel()
	for _, name := range []string{program, "/usr/sbin/" + program} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip(program, "is not installed")
	return ""
}

// sshUser has a key, and an ssh that reads nothing of the real user's.
func sshUser(t testing.TB, config string) *user {
	u := newUser(t)
	u.run("", "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "id")
	u.write("ssh_config", config+fmt.Sprintf("\nIdentityFile %s\nUserKnownHostsFile %s\nGlobalKnownHostsFile /dev/null\n", u.path("id"), u.path("known")))
	u.write("bin/ssh", fmt.Sprintf("#!/bin/sh\nexec %s -F %s \"$@\"\n", testkit.Must(exec.LookPath("ssh")), u.path("ssh_config")))
	testkit.Check(os.Chmod(u.path("bin/ssh"), 0o700))
	u.env = append(u.env, "PATH="+u.path("bin")+":"+os.Getenv("PATH"))
	return u
}

func TestPlainSSH(t *testing.T) {
	need(t, "ssh")
	owner, guest := newUser(t), sshUser(t, "")
	owner.write("a.go", "package a\n")
	host, _ := owner.serve("a.go", "--ssh", "127.0.0.1:0", "--authorized-keys", guest.path("id.pub"))
	invite, hostKey := strings.Fields(host.press(f2).find(`ssh (-p \d+ \S+@[\d.]+)`)), host.find(`SHA256:\S{43}`)
	host.press(f2)
	ssh := guest.path("bin/ssh")

	term := guest.terminal(ssh, invite[0], invite[1], "kim+"+invite[2]).shows(hostKey).shows("continue connecting").press("yes\r")
	term.shows("package a").press("\x1b[<0;14;1M\x1b[<0;14;1mX" + ctrlC).shows("package Xa") // a click, a key and a copy
	host.shows("package Xa").shows("kim")
	term.resize(40, 10)
	term.find(`^(.*\n){8} a.go`)
	if out := term.output.String(); !strings.Contains(out, "\x1b]52;c;") || !strings.Contains(out, "38;5;") || strings.Contains(host.output.String(), "\x1b]52;") {
		t.Error("the guest's terminal, and only that, must get the clipboard and colours")
	}
	term.press(ctrlS).shows("saved").press(ctrlQ).exits(0)
	owner.awaitFile("a.go", "package Xa\n")

	for _, args := range [][]string{{invite[2], "touch", "ran"}, {"-s", invite[2], "sftp"}, {"-W", "127.0.0.1:" + invite[1], invite[2]}} {
		if out, _, status := guest.run("", append([]string{ssh, "-p", invite[1]}, args...)...); status == 0 || out != "" {
			t.Errorf("%v gave %q", args, out)
		}
	}
	term = guest.terminal(ssh, "-p", invite[1], "lee@127.0.0.1").shows("package Xa")
	host.shows("lee").press(ctrlQ).exits(0)
	term.shows("the host has quit").exits(1)
}

func TestInviteFitsAControlPath(t *testing.T) {
	need(t, "ssh")
	// As long as a home folder's ~/.ssh/sockets; the test's own folders are longer.
	sockets := testkit.Must(os.MkdirTemp("/tmp", "home-someone-.ssh-sockets"))
	defer os.RemoveAll(sockets)
	owner, guest := newUser(t), sshUser(t, "StrictHostKeyChecking no\nControlMaster auto\nControlPath "+sockets+"/%r@%h-%p")
	owner.write("a.txt", "shared")
	host, _ := owner.serve("a.txt", "--ssh", "127.0.0.1:0")
	invite := strings.Fields(host.press(f2).find(`ssh (-p \d+ \S+@[\d.]+)`))
	guest.terminal(guest.path("bin/ssh"), invite[0], invite[1], "kim+"+invite[2]).shows("shared").press(ctrlQ).exits(0)
}

// behindSSH hosts a.txt, and returns a target that reaches it through a real sshd.
func behindSSH(t *testing.T) (owner, guest *user, proxy *proxytest.Proxy, target string) {
	sshd := need(t, "sshd")
	owner, guest = newUser(t), sshUser(t, "")
	h := owner.host("a.txt")
	owner.run("", "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "host_key")
	owner.write("sshd_config", fmt.Sprintf("HostKey %s\nAuthorizedKeysFile %s\nStrictModes no\nUsePAM no\nPidFile none\nPermitOpen %s\nPasswordAuthentication no\n",
		owner.path("host_key"), guest.path("id.pub"), h.lines["address"]))
	if _, errs, status := owner.run("", sshd, "-t", "-f", "sshd_config"); status != 0 {
		t.Skip("sshd cannot run here:", errs)
	}
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = l.Close() })
	go func() { // as inetd would
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			cmd, socket := exec.CommandContext(t.Context(), sshd, "-i", "-e", "-f", owner.path("sshd_config")), testkit.Must(conn.(*net.TCPConn).File())
			cmd.Stdin, cmd.Stdout = socket, socket
			if cmd.Start() == nil {
				go func() { _ = cmd.Wait() }()
			}
			_, _ = conn.Close(), socket.Close()
		}
	}()
	proxy = proxytest.New(t, l.Addr().String())
	return owner, guest, proxy, "ssh://" + testkit.Must(osuser.Current()).Username + "@" + proxy.Addr + "/" + h.lines["edit"]
}

func TestThroughOwnSSH(t *testing.T) {
	owner, guest, proxy, target := behindSSH(t)
	term := guest.terminal("tted", "--join", target)
	term.shows("continue connecting").press("yes\r").shows("a.txt").press("one")
	owner.awaitFile("a.txt", "one")

	proxy.Down(true)
	term.shows("offline").press(" two")
	proxy.Down(false)
	owner.awaitFile("a.txt", "one two")

	// With the host key forgotten ssh would ask again, were it allowed to.
	testkit.Check(os.Remove(guest.path("known")))
	proxy.Down(true)
	proxy.Down(false)
	term.shows("Host key verification failed")
	if strings.Count(term.output.String(), "continue connecting") != 1 {
		t.Error("a reconnect prompted over the editor")
	}
}

func TestSecondAccountKnocks(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t), newUser(t)
	owner.write("a.txt", "shared")
	host, addr := owner.serve("a.txt")
	cmd := guest.command("tted", "--join", addr, "--name", "second")
	if os.Geteuid() == 0 { // otherwise another HOME has to do
		const nobody = 65534
		testkit.Check(os.Chmod(filepath.Dir(guest.home), 0o755))
		testkit.Check(os.Chown(guest.home, nobody, nobody))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	term := startTerminal(t, cmd)
	guestKey, hostKey := term.find(`your key +(\S{50})`), term.find(`host's key +(\S{50})`)
	host.shows("second is knocking").press("ye\r" + f2).shows(guestKey).shows(hostKey).press("\r" + down + "\r")
	term.shows("shared").press("ok " + ctrlS)
	owner.awaitFile("a.txt", "ok ye\nshared")
}
