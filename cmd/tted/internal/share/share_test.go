//go:build unix

package share

import (
	"context"
	"crypto/ed25519"
	"encoding/pem"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"tted/internal/disk/home"
	"tted/internal/forward"
	"tted/internal/openssh"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/host"
	"tted/net/sshd"
)

// startRelay runs a relay, and puts an ssh on the PATH that knows it as "middle". It returns the
// relay's port, and a function that stops it.
func startRelay(t *testing.T) (port string, stop func()) {
	program, err := exec.LookPath("ssh")
	if err != nil {
		t.Skip("ssh is not installed")
	}
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	_, port, _ = net.SplitHostPort(l.Addr().String())
	_, key, _ := ed25519.GenerateKey(nil)
	dir := t.TempDir()
	for name, text := range map[string]string{
		"key":     string(pem.EncodeToMemory(testkit.Must(ssh.MarshalPrivateKey(key, "")))),
		"key.pub": publicKey(testkit.Must(ssh.NewSignerFromKey(key))),
		"ssh":     fmt.Sprintf("#!/bin/sh\nexec %s -F %s/config \"$@\"\n", program, dir),
		"config": fmt.Sprintf("IdentityFile %s/key\nIdentityAgent none\nUserKnownHostsFile %[1]s/known\nStrictHostKeyChecking accept-new\n"+
			"Host middle\nHostName 127.0.0.1\nPort %s\n", dir, port),
	} {
		testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o700))
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	relay := testkit.Must(sshd.NewRelay(sshd.Options{ConfigDir: dir, StateDir: dir, AuthorizedKeys: filepath.Join(dir, "key.pub")}))
	serving := newGroup()
	serving.start(func(ctx context.Context) { relay.Serve(ctx, l) })
	t.Cleanup(serving.stop)
	return port, serving.stop
}

// shareFile hosts a file that holds "text".
func shareFile(t *testing.T, opts Options) *Sharing {
	opts.Dirs = home.Dirs{ConfigDir: t.TempDir(), StateDir: t.TempDir()}
	path := filepath.Join(t.TempDir(), "a.txt")
	testkit.Check(os.WriteFile(path, []byte("text"), 0o600))
	h := testkit.Must(host.Open(path, host.Options{ConfigDir: opts.Dirs.ConfigDir, StateDir: opts.Dirs.StateDir}))
	s := testkit.Must(Start(h, opts))
	t.Cleanup(func() {
		s.StopEditors()
		testkit.Check(h.Close())
		s.Close()
	})
	return s
}

func await(t *testing.T, s *Sharing, done func(session.Reach) bool) {
	t.Helper()
	timeout := time.After(time.Minute)
	for !done(s.Reach()) {
		select {
		case <-s.Changed():
		case <-timeout:
			t.Fatalf("it stays at %+v", s.Reach())
		}
	}
}

func wantLines(t *testing.T, s *Sharing, pattern string) []string {
	t.Helper()
	match := regexp.MustCompile("^" + pattern + "$").FindStringSubmatch(s.Lines())
	if match == nil {
		t.Fatalf("want %s, got\n%s", pattern, s.Lines())
	}
	return match
}

// logged collects a log that several goroutines write.
type logged struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logged) Write(data []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(data)
}

func (l *logged) logger() *slog.Logger { return slog.New(slog.NewTextHandler(l, nil)) }

func TestAHeadlessHostIsReachedThroughAnAlias(t *testing.T) {
	port, _ := startRelay(t)
	s := shareFile(t, Options{Via: "ssh://middle", Headless: true})
	testkit.Check(s.Connect(t.Context()))
	invite := `ssh://guest@127\.0\.0\.1:` + port + `/\w+\.tted:\d+/\w+`
	edit := wantLines(t, s, `address: 127\.0\.0\.1:\d+\nedit: (`+invite+`)\nview: `+invite+`\nready\n`)[1]
	guest := testkit.Must(client.Join(t.Context(), edit, client.Options{Name: "kim", ConfigDir: t.TempDir(), StateDir: t.TempDir(), NoPrompt: true}))
	defer guest.Close()
	if got := guest.Text().String(); got != "text" {
		t.Errorf("the guest has %q", got)
	}
}

