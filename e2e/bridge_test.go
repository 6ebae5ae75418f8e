//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"

	"tted/internal/frontend/bridge/editortest"
	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
)

// bridged is a model editor that has started a bridge in a folder.
type bridged struct {
	*editortest.Editor
	cmd *exec.Cmd
	tb  testing.TB
}

// bridge gives it a terminal, as Neovim would, on which nothing may be asked.
func (u *user) bridge(dir string, args ...string) bridged {
	testkit.Check(os.MkdirAll(u.path(dir), 0o700))
	cmd := u.command(append([]string{"tted", "--bridge", "--name", "vim", "--join"}, args...)...)
	screen, tty, err := pty.Open()
	testkit.Check(err)
	cmd.Dir, cmd.ExtraFiles = u.path(dir), []*os.File{tty}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: 3}
	b := bridged{editortest.New(u.tb, testkit.Must(cmd.StdinPipe()), testkit.Must(cmd.StdoutPipe())), cmd, u.tb}
	testkit.Check(cmd.Start())
	u.tb.Cleanup(func() {
		kill(cmd)
		_, _ = screen.Close(), tty.Close()
	})
	return b
}

func (b bridged) uri(name string) string { return editortest.URI(filepath.Join(b.cmd.Dir, name)) }

func (b bridged) open(name, content string) *editortest.File {
	b.tb.Helper()
	f, err := b.Open(b.uri(name), content)
	if err != nil {
		b.tb.Fatal(err)
	}
	return f
}

func (b bridged) cannotOpen(name, why string) {
	b.tb.Helper()
	if _, err := b.Open(b.uri(name), ""); err == nil || !strings.Contains(err.Error(), why) {
		b.tb.Fatalf("got %v, want an error with %q", err, why)
	}
}

func (b bridged) terminate() {
	b.tb.Helper()
	testkit.Check(b.cmd.Process.Signal(syscall.SIGTERM))
	if err := b.cmd.Wait(); err != nil {
		b.tb.Error(err)
	}
}

func TestABridgedPersonIsListedAndFollowed(t *testing.T) {
	t.Parallel()
	owner := newUser(t).project()
	host, addr := owner.serve("p/a.txt", "p/src/b.go")
	b := owner.bridge("checkout", addr)
	a, other := b.open("a.txt", "alpha\n"), b.open("src/b.go", "")
	other.Becomes("package b\n")
	host.press("hi ")
	a.Becomes("hi alpha\n")
	b.Sees("host", a.URI, editortest.Span(0, 3, 0, 3))
	host.press(f2).find(`vim +edit +p/src/b.go`)
	host.press(down + "\r").shows("Follow").press(down + "\r").shows("package b")
	testkit.Check(a.Point(editortest.Span(0, 1, 0, 1)))
	host.find(`hi alpha.*vim`)
	other.Type(9, " // 😀")
	b.terminate()
	owner.awaitFile("p/src/b.go", "package b // 😀\r\n")
	owner.awaitFile("checkout/src/b.go", "package b // 😀\r\n")
}

func TestABridgesUnsentEditsSurviveAKill(t *testing.T) {
	t.Parallel()
	for _, shared := range []string{"p", "p/a.txt"} {
		owner, guest := newUser(t).project(), newUser(t)
		h := owner.host(shared)
		proxy := proxytest.New(t, h.lines["address"])
		guest.env = append(guest.env, "TTED_TOKEN="+h.token())
		b := guest.bridge("checkout", proxy.Addr)
		f := b.open("a.txt", "alpha\n")
		proxy.Stall(proxytest.ToGuest, true)
		f.Type(0, "taken ") // but not confirmed
		owner.awaitFile("p/a.txt", "taken alpha\n")
		f.Type(6, "unsent ")
		kill(b.cmd)

		for range 2 {
			b = guest.bridge("checkout", h.lines["address"])
			b.open("a.txt", "").Becomes("taken unsent alpha\n")
			b.terminate()
		}
		owner.awaitFile("p/a.txt", "taken unsent alpha\n")
	}
}

func TestABridgeThatIsRefused(t *testing.T) {
	t.Parallel()
	h, guest := newUser(t).host("a.txt"), newUser(t)
	guest.bridge("checkout", h.lines["address"]).cannotOpen("a.txt", "invite")
	guest.fails("invite", "--bridge", "--join", h.lines["address"])
	for _, args := range [][]string{{}, {"--join", h.lines["edit"], "--pipe"}, {"--join", h.lines["edit"], "--open", "a.txt"}} {
		if out, errs, status := guest.run("", append([]string{"tted", "--bridge"}, args...)...); status != 2 || out != "" || !strings.Contains(errs, "--bridge") {
			t.Errorf("%v: status %d, %q, %q", args, status, out, errs)
		}
	}
}

func TestABridgeThroughSSHAsksNothing(t *testing.T) {
	owner, guest, _, target := behindSSH(t)
	b := guest.bridge("checkout", target)
	b.cannotOpen("a.txt", "Host key verification failed")
	guest.terminal("tted", "--join", target).shows("continue connecting").press("yes\r").shows("a.txt")
	b.open("a.txt", "mine")
	owner.awaitFile("a.txt", "mine")
}

// A released host does not say which folder is its own.
func bridgesTo(t *testing.T, old string) {
	owner := newUser(t)
	owner.write("a.txt", "one\r\n")
	host, addr := owner.running(old).serve("a.txt")
	beside, apart := owner.bridge(".", addr), owner.bridge("checkout", addr)
	f := apart.open("a.txt", "")
	f.Becomes("one\n")
	owner.awaitFile("checkout/a.txt", "one\r\n")
	own := beside.open("a.txt", "one\n")
	host.press("unsaved ")
	own.Becomes("unsaved one\n")
	owner.awaitFile("checkout/a.txt", "unsaved one\r\n")
	beside.terminate()
	owner.awaitFile("a.txt", "one\r\n")
	f.Becomes("unsaved one\n")
	f.Type(11, " 😀")
	owner.awaitFile("a.txt", "unsaved one 😀\r\n")
}
