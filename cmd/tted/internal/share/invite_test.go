//go:build unix

package share

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"tted/internal/openssh"
	"tted/internal/testkit"
)

func TestQuoteGivesTheShellOneWord(t *testing.T) {
	for _, word := range []string{"plain", "me@[::1]:2200", "a b", "it's", "$(id)", "`id`", "~root", "=x", "*", "a\\b", ""} {
		out := testkit.Must(exec.Command("sh", "-c", `printf '<%s>' `+quote(word)).Output())
		if string(out) != "<"+word+">" {
			t.Errorf("%q became %s", word, out)
		}
	}
}

func TestForwardedInvitesNameTheMachineInTheMiddle(t *testing.T) {
	for middle, want := range map[openssh.Machine]string{
		{User: "me", Host: "vps"}:                      "tted --join ssh://me@vps/localhost:4000/T",
		{User: "guest", Host: "relay", Port: "2200"}:   "tted --join ssh://guest@relay:2200/localhost:4000/T",
		{Host: "2001:db8::22"}:                         "tted --join 'ssh://[2001:db8::22]/localhost:4000/T'",
		{User: "me", Host: "2001:db8::1", Port: "222"}: "tted --join 'ssh://me@[2001:db8::1]:222/localhost:4000/T'",
	} {
		if got := forwardedRoute(middle, "localhost", "4000", "").invites("T", "V"); len(got) != 2 || got[0].Text != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func newSigner() ssh.Signer {
	_, key, _ := ed25519.GenerateKey(nil)
	return testkit.Must(ssh.NewSignerFromKey(key))
}

func publicKey(signer ssh.Signer) string {
	return strings.TrimSpace(string(ssh.MarshalAuthorizedKey(signer.PublicKey())))
}

// serveSSH serves on loopback until the test ends, and returns its port.
func serveSSH(t *testing.T, config *ssh.ServerConfig, open func(ssh.NewChannel)) string {
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = l.Close() })
	serve := func(conn net.Conn) {
		defer conn.Close()
		_, channels, requests, err := ssh.NewServerConn(conn, config)
		if err != nil {
			return
		}
		go ssh.DiscardRequests(requests)
		for channel := range channels {
			open(channel)
		}
	}
	go func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			go serve(conn)
		}
	}()
	return fmt.Sprint(l.Addr().(*net.TCPAddr).Port)
}

// jumpTo serves a jump host that leads to one port on loopback.
func jumpTo(t *testing.T, port string) string {
	config := &ssh.ServerConfig{NoClientAuth: true}
	config.AddHostKey(newSigner())
	return serveSSH(t, config, func(request ssh.NewChannel) {
		channel, requests, err := request.Accept()
		if err != nil {
			return
		}
		go ssh.DiscardRequests(requests)
		defer channel.Close()
		conn := testkit.Must(net.Dial("tcp", "127.0.0.1:"+port))
		go func() {
			_, _ = io.Copy(conn, channel)
			_ = conn.Close()
		}()
		_, _ = io.Copy(channel, conn)
	})
}

// The guest's own files trust the server under every name, so only the invite's pin can refuse it.
func TestSSHSendsTheSecretOnlyToThePinnedKey(t *testing.T) {
	t.Parallel()
	program, err := exec.LookPath("ssh")
	if err != nil {
		t.Skip("ssh is not installed")
	}
	signer, users := newSigner(), make(chan string, 8)
	config := &ssh.ServerConfig{NoClientAuth: true, NoClientAuthCallback: func(meta ssh.ConnMetadata) (*ssh.Permissions, error) {
		users <- meta.User()
		return nil, errors.New("denied")
	}}
	config.AddHostKey(signer)
	port := serveSSH(t, config, nil)
	middle := openssh.Machine{User: "guest", Host: "127.0.0.1", Port: jumpTo(t, port)}

	dir := t.TempDir()
	for name, text := range map[string]string{
		"known": "tted,localhost,[localhost]:" + port + " " + publicKey(signer) + "\n",
		"ssh":   fmt.Sprintf("#!/bin/sh\nexec %s -F %s/config \"$@\"\n", program, dir),
		"config": fmt.Sprintf("StrictHostKeyChecking no\nNoHostAuthenticationForLocalhost yes\nIdentityFile none\nIdentityAgent none\n"+
			"UserKnownHostsFile %s/known\nGlobalKnownHostsFile %[1]s/known\nKnownHostsCommand /bin/cat %[1]s/known\n", dir),
	} {
		testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o700))
	}
	run := func(pinned ssh.Signer) string {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		cmd := exec.CommandContext(ctx, "sh", "-c", forwardedRoute(middle, "localhost", port, publicKey(pinned)).sshCommand("SECRET"))
		cmd.Env = append(os.Environ(), "PATH="+dir+":"+os.Getenv("PATH"))
		out, _ := cmd.CombinedOutput() // The server lets nobody in.
		return string(out)
	}
	if out := run(newSigner()); len(users) > 0 || !strings.Contains(out, "Host key verification failed") {
		t.Fatalf("with a wrong key, ssh sent %d user names, and said:\n%s", len(users), out)
	}
	if out := run(signer); len(users) == 0 || <-users != "SECRET" {
		t.Errorf("with the right key, ssh did not send the secret:\n%s", out)
	}
}
