//go:build unix

package e2e

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"

	"tted/internal/testkit"
)

// overSSH serves a path, and returns the host and a way to bring in a guest with plain ssh.
func overSSH(b *testing.B, owner *user, path string) (host *terminal, join func() *terminal) {
	if _, err := exec.LookPath("ssh"); err != nil {
		b.Skip("ssh is not installed")
	}
	host, _ = owner.serve(path, "--ssh", "127.0.0.1:0")
	invite := strings.Fields(host.press(f2).find(`ssh (-p \d+ \S+@[\d.]+)`))
	host.press(f2)
	guest := sshUser(b, "StrictHostKeyChecking no\nEscapeChar none")
	return host, func() *terminal { // cat takes the keys that are left, whose writer would wait for ever
		return guest.terminal("sh", "-c", `stty raw -echo; bin/ssh "$@"; exec cat >/dev/null`, "sh", invite[0], invite[1], invite[2])
	}
}

// peakMemory is a process's, where the system tells.
func peakMemory(t *terminal) string {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", t.cmd.Process.Pid))
	return strings.Join(strings.Fields(regexp.MustCompile(`VmHWM:.*`).FindString(string(status))), " ")
}

// workDone is the processor time that a process has had, where the system tells.
func workDone(t *terminal) time.Duration {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", t.cmd.Process.Pid))
	var user, system time.Duration
	if fields := strings.Fields(string(stat)); len(fields) > 14 {
		_, _ = fmt.Sscan(fields[13]+" "+fields[14], &user, &system)
	}
	return (user + system) * 10 * time.Millisecond
}

func pasted(text string) string { return "\x1b[200~" + text + "\x1b[201~" }

// BenchmarkTypingBesideSSHGuests times the host's keys while three guests' editors,
// in its process, are given all the work that they will take.
func BenchmarkTypingBesideSSHGuests(b *testing.B) {
	paste := pasted(testkit.GoSource(10_000_000))
	resize := func(t *terminal, n int) {
		_ = pty.Setsize(t.tty, &pty.Winsize{Cols: uint16(500 - n%2), Rows: 200})
		time.Sleep(time.Millisecond)
	}
	keys := func(text string) func(*terminal, int) {
		return func(t *terminal, _ int) { _, _ = t.tty.WriteString(text) }
	}
	for _, work := range []struct {
		name, file, first string
		again             func(t *terminal, n int)
	}{
		{"keys", "b.go", "", keys(strings.Repeat("\x1b[6~", 50) + "\x1b[1;5H")},
		{"resizes", "b.go", "", resize},
		{"patterns", "big.txt", "\x06\x1br(\\w+\\s*){40}q\\d\r", func(*terminal, int) { time.Sleep(10 * time.Millisecond) }},
		{"carets", "b.go", "", keys("\x01\x1blx\x1a")},
		{"pastes", "b.go", "", keys(paste)},
	} {
		b.Run(work.name, func(b *testing.B) {
			u := newUser(b)
			u.write("p/a.go", testkit.GoSource(130_000))
			u.write("p/b.go", testkit.GoSource(130_000))
			u.write("p/big.txt", testkit.GoSource(100_000_000))
			host, join := overSSH(b, u, "p")
			host.press("\x0fa.go\r").shows("Copyright")
			var guests []*terminal
			for range 3 {
				guests = append(guests, join().shows("big.txt").press(work.file+"\r").shows("Copyright").blind())
			}
			quiet := echoTimes(host)
			ctx, stop := context.WithCancel(b.Context())
			var flooding sync.WaitGroup
			for _, guest := range guests {
				flooding.Go(func() {
					keys(work.first)(guest, 0)
					for n := 0; ctx.Err() == nil; n++ {
						work.again(guest, n)
					}
				})
			}
			start, before := time.Now(), workDone(host)
			busy := echoTimes(host)
			b.ReportMetric(float64(workDone(host)-before)/float64(time.Since(start)), "cores")
			peak := peakMemory(host)
			stop()
			host.kill()
			flooding.Wait()
			at := func(i int) string {
				return fmt.Sprintf("%v against %v", busy[i].Round(time.Millisecond/10), quiet[i].Round(time.Millisecond/10))
			}
			b.Logf("median %s, 95th percentile %s, worst %s; %s", at(100), at(190), at(199), peak)
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkLongWorkOverSSH has a guest do ordinary long work, and then paste until refused.
func BenchmarkLongWorkOverSSH(b *testing.B) {
	u := newUser(b)
	u.write("p/big.txt", strings.Repeat(strings.Repeat("some words here\n", 62)+"needle.\n", 100_000))
	host, join := overSSH(b, u, "p")
	guest, paste := join().shows("big.txt"), pasted(testkit.GoSource(10_000_000))
	for _, step := range [][3]string{
		{"open 100 MB", "\r", "some words"},
		{"replace 100,000", "\x12needle\rpin\ra", "replaced 100000"},
		{"paste 10 MB", paste + " done", " done"},
	} {
		start := time.Now()
		guest.press(step[1]).shows(step[2])
		b.Logf("%s: %v; %s", step[0], time.Since(start).Round(time.Millisecond), peakMemory(host))
	}
	for n := 1; !strings.Contains(guest.screen(), "over the limit of 512 MiB"); n++ {
		if n > 20 {
			b.Fatal("no paste was refused")
		}
		mark := fmt.Sprint("mark", n)
		guest.press(mark).shows(mark).press(paste)
		eventually(b, func() bool { // a paste that goes in scrolls the mark away
			return !strings.Contains(guest.screen(), mark) || strings.Contains(guest.screen(), "over the limit")
		}, guest.screen)
	}
	guest.press("typed").shows("typed")
	b.Log("at the limit:", peakMemory(host))
}
