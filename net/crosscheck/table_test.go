package crosscheck

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/ttf"
)

const (
	near, far = 20 * time.Millisecond, 100 * time.Millisecond // round trips
	keyGap    = 200 * time.Millisecond                        // the mean, for one typist
	typingFor = 6 * time.Second
	stallAt   = time.Second
	stallFor  = 3 * time.Second
	firstKey  = '一' // keys count up from here, so that each can be recognised
)

// figures sum up a run. Waits are from a key to its showing at one peer.
type figures struct {
	roundTrips float64 // the mean wait
	longest    time.Duration
	messages   float64 // per key
}

// measure has every site type. If a site is given to stall, it does so just
// after a key of its own, and only waits among the others count.
func measure(t *testing.T, a algorithm, typists int, roundTrip time.Duration, stalls ttf.Site) (f figures) {
	t.Helper()
	w := setup{algorithm: a, seed: 1, sites: typists, roundTrip: roundTrip, steady: true}.start()
	var typed []time.Duration
	var total, waits time.Duration
	w.executed = func(on ttf.Site, op ttf.Op) {
		if on == hub || on == op.Site() || on == stalls || op.Site() == stalls {
			return
		}
		for run := range op.Runs() {
			for _, key := range run.Text {
				wait := w.net.now - typed[key-firstKey]
				total, waits, f.longest = total+wait, waits+1, max(f.longest, wait)
			}
		}
	}
	for _, r := range w.sites {
		press := func() {
			typed = append(typed, w.net.now)
			r.edit(ttf.Insert(r.id, r.buf.ModelLen(), string(firstKey+rune(len(typed)-1))))
		}
		gap := func() time.Duration { return time.Duration(r.hand.Int64N(int64(2 * keyGap))) }
		for at := gap(); at < typingFor; at += gap() {
			w.net.after(at, press)
		}
		if r.id == stalls {
			w.net.after(stallAt, func() { press(); w.net.stall(r.id) })
			w.net.after(stallAt+stallFor, func() { w.net.resume(r.id) })
		}
	}
	w.net.run(typingFor)
	if err := w.settle(); err != nil {
		t.Fatalf("%s with %d typists: %v", a.name, typists, err)
	}
	f.roundTrips = float64(total/waits) / float64(roundTrip)
	f.messages = float64(w.net.messages) / float64(len(typed))
	return f
}

// TestTable prints the table, and checks that the docs have it as it is.
func TestTable(t *testing.T) {
	t.Parallel()
	table := "| Algorithm | Round trips, 2 typists | 10 typists | 10 typists, far " +
		"| Messages per key, 2 typists | 10 typists | Others, when one site stalls |\n" +
		"| --- | ---: | ---: | ---: | ---: | ---: | --- |\n"
	for _, a := range slices.Insert(slices.Clone(nine), 2, soct4Relayed) {
		two, ten := measure(t, a, 2, near, hub), measure(t, a, 10, near, hub)
		tenFar, stalled := measure(t, a, 10, far, hub), measure(t, a, 4, near, 1)
		others := "carry on"
		if stalled.longest > stallFor/2 {
			others = "blocked"
		}
		table += fmt.Sprintf("| %s | %.2f | %.2f | %.2f | %.1f | %.1f | %s: %d ms |\n", a.name,
			two.roundTrips, ten.roundTrips, tenFar.roundTrips, two.messages, ten.messages,
			others, stalled.longest.Milliseconds())
	}
	fmt.Print(table)

	page, err := os.ReadFile("../../docs/exchange.md")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(string(page), table) {
		t.Error("docs/exchange.md has other figures: put the table above in it")
	}
}
