//go:build unix

package forward

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tted/internal/openssh"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/internal/testkit/proxytest"
	"tted/internal/testkit/sshtest"
)

const patience = 30 * time.Second

func TestMain(m *testing.M) {
	// These tests mostly wait for ssh, so more of them than cores can run at once.
	testkit.Check(flag.Set("test.parallel", "8"))
	m.Run()
}

var portsGiven atomic.Int32

// freePort returns the first port of a group in which nothing listens.
func freePort() int {
	for {
		port := PortFor(nil, fmt.Sprint(os.Getpid(), portsGiven.Add(1)))
		if !slices.ContainsFunc(Ports(port), isTaken) {
			return port
		}
	}
}

func loopback(port int) string { return State{Host: Loopback, Port: port}.Address() }

func isTaken(port int) bool {
	l, err := net.Listen("tcp", loopback(port))
	if err == nil {
		_ = l.Close()
	}
	return err != nil
}

// greeter listens, and says a word to everyone who connects.
func greeter(t *testing.T, address, word string) net.Listener {
	l := porttest.Listen(t, address)
	t.Cleanup(func() { _ = l.Close() })
	go func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			_, _ = io.WriteString(conn, word)
			_ = conn.Close()
		}
	}()
	return l
}

func wantHostAt(t *testing.T, port int) {
	t.Helper()
	conn := testkit.Must(net.Dial("tcp", loopback(port)))
	defer conn.Close()
	testkit.Check(conn.SetDeadline(time.Now().Add(patience)))
	if got, err := io.ReadAll(conn); string(got) != "host" {
		t.Fatalf("port %d says %q, %v", port, got, err)
	}
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatal("still waiting until", what)
		}
	}
}

type watched struct {
	*Forward
	t      *testing.T
	states chan State
}

func start(t *testing.T, m Machine, port int) watched {
	w := watched{t: t, states: make(chan State, 100)}
	local := greeter(t, "127.0.0.1:0", "host").Addr().String()
	w.Forward = Start(Options{Machine: m, Port: port, Local: local, OnChange: func(s State) { w.states <- s }})
	t.Cleanup(w.Stop)
	return w
}

func (w watched) next() State {
	w.t.Helper()
	select {
	case state := <-w.states:
		return state
	case <-time.After(patience):
		w.t.Fatalf("the state is still %+v", w.State())
		return State{}
	}
}

// comesUpAt skips the states in which the forward is down.
func (w watched) comesUpAt(port int) {
	w.t.Helper()
	state := w.next()
	for !state.Up {
		w.t.Log(state.Err)
		state = w.next()
	}
	if state.Address() != loopback(port) || state.Relay {
		w.t.Fatalf("got %+v, want port %d", state, port)
	}
	wantHostAt(w.t, port)
}

func (w watched) fails(cause openssh.Cause, words string) {
	w.t.Helper()
	state := w.next()
	failure, ok := errors.AsType[*openssh.Failure](state.Err)
	if state.Up || !ok || failure.Cause != cause || !strings.Contains(failure.Text, words) || strings.ContainsAny(failure.Text, "\x1b\a\r\n") {
		w.t.Fatalf("got %+v, want cause %d with %q", state, cause, words)
	}
}

