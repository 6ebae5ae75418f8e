//go:build unix

package e2e

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
)

// BenchmarkTypingBesideProjectWork times the host's keys while a guest keeps it busy
// with a folder of 100,000 files, and with one of 100 MB.
func BenchmarkTypingBesideProjectWork(b *testing.B) {
	u := newUser(b)
	u.write("p/a.go", testkit.GoSource(130_000))
	u.write("p/big.txt", testkit.GoSource(100_000_000))
	small := testkit.GoSource(2_000)
	for dir := range 1000 {
		first := fmt.Sprintf("p/d%d/0.go", dir)
		u.write(first, small)
		for i := 1; i < 100; i++ {
			testkit.Check(os.Link(u.path(first), u.path(fmt.Sprintf("p/d%d/%d.go", dir, i))))
		}
	}
	u.write("p/d999/z.go", "needle")
	host, addr := u.serve("p")
	host.shows("d0/0.go").press("a.go\r").shows("Copyright")
	searcher := u.terminal("tted", "--join", addr, "--open", "d0/0.go").shows("Copyright").press("\x1bg")
	lister := u.joined(addr)
	time.Sleep(3 * time.Second)
	quiet := echoTimes(host)

	for _, work := range []struct {
		name string
		do   func() bool
	}{
		{"search", func() bool {
			return searcher.press("needle").awaits("1 line in 1 file", true) && searcher.press(strings.Repeat("\x7f", 6)).awaits("1 line in 1 file", false)
		}},
		{"list", func() bool { r, _ := lister.ask(`{"op":"files"}`); return r.OK }},
		{"open", func() bool { return u.command("tted", "--join", addr, "--print", "--open", "big.txt").Run() == nil }},
	} {
		ctx, stop := context.WithCancel(b.Context())
		rounds := make(chan int)
		go func() {
			n := 0
			for ; ctx.Err() == nil; n++ {
				if !work.do() {
					b.Errorf("the %s failed", work.name)
					break
				}
			}
			rounds <- n
		}()
		busy := echoTimes(host)
		stop()
		at := func(i int) string {
			return fmt.Sprintf("%v against %v", busy[i].Round(time.Millisecond/10), quiet[i].Round(time.Millisecond/10))
		}
		b.Logf("%s, %d times: median %s, 95th percentile %s, worst %s", work.name, <-rounds, at(100), at(190), at(199))
	}
}

// awaits waits, on any goroutine, for a text to show or to go, and reports whether it did.
func (t *terminal) awaits(text string, shown bool) bool {
	for start := time.Now(); time.Since(start) < patience; time.Sleep(20 * time.Millisecond) {
		if strings.Contains(t.screen(), text) == shown {
			return true
		}
	}
	return false
}
