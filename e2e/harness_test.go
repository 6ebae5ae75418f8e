//go:build unix

// Package e2e tests the built binary: on pseudo-terminals, through pipes, with
// the real OpenSSH, and under faults.
package e2e

import (
	"bufio"
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
)

const patience = 60 * time.Second

var (
	binary string
	raced  = flag.Bool("raced", false, "build the binary with the race detector")
)

func TestMain(m *testing.M) {
	// These tests mostly wait for other programs, so more of them than cores can run at once.
	testkit.Check(flag.Set("test.parallel", "12"))
	flag.Parse()
	dir := testkit.Must(os.MkdirTemp("", "tted-e2e"))
	defer os.RemoveAll(dir)
	testkit.Check(os.Chmod(dir, 0o755)) // for another account
	binary = filepath.Join(dir, "tted")
	build := goBuild(fmt.Sprint("-race=", *raced), "-o", binary, "../cmd/tted")
	build.Stderr = os.Stderr
	testkit.Check(build.Run())
	m.Run()
}

// goBuild leaves out the debugger's tables, which take much of the linker's time.
func goBuild(args ...string) *exec.Cmd {
	return exec.Command("go", append([]string{"build", "-buildvcs=false", "-ldflags=-w"}, args...)...)
}

// eventually waits for a condition. A test looks less often as the wait grows long,
// which leaves the cores to what it waits for. A benchmark may be timing the wait, so it does not.
func eventually(tb testing.TB, done func() bool, failure func() string) {
	tb.Helper()
	_, timed := tb.(*testing.B)
	for start := time.Now(); !done(); {
		waited := time.Since(start)
		if waited > patience {
			tb.Fatal(failure())
		}
		pause := 2 * time.Millisecond
		if !timed {
			pause = min(max(pause, waited/8), 50*time.Millisecond)
		}
		time.Sleep(pause)
	}
}

// user is someone with an empty HOME, which is also where they work.
type user struct {
	tb     testing.TB
	home   string
	binary string // what "tted" means in a command
	env    []string
}

func newUser(tb testing.TB) *user {
	home := tb.TempDir()
	return &user{tb, home, binary, []string{
		"HOME=" + home, "TMPDIR=" + home, "PATH=" + filepath.Dir(binary) + ":" + os.Getenv("PATH"), "TERM=xterm-256color", "LANG=C.UTF-8", "GORACE=halt_on_error=1",
	}}
}

func (u *user) path(name string) string { return filepath.Join(u.home, name) }

func (u *user) write(name, text string) {
	testkit.Check(os.MkdirAll(filepath.Dir(u.path(name)), 0o700))
	// A child that another test started now would hold the file open, and a script could not be run.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	testkit.Check(os.WriteFile(u.path(name), []byte(text), 0o600))
}

func (u *user) awaitFile(name, want string) {
	u.tb.Helper()
	var got []byte
	eventually(u.tb, func() bool { got, _ = os.ReadFile(u.path(name)); return string(got) == want },
		func() string { return name + " holds " + string(got) + ", want " + want })
}

// command is killed at the end of the test at the latest.
func (u *user) command(args ...string) *exec.Cmd {
	if args[0] == "tted" {
		args = append([]string{u.binary}, args[1:]...)
	}
	ctx, cancel := context.WithCancel(context.Background())
	u.tb.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = u.home, u.env, time.Second
	return cmd
}

func (u *user) run(input string, args ...string) (stdout, stderr string, status int) {
	var out, errs strings.Builder
	cmd := u.command(args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &errs
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // away from the terminal that runs the tests
	testkit.Check(cmd.Start())
	defer time.AfterFunc(patience, func() { _ = cmd.Process.Kill() }).Stop()
	_ = cmd.Wait()
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

type syncBuffer struct {
	mu   sync.Mutex
	data bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.Write(p)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.String()
}

func (b *syncBuffer) Len() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.Len()
}

func (b *syncBuffer) HasAfter(n int, text string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return bytes.Contains(b.data.Bytes()[n:], []byte(text))
}

func kill(cmd *exec.Cmd) {
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
}

// headless is a host, with the lines that it printed.
type headless struct {
	*exec.Cmd
	lines map[string]string
	log   *syncBuffer
}

func (u *user) host(args ...string) headless {
	u.tb.Helper()
	h := headless{u.command(append([]string{"tted", "--serve", "--headless", "--listen", porttest.Reserve(u.tb)}, args...)...), map[string]string{}, &syncBuffer{}}
	h.Stderr = h.log
	lines := bufio.NewScanner(testkit.Must(h.StdoutPipe()))
	testkit.Check(h.Start())
	u.tb.Cleanup(func() { kill(h.Cmd) })
	for lines.Scan() {
		if lines.Text() == "ready" {
			return h
		}
		name, value, _ := strings.Cut(lines.Text(), ": ")
		h.lines[name] = value
	}
	_ = h.Wait()
	u.tb.Fatalf("the host did not start: %s", h.log)
	return h
}

func (h headless) token() string { return strings.TrimPrefix(h.lines["edit"], h.lines["address"]+"/") }

// inParallel runs subtests as places for parallel tests come free. They queue behind every top-level test.
func inParallel(t *testing.T, tests map[string]func(*testing.T)) {
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

// together runs subtests at once, all in their parent's place. It is for those that mostly wait,
// and take so long that the package would end late if they had to queue.
func together(t *testing.T, tests map[string]func(*testing.T)) {
	var running sync.WaitGroup
	for name, test := range tests {
		running.Go(func() { t.Run(name, test) })
	}
	running.Wait()
}
