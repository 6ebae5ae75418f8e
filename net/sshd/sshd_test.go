package sshd

import (
	"bufio"
	"context"
	"crypto/ed25519"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"

	"go.uber.org/goleak"
	gossh "golang.org/x/crypto/ssh"

	"tted/buffer"
	"tted/net/client"
	"tted/net/host"
	"tted/ttf"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// describe stands in for the editor. It says what it was given, and obeys a few keys.
func describe(ctx context.Context, s *client.Session, t Terminal) (bool, error) {
	status := s.Status()
	me := status.People[slices.IndexFunc(status.People, func(p client.Person) bool { return p.Site == s.Site() })]
	fmt.Fprintf(t.Out, "%s %d %v %v %q\n", me.Name, me.Role, t.Size, t.Env, status.EditToken+status.ViewToken)
	for key := make([]byte, 1); ctx.Err() == nil; key[0] = 0 {
		switch _, _ = t.In.Read(key); key[0] {
		case 'p':
			panic("at /a/private/path")
		case 'r':
			fmt.Fprintln(t.Out, <-t.Resizes)
		case 'a':
			fmt.Fprintln(t.Out, nextAlert(ctx, s))
		case 'h':
			s.Hold(true)
			fmt.Fprintln(t.Out, s.Do(ttf.Insert(s.Site(), 0, "held"), buffer.Selection{}, false))
		}
	}
	return false, nil
}

// nextAlert waits for an alert. It returns "" if none comes.
func nextAlert(ctx context.Context, s *client.Session) string {
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	for ctx.Err() == nil {
		for _, notice := range s.Poll().Notices {
			if notice.Alert {
				return notice.Text
			}
		}
		select {
		case <-s.Ready():
		case <-ctx.Done():
		}
	}
	return ""
}

type door struct {
	*testing.T
	host      *host.Host
	server    *Server
	addr, dir string
}

func newDoor(t *testing.T, authorized string) door {
	d := door{T: t, dir: t.TempDir()}
	opts := Options{ConfigDir: d.dir, StateDir: d.dir}
	if authorized != "" {
		opts.AuthorizedKeys = filepath.Join(d.dir, "keys")
		testkit.Check(os.WriteFile(opts.AuthorizedKeys, []byte(authorized), 0o600))
	}
	d.host = testkit.Must(host.Open(filepath.Join(d.dir, "a.txt"), host.Options{ConfigDir: d.dir, StateDir: d.dir}))
	testkit.Check(d.host.Share(testkit.Must(net.Listen("tcp", "127.0.0.1:0"))))
	d.server = testkit.Must(New(d.host, describe, opts))
	if again := testkit.Must(New(d.host, describe, opts)); again.Fingerprint() != d.server.Fingerprint() {
		t.Error("the host key is not stable")
	}
	l, done := testkit.Must(net.Listen("tcp", "127.0.0.1:0")), make(chan struct{})
	go func() { d.server.Serve(t.Context(), l); close(done) }()
	t.Cleanup(func() { <-done; _ = d.host.Close() })
	d.addr = l.Addr().String()
	return d
}

func (d door) dial(user string, keys ...gossh.Signer) (*gossh.Client, error) {
	c, err := gossh.Dial("tcp", d.addr, &gossh.ClientConfig{
		User: user, Auth: []gossh.AuthMethod{gossh.PublicKeys(keys...)}, HostKeyCallback: gossh.FixedHostKey(d.server.signer.PublicKey()),
	})
	if err == nil {
		d.Cleanup(func() { _ = c.Close() })
	}
	return c, err
}

type shell struct {
	*gossh.Session
	in   io.Writer
	out  *bufio.Reader
	said *strings.Builder
}

func startShell(c *gossh.Client, width, height int) shell {
	s := testkit.Must(c.NewSession())
	sh := shell{s, testkit.Must(s.StdinPipe()), bufio.NewReader(testkit.Must(s.StdoutPipe())), new(strings.Builder)}
	s.Stderr = sh.said
	_, _ = s.Setenv("COLORTERM", "truecolor"), s.Setenv("TMUX", "x")
	testkit.Check(s.RequestPty("xterm", height, width, nil))
	testkit.Check(s.Shell())
	return sh
}

func (s shell) after(keys string) string {
	testkit.Must(io.WriteString(s.in, keys))
	return strings.TrimSpace(testkit.Must(s.out.ReadString('\n')))
}

func TestInvitesAndTerminal(t *testing.T) {
	d := newDoor(t, "")
	invites := d.host.Invites()
	for _, c := range [][2]string{
		{invites.View, "guest2 1"}, {"a+b+" + invites.Edit, "a+b 2"}, {User(invites.View), "guest4 1"}, {"c+" + User(invites.Edit), "c 2"},
		{"\x1b[m" + strings.Repeat("n", 99) + "+" + invites.View, "[m" + strings.Repeat("n", 22) + " 1"},
	} {
		s := startShell(testkit.Must(d.dial(c[0])), 100, 1<<30)
		if got, want := s.after(""), c[1]+` {100 200} [TERM=xterm COLORTERM=truecolor] ""`; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		testkit.Check(s.WindowChange(30, 1<<30))
		if got := s.after("r"); got != "{500 30}" {
			t.Errorf("resized to %s", got)
		}
	}
}

func newKey() (gossh.Signer, string) {
	_, key, _ := ed25519.GenerateKey(nil)
	signer := testkit.Must(gossh.NewSignerFromKey(key))
	return signer, string(gossh.MarshalAuthorizedKey(signer.PublicKey()))
}

func TestAuthorizedKeys(t *testing.T) {
	listed, line := newKey()
	limited, limitedLine := newKey()
	stranger, _ := newKey()
	d := newDoor(t, "# keys\nrestrict,pty "+line+`from="10.0.0.1" `+limitedLine)
	if _, err := d.dial("kim", stranger, limited); err == nil {
		t.Error("a key got in that should not")
	}
	if got := startShell(testkit.Must(d.dial("kim", stranger, listed)), 0, 0).after(""); !strings.HasPrefix(got, "kim 2 {80 24}") {
		t.Errorf("got %s", got)
	}
	owner := testkit.Must(client.Attach(d.host.OwnerDoor(), client.Options{StateDir: d.dir}))
	defer owner.Discard()
	for owner.Remove(2); len(owner.Status().People) > 1; owner.Poll() {
		<-owner.Ready()
	}
	if _, err := d.dial("kim", listed); err == nil {
		t.Error("a removed key got in")
	}
}

func TestMistypedInviteIsNoName(t *testing.T) {
	key, line := newKey()
	d := newDoor(t, line)
	if got := startShell(testkit.Must(d.dial(User(d.host.Invites().Edit)[1:], key)), 0, 0).after(""); !strings.HasPrefix(got, "guest2 2") {
		t.Errorf("got %s", got)
	}
}

func TestNothingButTheEditor(t *testing.T) {
	d := newDoor(t, "")
	connect := func() *gossh.Client { return testkit.Must(d.dial(d.host.Invites().Edit)) }
	marker := filepath.Join(d.dir, "ran")
	out, err := testkit.Must(connect().NewSession()).CombinedOutput("touch " + marker)
	if _, missing := os.Stat(marker); err == nil || missing == nil || !strings.Contains(string(out), "only the editor") {
		t.Errorf("a command gave %q, %v", out, err)
	}
	s := testkit.Must(connect().NewSession())
	if testkit.Check(s.Shell()); s.Wait() == nil {
		t.Error("a session with no terminal was served")
	}
	c := connect()
	_, local := c.Dial("tcp", d.addr)
	_, remote := c.Listen("tcp", "127.0.0.1:0")
	s = testkit.Must(c.NewSession())
	_, second := c.NewSession()
	agent, _ := s.SendRequest("auth-agent-req@openssh.com", true, nil)
	x11, _ := s.SendRequest("x11-req", true, nil)
	if sftp := s.RequestSubsystem("sftp"); local == nil || remote == nil || second == nil || sftp == nil || agent || x11 {
		t.Error("something was granted:", local, remote, second, sftp, agent, x11)
	}
}

func TestPanicEndsOneGuest(t *testing.T) {
	d := newDoor(t, "")
	crashes, stays := startShell(testkit.Must(d.dial(d.host.Invites().Edit)), 80, 24), startShell(testkit.Must(d.dial(d.host.Invites().Edit)), 80, 24)
	stays.after("")
	crashes.after("p")
	if err := crashes.Wait(); err == nil || crashes.said.String() != "tted: the editor failed; join again\r\n" {
		t.Errorf("got %v, %q", err, crashes.said)
	}
	if got := stays.after("h"); got != "<nil>" {
		t.Errorf("got %s", got)
	}
}

func TestHeldEditsOutlastACut(t *testing.T) {
	d := newDoor(t, "")
	c := testkit.Must(d.dial(d.host.Invites().Edit))
	s := startShell(c, 80, 24)
	s.after("")
	s.after("h")
	_ = c.Close()
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if kept := testkit.Must(filepath.Glob(filepath.Join(d.dir, "rescue", "*"))); kept != nil && string(testkit.Must(os.ReadFile(kept[0]))) == "held" {
			return
		}
	}
	t.Error("there is no rescue file")
}

