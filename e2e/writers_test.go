//go:build unix

package e2e

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"testing"

	"tted/internal/testkit"
)

// saveLine adds a line at the top of a pipe's file, and reports whether the save said ok.
func saveLine(p *piped, line string) (ok bool, failure string) {
	p.ask(`{"op":"insert","pos":0,"text":%q}`, line)
	r, _ := p.ask(`{"op":"save"}`)
	return r.OK, r.Error
}

func TestTwoHostsOfOneFileLoseNoSave(t *testing.T) {
	t.Parallel()
	owner := newUser(t)
	owner.write("a.txt", "first\n")
	path := owner.path("a.txt")
	var pipes []*piped
	for range 2 {
		u := newUser(t)
		p, _ := u.pipe(io.Discard, u.host(path).lines["edit"])
		defer kill(p.Cmd)
		pipes = append(pipes, p)
	}
	for round := range 8 {
		var wg sync.WaitGroup
		for i, p := range pipes {
			wg.Go(func() {
				if ok, failure := saveLine(p, fmt.Sprintf("host %d round %d\n", i, round)); !ok {
					t.Errorf("host %d, round %d: %s", i, round, failure)
				}
			})
		}
		wg.Wait()
		text := string(testkit.Must(os.ReadFile(path)))
		for n := range 2 * (round + 1) {
			if line := fmt.Sprintf("host %d round %d\n", n%2, n/2); strings.Count(text, line) != 1 {
				t.Fatalf("after round %d, %q is not once in:\n%s", round, line, text)
			}
		}
	}
}

func TestAProgramKeepsTheFileThatItHoldsAcrossASave(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write("log", "old\n")
	held := testkit.Must(os.OpenFile(u.path("log"), os.O_RDWR|os.O_APPEND, 0))
	defer held.Close()
	p, _ := u.pipe(io.Discard, u.host("log").lines["edit"])
	defer kill(p.Cmd)
	if ok, failure := saveLine(p, "typed\n"); !ok {
		t.Fatal(failure)
	}
	if got := string(testkit.Must(io.ReadAll(held))); got != "typed\nold\n" {
		t.Errorf("the holder read %q", got)
	}
	testkit.Must(held.WriteString("output\n"))
	u.awaitFile("log", "typed\nold\noutput\n")
}