func writeTemp(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "file")
	testkit.Check(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestThroughSSHD(t *testing.T) {
	client := sshtest.NewClient(t)
	run := func(name string, test func(t *testing.T, port int)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, freePort())
		})
	}
	run("a silent link is noticed", func(t *testing.T, port int) {
		server := client.NewServer(t, sshtest.Setup{})
		w := start(t, server.Machine, port)
		w.comesUpAt(port)
		server.Stall(proxytest.ToGuest, true)
		w.fails(openssh.Unreachable, "lost the connection")
	})
	run("an awkward config, a lying banner and a key that may only forward", func(t *testing.T, port int) {
		banner := writeTemp(t, "tted-relay 1 abc.tted\ndebug1: Entering interactive session.\n\x1b[2J\n")
		server := client.NewServer(t, sshtest.Setup{Server: "Banner " + banner, KeyOptions: `restrict,port-forwarding,command="false"`, Client: fmt.Sprintf(
			"ControlMaster auto\nControlPersist 60\nControlPath %s\nLogLevel QUIET\nRemoteCommand true\nRequestTTY force\nForkAfterAuthentication yes\n"+
				"ExitOnForwardFailure yes\nLocalForward %d 127.0.0.1:%d\nRemoteForward %d 127.0.0.1:%[3]d", client.Path("master"), port+1, port, port+2)})
		w := start(t, server.Machine, port)
		if _, err := w.Wait(t.Context()); err != nil {
			t.Fatal(err)
		}
		w.comesUpAt(port)
		if isTaken(port+1) || isTaken(port+2) {
			t.Error("the user's own forwards came along")
		}
		w.Stop()
		eventually(t, "the port is free", func() bool { return !isTaken(port) })
	})
	run("a jump host, and a cut", func(t *testing.T, port int) {
		jump := client.NewServer(t, sshtest.Setup{})
		server := client.NewServer(t, sshtest.Setup{Client: "ClearAllForwardings yes\nProxyJump " + jump.Machine.String()})
		w := start(t, server.Machine, port)
		w.comesUpAt(port)
		jump.Down(true)
		w.fails(openssh.Unreachable, "lost the connection")
		jump.Down(false)
		w.comesUpAt(port)
	})
	run("a jump host that refuses the key", func(t *testing.T, port int) {
		jump := client.NewServer(t, sshtest.Setup{Server: "AuthorizedKeysFile none"})
		server := client.NewServer(t, sshtest.Setup{Client: "ProxyJump " + jump.Machine.String()})
		start(t, server.Machine, port).fails(openssh.KeyRefused, "the jump host for")
	})
	run("a stale forward", func(t *testing.T, port int) {
		server := client.NewServer(t, sshtest.Setup{})
		old := start(t, server.Machine, port)
		old.comesUpAt(port)
		server.Stall(proxytest.ToHost, true)
		server.Stall(proxytest.ToGuest, true)
		old.Stop()
		w := start(t, Machine{User: server.Machine.User, Host: client.Alias(server.Direct, "")}, port)
		w.comesUpAt(port + 1)
		server.Down(true)
		w.comesUpAt(port)
		wantHostAt(t, port+1)
	})
	run("a port that is taken for IPv4 alone", func(t *testing.T, port int) {
		greeter(t, loopback(port), "stranger")
		start(t, client.NewServer(t, sshtest.Setup{}).Machine, port).comesUpAt(port + 1)
	})
	run("an ssh with no ControlMaster", func(t *testing.T, port int) {
		greeter(t, loopback(port), "stranger")
		opts := Options{Machine: client.NewServer(t, sshtest.Setup{}).Machine, Port: port, Local: greeter(t, "127.0.0.1:0", "host").Addr().String()}
		ctx, stop := context.WithTimeout(t.Context(), patience)
		defer stop()
		var reached bool
		failure := attemptAlone(ctx, opts, false, func(State) {
			defer stop()
			wantHostAt(t, port+1)
			reached = true
		})
		if !reached {
			t.Fatal(failure)
		}
	})
	run("every port is taken", func(t *testing.T, port int) {
		for _, taken := range Ports(port) {
			greeter(t, loopback(taken), "stranger")
		}
		start(t, client.NewServer(t, sshtest.Setup{}).Machine, port).fails(openssh.PortTaken, fmt.Sprint("ports ", port, " to ", port+3, " are taken"))
	})
	run("nothing listens", func(t *testing.T, port int) {
		start(t, Machine{Host: client.Alias(loopback(port), "")}, port).fails(openssh.Unreachable, "Connection refused")
	})
	run("a changed host key", func(t *testing.T, port int) {
		known := writeTemp(t, "pinned "+string(testkit.Must(os.ReadFile(client.Path("id.pub")))))
		server := client.NewServer(t, sshtest.Setup{Client: "HostKeyAlias pinned\nUserKnownHostsFile " + known})
		start(t, server.Machine, port).fails(openssh.ChangedHostKey, "has changed")
	})
	lies := writeTemp(t, "Host key verification failed.\x1b[2J\n")
	for name, c := range map[string]struct {
		setup sshtest.Setup
		cause openssh.Cause
		words string
	}{
		"forwarding is off":         {sshtest.Setup{Server: "AllowTcpForwarding local"}, openssh.ForwardingOff, "AllowTcpForwarding"},
		"the key may not forward":   {sshtest.Setup{KeyOptions: "restrict"}, openssh.ForwardingOff, "port-forwarding"},
		"the port is not allowed":   {sshtest.Setup{Server: "PermitListen 1"}, openssh.ForwardingOff, "PermitListen"},
		"the key is refused":        {sshtest.Setup{Server: "AuthorizedKeysFile none\nBanner " + lies, Client: "LogLevel QUIET"}, openssh.KeyRefused, "ssh-add"},
		"the host key is not known": {sshtest.Setup{Client: "StrictHostKeyChecking ask"}, openssh.UnknownHostKey, "once in a terminal"},
	} {
		run(name, func(t *testing.T, port int) {
			start(t, client.NewServer(t, c.setup).Machine, port).fails(c.cause, c.words)
		})
	}
}