func TestHostAndGuestAreToldWhereHeldEditsWent(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, user, shown, told string
		backFirst               bool // The guest is back before the host notices the cut.
	}{
		{"named", "sam+", "sam", "you left", false},
		{"back first", "sam+", "sam", "you left", true},
		{"unnamed", "", "guest2", "guest2 left", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			d := newDoor(t, "")
			owner := testkit.Must(client.Attach(d.host.OwnerDoor(), client.Options{StateDir: d.dir}))
			defer owner.Discard()
			join := func(user string) (*gossh.Client, shell) {
				conn := testkit.Must(d.dial(user + d.host.Invites().Edit))
				s := startShell(conn, 80, 24)
				s.after("")
				return conn, s
			}
			conn, s := join(c.user)
			s.after("h")
			if c.backFirst {
				_, s = join(c.user)
			}
			_ = conn.Close()
			path, found := strings.CutPrefix(nextAlert(t.Context(), owner), c.shown+" left with edits on hold in a.txt; their text is in ")
			if !found {
				t.Fatalf("the host was told %q", path)
			}
			join("kim+") // Another guest does not take the news.
			if !c.backFirst {
				_, s = join(c.user)
			}
			if got, want := s.after("a"), c.told+" with edits on hold in a.txt; ask the host for the rescue file "+filepath.Base(path); got != want {
				t.Errorf("the guest was told %q, want %q", got, want)
			}
		})
	}
}

