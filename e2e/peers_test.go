//go:build unix

package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"tted/internal/testkit"
)

// rival is an editor, and the keys that make it do each piece of work.
type rival struct {
	command                                 []string
	insert, find, replace, regex, all, done string // done is drawn after a replace
}

var rivals = []rival{
	{
		[]string{"tted", "--serve", "--listen", "127.0.0.1:0"}, "", ctrlF,
		"\x1b[1;5H" + ctrlR + "qneedle\rpin\r", ctrlR + "\x1brqn\\w+dle\rpin\r", "a", "replaced",
	},
	{[]string{"vim", "-n", "-i", "NONE"}, "i", "/", "gg:%s/qneedle/pin/g", `:%s/qn\w\+dle/pin/g`, "\r", "substitutions"},
	{command: []string{"nano"}},
	{command: []string{"micro", "-clipboard", "internal"}},
}

// rawTerminal reads what a program draws as bytes, with no goroutine or emulator between.
type rawTerminal struct {
	tb      testing.TB
	cmd     *exec.Cmd
	tty     *os.File
	started time.Time
}

func (r rival) open(tb testing.TB, name, text string) *rawTerminal {
	u := newUser(tb)
	u.write(name, text)
	t := &rawTerminal{tb: tb, cmd: u.command(append(slices.Clone(r.command), name)...), started: time.Now()}
	t.tty = testkit.Must(pty.StartWithSize(t.cmd, &pty.Winsize{Cols: 120, Rows: 40}))
	return t
}

// close returns the program's peak memory, in MB. A child's resource usage would count
// the benchmark's own, from before it started.
func (t *rawTerminal) close() (peak float64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", t.cmd.Process.Pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(rest, &peak)
	kill(t.cmd)
	_ = t.tty.Close()
	_ = os.RemoveAll(t.cmd.Dir)
	return peak * 1024 / 1e6
}

func (t *rawTerminal) read(wait time.Duration) []byte {
	fd, data := int(t.tty.Fd()), make([]byte, 1<<13)
	ready, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, int(wait.Milliseconds()))
	if errors.Is(err, unix.EINTR) {
		return t.read(wait)
	}
	if ready == 0 {
		return nil
	}
	data = data[:testkit.Must(unix.Read(fd, data))]
	for query, reply := range map[string]string{"\x1b[c": "\x1b[?62c", "\x1b[6n": "\x1b[1;1R", "\x1b]11;?": "\x1b]11;rgb:0000/0000/0000\a"} {
		if bytes.Contains(data, []byte(query)) {
			testkit.Must(t.tty.WriteString(reply))
		}
	}
	return data
}

// until returns the milliseconds from a time until some text is drawn, and the bytes so far.
func (t *rawTerminal) until(text string, from time.Time) (ms float64, drawn int) {
	var seen []byte
	for !bytes.Contains(seen, []byte(text)) {
		if seen = append(seen, t.read(time.Second)...); time.Since(from) > patience {
			t.tb.Fatalf("%s did not draw %q", t.cmd.Path, text)
		}
	}
	return float64(time.Since(from)) / 1e6, len(seen)
}

func (t *rawTerminal) settle(quiet time.Duration) (drawn int) {
	for data := t.read(quiet); data != nil; data = t.read(quiet) {
		drawn += len(data)
	}
	return drawn
}

func (t *rawTerminal) press(keys string, quiet time.Duration) {
	testkit.Must(t.tty.WriteString(keys))
	t.settle(quiet)
}

func (t *rawTerminal) time(keys, drawn string) (ms float64, size int) {
	from := time.Now()
	testkit.Must(t.tty.WriteString(keys))
	return t.until(drawn, from)
}

// table keeps every figure taken, by the work and the program.
type table struct {
	works, programs []string
	figures         map[[2]string][]float64
}

func (t *table) add(work, program string, figure float64) {
	if !slices.Contains(t.works, work) {
		t.works = append(t.works, work)
	}
	if !slices.Contains(t.programs, program) {
		t.programs = append(t.programs, program)
	}
	t.figures[[2]string{work, program}] = append(t.figures[[2]string{work, program}], figure)
}

func (t *table) print() {
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(out, "\nmedians on %d cores\t%s\t\n", runtime.NumCPU(), strings.Join(t.programs, "\t"))
	for _, work := range t.works {
		fmt.Fprint(out, work, "\t")
		for _, program := range t.programs {
			if all := slices.Sorted(slices.Values(t.figures[[2]string{work, program}])); all != nil {
				fmt.Fprintf(out, "%.2f", all[len(all)/2])
			}
			fmt.Fprint(out, "\t")
		}
		fmt.Fprintln(out)
	}
	testkit.Check(out.Flush())
}

// mark is in no sample and no escape, so it is drawn only when it is typed or found.
const mark = "§"