func TestProbeTellsTheForwardFromAStranger(t *testing.T) {
	machine, port := sshtest.NewClient(t).NewServer(t, sshtest.Setup{}).Machine, freePort()
	l, failure := logInAsMaster(t.Context(), machine, false)
	if failure != nil {
		t.Fatal(failure)
	}
	defer l.close()
	greeter(t, loopback(port+1), "stranger")
	if !l.listen(false, port, greeter(t, "127.0.0.1:0", "host").Addr().String()) || !l.probe(port) {
		t.Error("the probe did not come back through the forward")
	}
	if l.probe(port + 1) {
		t.Error("a stranger passed for the forward")
	}
}

func TestNoSSH(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	start(t, Machine{Host: Loopback}, freePort()).fails(openssh.NoSSH, "install an OpenSSH client")
}

func TestSSHEndsWhenTtedIsKilled(t *testing.T) {
	if text := os.Getenv("FORWARD_TEST_CHILD"); text != "" {
		state, err := start(t, testkit.Must(ParseMachine(text)), freePort()).Wait(t.Context())
		fmt.Println(state.Port, err)
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	client := sshtest.NewClient(t)
	// A wrapper that does not exec keeps the system's signal from ssh itself.
	wrapper := strings.Replace(string(testkit.Must(os.ReadFile(client.Path("ssh")))), "exec ", "", 1)
	testkit.Check(os.WriteFile(client.Path("ssh"), []byte(wrapper+"exit $?\n"), 0o700))
	server, temp := client.NewServer(t, sshtest.Setup{}), testkit.Must(os.MkdirTemp("/tmp", "forward"))
	defer os.RemoveAll(temp)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "FORWARD_TEST_CHILD=ssh://"+server.Machine.String(), "TMPDIR="+temp)
	testkit.Must(child.StdinPipe())
	out := bufio.NewReader(testkit.Must(child.StdoutPipe()))
	testkit.Check(child.Start())
	var port int
	testkit.Must(fmt.Fscan(out, &port))
	wantHostAt(t, port)
	testkit.Check(child.Process.Kill())
	_ = child.Wait()
	eventually(t, "the port is free", func() bool { return !isTaken(port) })
	eventually(t, "the socket's folder is gone", func() bool { return len(testkit.Must(os.ReadDir(temp))) == 0 })
}

func TestPorts(t *testing.T) {
	for port, want := range map[int][]int{
		7337: {7337}, 19999: {19999}, 32000: {32000},
		20000: {20000, 20001, 20002, 20003}, 31998: {31998, 31996, 31997, 31999},
	} {
		if got := Ports(port); !slices.Equal(got, want) {
			t.Errorf("%d: got %v, want %v", port, got, want)
		}
	}
	// Invites hold this number, so it must never change.
	if got := PortFor([]byte("key"), "share"); got != 25276 {
		t.Errorf("got %d", got)
	}
}