func TestFailuresAreRateLimited(t *testing.T) {
	t.Parallel()
	d := newDoor(t, "")
	for range 12 {
		if _, err := d.dial("wrong"); err == nil {
			t.Fatal("a wrong invite got in")
		}
	}
	// Only a few handshakes at a time are left; the rest are closed unanswered.
	var conns []net.Conn
	for range 8 {
		conns = append(conns, testkit.Must(net.Dial("tcp", d.addr)))
	}
	answered := 0
	for _, conn := range conns {
		if _, err := conn.Read(make([]byte, 1)); err == nil {
			answered++
		}
		defer conn.Close()
	}
	if answered > 4 {
		t.Errorf("%d were answered", answered)
	}
}

func TestOnlyAPersonIsWaitedFor(t *testing.T) {
	t.Parallel()
	d := newDoor(t, "")
	asked, answer, slow := make(chan struct{}), make(chan struct{}), make(chan error)
	go func() {
		c, err := gossh.Dial("tcp", d.addr, &gossh.ClientConfig{
			User:            d.host.Invites().View,
			HostKeyCallback: func(string, net.Addr, gossh.PublicKey) error { close(asked); <-answer; return nil },
		})
		if err == nil {
			_ = c.Close()
		}
		slow <- err
	}()
	<-asked
	noSession, stays := testkit.Must(d.dial(d.host.Invites().View)), startShell(testkit.Must(d.dial(d.host.Invites().Edit)), 80, 24)
	silent := testkit.Must(net.Dial("tcp", d.addr))
	defer silent.Close()
	testkit.Must(io.ReadAll(silent))
	_ = noSession.Wait()
	close(answer)
	if err := <-slow; err != nil {
		t.Errorf("a guest who was slow to trust the host key got %v", err)
	}
	if stays.after(""); stays.after("h") != "<nil>" {
		t.Error("a guest who was in was dropped")
	}
}
