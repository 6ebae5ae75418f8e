package shell

import (
	"context"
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

	"tted/internal/testkit"
)

// TestMain lets this program stand in for the programs that a user runs.
func TestMain(m *testing.M) {
	if len(os.Args) < 3 || os.Args[1] != "act" {
		os.Exit(m.Run())
	}
	args := os.Args[3:]
	switch os.Args[2] {
	case "echo":
		fmt.Printf("%q", args)
	case "show": // Wine gives a program on a pseudo-console no standard output.
		fmt.Fprintf(testkit.Must(os.OpenFile("CONOUT$", os.O_RDWR, 0)), "%q", args)
	case "stay": // It stays until the test hangs up.
		_, _ = io.Copy(io.Discard, testkit.Must(net.Dial("tcp", args[0])))
	case "orphan": // It leaves a child behind that has no parent and no console.
		child := exec.Command(os.Args[0], "act", "stay", args[0])
		child.SysProcAttr = detached()
		testkit.Check(child.Start())
	case "host": // It runs a program, as tted does.
		cmd, _ := Program(context.Background(), "", []string{os.Args[0], "act", "stay", args[0]})
		testkit.Check(cmd.Run())
	}
}

// act returns a command line that runs TestMain.
func act(what string) string { return `"` + testkit.Must(os.Executable()) + `" act ` + what }

// witness tells when a process that acts "stay" has started, and when it has ended.
type witness struct {
	t        *testing.T
	listener *net.TCPListener
	conn     net.Conn
}

const patience = 30 * time.Second

func newWitness(t *testing.T) *witness {
	listener := testkit.Must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	t.Cleanup(func() { _ = listener.Close() })
	testkit.Check(listener.SetDeadline(time.Now().Add(patience)))
	return &witness{t: t, listener: listener}
}

func (w *witness) address() string { return w.listener.Addr().String() }

func (w *witness) awaitStart() {
	w.conn = testkit.Must(w.listener.Accept())
	w.t.Cleanup(func() { _ = w.conn.Close() })
}

func (w *witness) awaitEnd() {
	w.t.Helper()
	testkit.Check(w.conn.SetDeadline(time.Now().Add(patience)))
	if _, err := w.conn.Read(make([]byte, 1)); errors.Is(err, os.ErrDeadlineExceeded) {
		w.t.Fatal("the process is still running")
	}
}

func TestALineReachesTheInterpreterAsItWasTyped(t *testing.T) {
	t.Parallel()
	out, err := Pipe(t.Context(), act(`echo "a b" "c&d" e\f`), strings.NewReader(""), 100)
	if want := `["a b" "c&d" "e\\f"]`; string(out) != want || err != nil {
		t.Errorf("got %s and %v, want %s", out, err, want)
	}
}

func TestAnInterpreterInTheWorkingFolderIsNotRun(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Check(os.WriteFile("cmd.exe", []byte("a guest's text"), 0o600))
	if out, err := Pipe(t.Context(), "echo hi", strings.NewReader(""), 100); string(out) != "hi\r\n" {
		t.Errorf("got %q and %v", out, err)
	}
}

func TestAFileInTheWorkingFolderHidesNoProgram(t *testing.T) {
	programs := t.TempDir()
	t.Chdir(t.TempDir())
	t.Setenv("PATH", programs)
	t.Setenv(pathOnlyVariable, "") // This restores it afterwards.
	testkit.Check(os.Unsetenv(pathOnlyVariable))
	want := filepath.Join(programs, "git.exe")
	testkit.Check(os.WriteFile(want, nil, 0o600))
	testkit.Check(os.WriteFile("git.bat", nil, 0o600))
	if _, err := exec.LookPath("git"); !errors.Is(err, exec.ErrDot) {
		t.Fatalf("at first, the search gives %v", err)
	}
	SearchOnlyPath()
	if got, err := exec.LookPath("git"); got != want || err != nil {
		t.Errorf("got %s and %v", got, err)
	}
	family := NewFamily()
	defer family.End()
	_, output := runJob(t.Context(), family, act("show %"+pathOnlyVariable+"% end"))
	if strings.Contains(output, pathOnlyValue) || !strings.Contains(output, "end") {
		t.Errorf("a job shows %q", output)
	}
}

func TestStoppingEndsTheChildren(t *testing.T) {
	t.Parallel()
	child := newWitness(t)
	ctx, stop := context.WithCancel(t.Context())
	done := make(chan error, 1)
	go func() {
		_, err := Pipe(ctx, act("stay "+child.address()), strings.NewReader(""), 100)
		done <- err
	}()
	child.awaitStart()
	stop()
	child.awaitEnd()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("it ended with %v", err)
	}
}

func TestFinishEndsWhatAProgramHasLeft(t *testing.T) {
	t.Parallel()
	child := newWitness(t)
	cmd, finish := Program(t.Context(), "", []string{testkit.Must(os.Executable()), "act", "orphan", child.address()})
	testkit.Check(cmd.Run())
	child.awaitStart()
	finish()
	child.awaitEnd()
}

func TestAProgramEndsWithAKilledHost(t *testing.T) {
	t.Parallel()
	child := newWitness(t)
	host := exec.Command(testkit.Must(os.Executable()), "act", "host", child.address())
	testkit.Check(host.Start())
	child.awaitStart()
	testkit.Check(host.Process.Kill())
	_ = host.Wait()
	child.awaitEnd()
}

// runJob runs a line on a terminal until it or the context ends, and returns the output.
func runJob(ctx context.Context, family *Family, line string) (*Job, string) {
	job := testkit.Must(family.Start(line, "", 80, 24))
	output := make(chan []byte)
	go func() {
		all, _ := io.ReadAll(job)
		output <- all
	}()
	_ = job.Wait(ctx)
	job.Close()
	return job, string(<-output)
}

func TestAJobsOutputIsReadAndItsTerminalThenRefusesUse(t *testing.T) {
	t.Parallel()
	family := NewFamily()
	defer family.End()
	job, output := runJob(t.Context(), family, act(`show "a&b"`))
	if !strings.Contains(output, `["a&b"]`) {
		t.Errorf("the output is %q", output)
	}
	job.Resize(100, 30)
	if _, err := job.Write([]byte("x")); !errors.Is(err, os.ErrClosed) {
		t.Errorf("a write after Close gives %v", err)
	}
}

func TestAFamilyEndsWhatItsJobsHaveLeft(t *testing.T) {
	t.Parallel()
	family, orphan, child := NewFamily(), newWitness(t), newWitness(t)
	runJob(t.Context(), family, act("orphan "+orphan.address()))
	orphan.awaitStart() // So it has outlived its job.

	ctx, stop := context.WithCancel(t.Context())
	go runJob(ctx, family, act("stay "+child.address()))
	child.awaitStart()
	stop()
	child.awaitEnd()

	family.End()
	orphan.awaitEnd()
}
