//go:build unix

package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/internal/testkit/proxytest"
)

// piped is a guest with --pipe.
type piped struct {
	*exec.Cmd
	in  io.WriteCloser
	out *bufio.Reader
}

type reply struct {
	OK          bool
	Error, Text string
	Length      int
	Files       []string
}

// pipe reports whether it got in.
func (u *user) pipe(log io.Writer, args ...string) (*piped, bool) {
	p := &piped{Cmd: u.command(append([]string{"tted", "--pipe", "--join"}, args...)...)}
	p.in, p.out, p.Stderr = testkit.Must(p.StdinPipe()), bufio.NewReader(testkit.Must(p.StdoutPipe())), log
	testkit.Check(p.Start())
	_, alive := p.read()
	return p, alive
}

func (p *piped) read() (r reply, alive bool) {
	line, err := p.out.ReadBytes('\n')
	return r, err == nil && json.Unmarshal(line, &r) == nil
}

func (p *piped) ask(format string, args ...any) (r reply, alive bool) {
	_, _ = fmt.Fprintf(p.in, format+"\n", args...)
	return p.read()
}

func TestPipeAndPrint(t *testing.T) {
	t.Parallel()
	owner, guest := newUser(t), newUser(t)
	owner.write("a.txt", "\xff\xfea\x00\r\x00\n\x00b\x00")
	h := owner.host("a.txt")
	out, errs, status := guest.run(`{"op":"insert","pos":2,"text":"é\n"}`+"\n"+`{"op":"text"}`, "tted", "--join", h.lines["edit"], "--pipe")
	if want := `{"ok":true,"site":2,"length":3}` + "\n" + `{"ok":true}` + "\n" + `{"ok":true,"text":"a\né\nb"}` + "\n"; out != want || status != 0 {
		t.Errorf("got %s%s and status %d", out, errs, status)
	}
	const want = "\xff\xfea\x00\r\x00\n\x00\xe9\x00\r\x00\n\x00b\x00"
	owner.awaitFile("a.txt", want)
	guest.env = append(guest.env, "TTED_TOKEN="+h.token())
	out, errs, _ = guest.run("", "tted", "--print", "--join", h.lines["address"])
	if out != want {
		t.Errorf("printed %q, %s", out, errs)
	}
	out, _, _ = guest.run(`{"op":"delete","pos":0,"len":1}`+"\n"+`{"op":"save"}`, "tted", "--join", h.lines["view"], "--pipe")
	if strings.Count(out, `"ok":false`) != 2 {
		t.Errorf("a viewer got %s", out)
	}
}

func TestPositionsHoldStillUntilSync(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	h := u.host("a.txt")
	proxy := proxytest.New(t, h.lines["address"])
	p, _ := u.pipe(os.Stderr, proxy.Addr, "--timeout", "2s")
	defer kill(p.Cmd)
	p.ask(`{"op":"insert","pos":0,"text":"mine"}`)
	u.run(`{"op":"insert","pos":0,"text":"theirs"}`, "tted", "--pipe", "--join", h.lines["address"])
	u.awaitFile("a.txt", "theirs")
	proxy.Down(true)
	if r, _ := p.ask(`{"op":"sync"}`); r.OK {
		t.Error("a sync worked with no link")
	}
	if r, _ := p.ask(`{"op":"text"}`); r.Text != "mine" {
		t.Errorf("got %+v", r)
	}
	proxy.Down(false)
	eventually(t, func() bool { r, _ := p.ask(`{"op":"sync"}`); return r.OK }, h.log.String)
	testkit.Check(h.Process.Signal(syscall.SIGTERM))
	if err := h.Wait(); err != nil || string(testkit.Must(os.ReadFile(u.path("a.txt")))) != "minetheirs" {
		t.Errorf("the host ended with %v, and did not save", err)
	}
}

func TestBadInput(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	h := newUser(t).host("a.txt")
	notTted, closed := testkit.Must(net.Listen("tcp", "127.0.0.1:0")), porttest.Reserve(t)
	defer notTted.Close()
	go func() {
		if conn, err := notTted.Accept(); err == nil {
			_, _ = io.WriteString(conn, "HTTP/1.0 400 \x1b[2J\r\n\r\n")
			_ = conn.Close()
		}
	}()
	testkit.Check(syscall.Mkfifo(u.path("fifo"), 0o600))
	u.write("huge", "")
	testkit.Check(os.Truncate(u.path("huge"), 1<<30+1))
	const serve = "--serve --headless --listen 127.0.0.1:0 "
	for _, c := range []struct {
		args, want string
		status     int
	}{
		{"--serve", "no file", 2}, {"--serve -", "name a file", 2}, {"", "needs a terminal", 1}, {"-", "needs a terminal", 1},
		{"--bogus a", "unknown flag", 2}, {"a .", "one folder", 2}, {"a -", "alone", 2}, {"--open a", "goes with --join", 2}, {"--headless a", "goes with --serve", 2},
		{"--trailers", "goes with --join", 2}, {"--join x --trailers --pipe", "does not go with", 2}, {"--email a>@b a", "--email is not valid", 2},
		{"--join x a", "no FILE", 2}, {"--join --print", "needs a value", 2}, {"--join x --print --pipe", "not go together", 2},
		{"--join x --timeout soon", "soon", 2}, {"--join ssh://-oProxyCommand=x/y", "malformed", 2}, {"a --encoding klingon", "klingon", 2},
		{"--serve a --listen 1:2:3", "not an address", 2},
		{"a", "needs a terminal", 1}, {serve + ".", "home folder", 1}, {serve + "fifo", "pipe", 1}, {serve + "huge", "1 GiB", 1},
		{serve + "huge/\x1b[2J", "not a directory", 1}, {serve + "a --listen " + h.lines["address"], "in use", 1},
		{serve + "a --ssh 127.0.0.1:0 --authorized-keys none", "cannot read the keys", 1},
		{"--print --join " + closed, "no host", 1}, {"--print --join " + notTted.Addr().String(), "as tted does", 1},
		{"--print --join " + h.lines["edit"] + "x", "invite", 1}, {"--print --join " + h.lines["address"], "knock", 1},
	} {
		out, errs, status := u.run("", append([]string{"tted"}, strings.Fields(c.args)...)...)
		if out != "" || status != c.status || !strings.HasPrefix(errs, "tted: ") || !strings.Contains(errs, c.want) ||
			strings.Count(errs, "\n") != 1 || strings.Contains(errs, "\x1b") {
			t.Errorf("%q: status %d, %q, %q", c.args, status, out, errs)
		}
	}
}

func TestHelpAndCompletionsHaveEveryFlag(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	for _, args := range []string{"--help", "--generate man", "--generate bash", "--generate zsh", "--generate fish"} {
		out, _, status := u.run("", append([]string{"tted"}, strings.Fields(args)...)...)
		for flag := range strings.FieldsSeq("serve join name listen headless ssh authorized-keys print pipe timeout encoding version") {
			if status != 0 || !strings.Contains(strings.NewReplacer(`\-`, "-", "-l ", "--").Replace(out), "--"+flag) {
				t.Errorf("%s: status %d, with no %s", args, status, flag)
			}
		}
	}
}
