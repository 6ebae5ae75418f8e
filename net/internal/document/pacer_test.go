package document

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"tted/internal/testkit"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// withSites runs a test on a fake clock, with a typist and a reader among some sites.
// The typist has just typed one key, and both have been sent all that is due.
func withSites(t *testing.T, sites int, test func(t *testing.T, typist, reader *Subscription)) {
	synctest.Test(t, func(t *testing.T) {
		d := openIn(t.TempDir())
		defer shut(d)
		var subs []*Subscription
		for id := range ttf.Site(sites) {
			sub, _, _ := d.Join(Arrival{Site: OwnerSite + id, Local: true})
			defer sub.Leave(true)
			subs = append(subs, sub)
		}
		typist, reader := subs[0], subs[1]
		typeIn(typist, 1)
		<-typist.Due()
		<-reader.Due()
		testkit.Must(reader.Next())
		<-reader.CaretsDue()
		reader.Carets()
		test(t, typist, reader)
	})
}

// waitFor returns how long a signal takes to come.
func waitFor(signal <-chan struct{}) time.Duration {
	start := time.Now()
	<-signal
	return time.Since(start)
}

func TestOnlyACrowdWaitsForItsNextRound(t *testing.T) {
	for sites, want := range map[int]time.Duration{2: 0, 8: 0, 108: 30 * time.Millisecond} {
		withSites(t, sites, func(t *testing.T, typist, reader *Subscription) {
			typeIn(typist, 2)
			if waited := waitFor(typist.Due()); waited != 0 {
				t.Errorf("of %d sites, the author waited %v", sites, waited)
			}
			typeIn(typist, 3)
			waited := waitFor(reader.Due())
			keys := testkit.Must(reader.Next())
			if waited != want || len(keys) != 2 || keys[0].Entry.Seq != 2 || keys[1].Entry.Seq != 3 {
				t.Errorf("of %d sites, one got %d messages after %v, want two keys after %v", sites, len(keys), waited, want)
			}

			typist.Point(wire.Caret{Seq: 3, Anchor: 2, Caret: 2})
			waited = waitFor(reader.CaretsDue())
			want *= gapsPerCaret - 1 // One gap has passed since the last carets.
			if carets := reader.Carets(); waited != want || len(carets) != 1 || carets[0].Caret != 2 {
				t.Errorf("of %d sites, one got %v after %v, want a caret after %v", sites, carets, waited, want)
			}
		})
	}
}

func TestACrowdDoesNotWaitForAKeyAfterAPause(t *testing.T) {
	withSites(t, 108, func(t *testing.T, typist, reader *Subscription) {
		time.Sleep(Gap(108))
		typeIn(typist, 2)
		if waited := waitFor(reader.Due()); waited != 0 {
			t.Errorf("it waited %v", waited)
		}
	})
}

func TestACrowdDoesNotWaitForALargeEdit(t *testing.T) {
	withSites(t, 108, func(t *testing.T, typist, reader *Subscription) {
		paste := ttf.Insert(typist.site.ID, 0, strings.Repeat("x", maxPacedSize))
		testkit.Check(typist.Edit(soct4.Batch{Counter: 2, Base: 1, Op: paste}))
		if waited := waitFor(reader.Due()); waited != 0 {
			t.Errorf("it waited %v", waited)
		}
	})
}

func TestASiteThatIsBehindGetsEachEntryInItsPlace(t *testing.T) {
	withSites(t, 2, func(t *testing.T, typist, reader *Subscription) {
		const last = 3 * uint64(len(encodedEntries{}))
		keyAt := func(seq uint64) ttf.Op { return ttf.Insert(typist.site.ID, ttf.Pos(seq-1), "x") }
		for seq := uint64(2); seq <= last; seq++ {
			testkit.Check(typist.Edit(soct4.Batch{Counter: seq, Base: seq - 1, Op: keyAt(seq)}))
		}
		messages := testkit.Must(reader.Next())
		if len(messages) != int(last)-1 {
			t.Fatalf("it got %d messages", len(messages))
		}
		for i, m := range messages {
			if seq := uint64(i) + 2; m.Entry.Seq != seq || !m.Entry.Op.Equal(keyAt(seq)) {
				t.Errorf("in place of entry %d it got %+v", seq, m.Entry)
			}
		}
	})
}
