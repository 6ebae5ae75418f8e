// Package sshtest owns a real sshd on loopback for tests, and an ssh that reads nothing of
// the real user's.
package sshtest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"tted/internal/openssh"
	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
)

// Client is a user's ssh, with a key and a config.
type Client struct{ Dir string }

// NewClient puts an ssh first on the PATH, so the test cannot be parallel, though its
// subtests can. It skips the test if OpenSSH is not installed.
func NewClient(t *testing.T) *Client {
	ssh, err := exec.LookPath("ssh")
	if err != nil {
		t.Skip("ssh is not installed")
	}
	c := &Client{t.TempDir()}
	keygen(c.Path("id"))
	write(c.Path("config"), fmt.Sprintf("Include %s\nIdentityFile %s\nIdentityAgent none\nUserKnownHostsFile %s\nGlobalKnownHostsFile /dev/null\n"+
		"KexAlgorithms curve25519-sha256\nStrictHostKeyChecking accept-new\n", c.Path("*.conf"), c.Path("id"), c.Path("known")))
	write(c.Path("ssh"), fmt.Sprintf("#!/bin/sh\nexec %s -F %s \"$@\"\n", ssh, c.Path("config")))
	t.Setenv("PATH", c.Dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return c
}

// Path returns the path of one of the client's files, such as "id.pub".
func (c *Client) Path(name string) string { return filepath.Join(c.Dir, name) }

// Alias adds a machine to the config, with some more settings, and returns its name there.
func (c *Client) Alias(address, settings string) string {
	host, port, err := net.SplitHostPort(address)
	testkit.Check(err)
	alias := "machine" + port
	write(c.Path(alias+".conf"), fmt.Sprintf("Host %s\n%s\nHostName %s\nPort %s\n", alias, settings, host, port))
	return alias
}

// Setup says how a server, and the client's config for it, differ from the usual.
type Setup struct {
	Server, Client string // These are lines of sshd_config and ssh_config.
	KeyOptions     string // These go before the client's key in authorized_keys.
}

// Server is an sshd behind a proxy.
type Server struct {
	*proxytest.Proxy
	Machine openssh.Machine
	Direct  string // Direct is an address that avoids the proxy.
}

// NewServer starts an sshd that lets the client in, and ends with the test.
func (c *Client) NewServer(t *testing.T, setup Setup) *Server {
	sshd, err := exec.LookPath("sshd")
	if err != nil {
		sshd = "/usr/sbin/sshd"
	}
	dir := t.TempDir()
	config, key, keys := filepath.Join(dir, "config"), filepath.Join(dir, "key"), filepath.Join(dir, "keys")
	keygen(key)
	write(keys, strings.TrimSpace(setup.KeyOptions+" "+string(testkit.Must(os.ReadFile(c.Path("id.pub"))))))
	write(config, fmt.Sprintf("%s\nHostKey %s\nAuthorizedKeysFile %s\nStrictModes no\nUsePAM no\nPidFile none\n"+
		"PasswordAuthentication no\nKbdInteractiveAuthentication no\n", setup.Server, key, keys))
	if out, err := exec.Command(sshd, "-t", "-f", config).CombinedOutput(); err != nil {
		t.Skipf("sshd cannot run here: %v: %s", err, out)
	}
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	var workers sync.WaitGroup
	t.Cleanup(func() {
		_ = l.Close()
		workers.Wait()
	})
	workers.Go(func() { // This does what inetd would.
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			socket := testkit.Must(conn.(*net.TCPConn).File())
			cmd := exec.CommandContext(t.Context(), sshd, "-i", "-e", "-f", config)
			cmd.Stdin, cmd.Stdout = socket, socket
			if cmd.Start() == nil {
				workers.Go(func() { _ = cmd.Wait() })
			}
			_, _ = conn.Close(), socket.Close()
		}
	})
	s := &Server{Proxy: proxytest.New(t, l.Addr().String()), Direct: l.Addr().String()}
	s.Machine = openssh.Machine{User: testkit.Must(user.Current()).Username, Host: c.Alias(s.Addr, setup.Client)}
	return s
}

func keygen(path string) {
	testkit.Check(exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", path).Run())
}

func write(path, text string) { testkit.Check(os.WriteFile(path, []byte(text), 0o700)) }