func (t *table) typing(b *testing.B, r rival, label, name, text string) {
	term := r.open(b, name, "FIRSTLINE "+text)
	ms, _ := term.until("FIRSTLINE", term.started)
	t.add("first paint, "+label+" (ms)", r.command[0], ms)
	testkit.Must(term.tty.WriteString(r.insert + mark))
	ms, _ = term.until(mark, term.started)
	t.add("first key, "+label+" (ms)", r.command[0], ms)
	term.settle(300 * time.Millisecond)
	term.press("\x7f", 100*time.Millisecond)
	for range 12 {
		ms, drawn := term.time(mark, mark)
		t.add("key echo, "+label+" (ms)", r.command[0], ms)
		t.add("bytes for a key, "+label, r.command[0], float64(drawn+term.settle(20*time.Millisecond)))
		term.press("\x7f", 0)
		term.read(time.Second)
		term.settle(time.Duration(20+rand.IntN(20)) * time.Millisecond) // so that keys keep to no clock
	}
	t.add("peak memory, "+label+" (MB)", r.command[0], term.close())
}

func (t *table) longWork(b *testing.B, r rival, text string) {
	term := r.open(b, "big.txt", text)
	term.until("FIRSTLINE", term.started)
	term.settle(time.Second)
	for _, step := range [][4]string{
		{"find the last word of 100 MB", r.find, "zzlast\r", mark},
		{"replace 100,000 matches", r.replace, r.all, r.done},
	} {
		term.settle(300 * time.Millisecond)
		term.press(step[1], 700*time.Millisecond)
		ms, _ := term.time(step[2], step[3])
		t.add(step[0]+" (ms)", r.command[0], ms)
	}
	t.add("peak memory in those two (MB)", r.command[0], term.close())
}

// replacing times one replace-all, which keys have prepared.
func (t *table) replacing(b *testing.B, r rival, label, text, keys string) {
	term := r.open(b, "big.txt", text)
	term.until("FIRSTLINE", term.started)
	term.settle(time.Second)
	term.press(keys, 700*time.Millisecond)
	ms, _ := term.time(r.all, r.done)
	t.add("replace "+label+" (ms)", r.command[0], ms)
	t.add("peak memory, "+label+" (MB)", r.command[0], term.close())
}

// withNeedles returns some of a source's ASCII, with the word qneedle after every gap bytes.
func withNeedles(source string, gap, count int) string {
	source = regexp.MustCompile(`[^\x00-\x7F]`).ReplaceAllString(source, "")
	var text strings.Builder
	text.WriteString("FIRSTLINE ")
	for part := range slices.Chunk([]byte(strings.Repeat(source, gap*count/len(source)+1)[:gap*count]), gap) {
		text.WriteString(string(part) + " qneedle ")
	}
	return text.String() + "\nzzlast " + mark + "\n"
}

func (t *table) searchers(b *testing.B, text string) {
	u := newUser(b)
	u.write("big.txt", text)
	u.env = append(u.env, "LC_ALL=C")
	for _, program := range []string{"grep", "rg"} {
		if _, err := exec.LookPath(program); err == nil {
			from := time.Now()
			if out, _, _ := u.run("", program, "-c", "-i", "-F", "zzlast", "big.txt"); out != "1\n" {
				b.Fatalf("%s found %q", program, out)
			}
			t.add("find the last word of 100 MB (ms)", program, float64(time.Since(from))/1e6)
		}
	}
	testkit.Check(os.Remove(u.path("big.txt")))
}

// BenchmarkBesidePeers times tted from outside, in turn with whichever peers are installed.
func BenchmarkBesidePeers(b *testing.B) {
	root := strings.TrimSpace(string(testkit.Must(exec.CommandContext(b.Context(), "go", "env", "GOROOT").Output())))
	code := strings.ReplaceAll(string(testkit.Must(os.ReadFile(filepath.Join(root, "src/net/http/server.go")))), mark, "")
	sized := func(text string, size int) string {
		return strings.ToValidUTF8(strings.Repeat(text, size/len(text)+1)[:size], "")
	}
	big, line := sized(code, 100e6), strings.NewReplacer("//", "", "\n", " ", "\t", "").Replace(sized(code, 1e6))
	sparse, dense := withNeedles(code, 990, 100_000), withNeedles(code, 41, 500_000)
	runtime.GC()

	t := &table{figures: map[[2]string][]float64{}}
	for range 5 {
		for _, r := range rivals {
			if _, err := exec.LookPath(r.command[0]); err != nil && r.command[0] != "tted" {
				continue
			}
			t.typing(b, r, "130 KB of Go", "code.go", code)
			t.typing(b, r, "100 MB", "big.txt", big)
			if r.find != "" { // only tted and vim do the rest
				t.typing(b, r, "1 MB on one line", "line.js", line)
				t.longWork(b, r, sparse)
				t.replacing(b, r, "100,000 by an expression", sparse, r.regex)
				t.replacing(b, r, "500,000 dense matches", dense, r.replace)
				t.replacing(b, r, "500,000 by an expression", dense, r.regex)
			}
		}
		t.searchers(b, sparse)
	}
	t.print()
	b.ReportMetric(0, "ns/op")
}