func TestViaKeepsToLoopbackUnlessAnInterfaceIsNamed(t *testing.T) {
	s := shareFile(t, Options{Via: "ssh://middle", SSH: ":0"})
	if !s.listener.ip().IsLoopback() || !s.sshListener.ip().IsLoopback() {
		t.Errorf("it listens at %s and %s", s.listener.Addr(), s.sshListener.Addr())
	}
	if got := s.Reach().Summary; !strings.Contains(got, "only on this machine") || s.Addresses() != nil {
		t.Errorf("it says %q, and offers %v", got, s.Addresses())
	}
}

func TestTheOwnerTurnsViaOnAndOff(t *testing.T) {
	_, stopRelay := startRelay(t)
	s := shareFile(t, Options{Listen: "127.0.0.1:0"})
	direct := s.Lines()
	testkit.WantError(t, s.SetVia("my vps"), "malformed")
	testkit.Check(s.SetVia("middle"))
	await(t, s, func(r session.Reach) bool { return r.Up })
	var status session.Status
	s.Describe(&status, "EDIT", "VIEW")
	if len(status.Invites) != 4 || !strings.Contains(status.Invites[2].Text, "KnownHostsCommand") {
		t.Errorf("the invites are %q", status.Invites)
	}

	through := s.Lines()
	stopRelay()
	await(t, s, func(r session.Reach) bool { return r.Down != "" })
	if s.Lines() != through {
		t.Errorf("a cut changed the invites to\n%s", s.Lines())
	}
	testkit.Check(s.SetVia(""))
	if s.Lines() != direct || s.Reach().Down != "" {
		t.Errorf("once it is off, it has %+v and\n%s", s.Reach(), s.Lines())
	}
	s.Close()
	if got := loadLastVia(s.opts.Dirs); got != "ssh://middle" {
		t.Errorf("the next run would suggest %q", got)
	}
}

func TestAMachineThatIsOffIsNoRefusal(t *testing.T) {
	_, stopRelay := startRelay(t)
	stopRelay()
	s := shareFile(t, Options{Via: "ssh://middle"})
	if err := s.Connect(t.Context()); !IsUnreachable(err) || s.Reach().Down != err.Error() {
		t.Errorf("got %v and %+v", err, s.Reach())
	}
}

func TestTheLogTellsOfACutAndOfANewPortButNoSecret(t *testing.T) {
	log := new(logged)
	s := shareFile(t, Options{Listen: "127.0.0.1:0", Headless: true, Log: log.logger()})
	machine := openssh.Machine{Host: "vps"}
	v := &via{machine: machine, public: publicMachine{Machine: machine}}
	s.update(func() { s.via = v })
	s.onState(v, forward.State{Up: true, Host: loopback, Port: 20000})
	s.onState(v, forward.State{Err: os.ErrDeadlineExceeded, Host: loopback, Port: 20000})
	s.onState(v, forward.State{Up: true, Host: loopback, Port: 20001})
	want := `(?s)is up.*is down: i/o timeout.*is up.*have changed.*127.0.0.1:20001 in place of 127.0.0.1:20000`
	if got := log.text.String(); !regexp.MustCompile(want).MatchString(got) || strings.Contains(got, s.host.Invites().Edit) {
		t.Errorf("the log is\n%s", got)
	}
}

func TestAdvertiseChangesOnlyTheJoinInvites(t *testing.T) {
	s := shareFile(t, Options{Listen: "127.0.0.1:0", SSH: "127.0.0.1:0", Advertise: "example.com:443"})
	wantLines(t, s, `address: 127\.0\.0\.1:\d+\nedit: example\.com:443/\w+\nview: example\.com:443/\w+\n(ssh-\w+: ssh -p \d+ \w+@127\.0\.0\.1\n){2}ready\n`)
}
