package replica

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// replaceAll turns each line's "old" to "new" in one operation.
func replaceAll(s *Document) {
	var changes []buffer.Change
	for at := buffer.Offset(0); at < s.Text().Len(); at += 4 {
		changes = append(changes, buffer.Change{From: at, To: at + 3, Text: "new"})
	}
	testkit.Check(s.Do(s.Text().Plan(s.Site(), changes...), buffer.Selection{}, false))
}

func TestAnEditOfManyPlacesComesInPartsAndIsAppliedOnce(t *testing.T) {
	const lines = 20_000
	h := newTestHost(t, "a.txt", strings.Repeat("old\n", lines))
	author, watcher := h.owner(), h.join()
	mine, theirs := author.open("a.txt"), watcher.open("a.txt")
	replaceAll(mine)
	testkit.Must(mine.Sync(author.ctx))
	watcher.until("the first part", func() bool { return theirs.Text().Slice(0, 3) == "new" })
	if !strings.HasSuffix(theirs.Text().String(), "old\n") {
		t.Fatal("one Poll made all of it")
	}
	testkit.Check(theirs.Do(theirs.Text().Plan(theirs.Site(), buffer.Change{From: 4 * lines, To: 4 * lines, Text: "!"}), buffer.Selection{}, false))
	want := strings.Repeat("new\n", lines) + "!"
	watcher.sees(theirs, want)
	author.sees(mine, want)
	watcher.until("the confirmation", func() bool { return !theirs.pending() })
	for _, s := range []*Document{mine, theirs} {
		if d := s; d.confirmed.owesHeavy() || d.hostText().Checksum() != mine.Text().Checksum() {
			t.Errorf("site %d is owed the edit, or has another text", s.Site())
		}
	}
}

func TestEntriesThatWerePutOffAreThereWhenNeeded(t *testing.T) {
	h := newTestHost(t, "a.txt", strings.Repeat("old\n", 2*lightRuns))
	author, holder := h.owner(), h.join()
	mine, theirs := author.open("a.txt"), holder.open("a.txt")
	theirs.Hold(true)
	testkit.Check(theirs.Do(theirs.Text().Plan(theirs.Site(), buffer.Change{Text: "held\n"}), buffer.Selection{}, false))
	replaceAll(mine)
	testkit.Must(mine.Sync(author.ctx))
	holder.until("the edit", func() bool { return strings.HasSuffix(theirs.Text().String(), "new\n") })
	d := theirs
	if !d.confirmed.owesHeavy() {
		t.Fatal("nothing was put off")
	}
	host := d.hostDraft()
	if host.finish() != nil || host.text.Checksum() != mine.Text().Checksum() || d.local().Checksum() != theirs.Text().Checksum() {
		t.Error("the confirmed text lacks an entry")
	}
}

func TestACheckWhileEditsAreHeldSecuresTheHostsText(t *testing.T) {
	h := newTestHost(t, "a.txt", "text")
	author, holder := h.owner(), h.join()
	mine, theirs := author.open("a.txt"), holder.open("a.txt")
	theirs.Hold(true)
	testkit.Check(theirs.Do(theirs.Text().Plan(theirs.Site(), buffer.Change{Text: "held "}), buffer.Selection{}, false))
	testkit.Check(mine.Do(mine.Text().Plan(mine.Site(), buffer.Change{From: 4, To: 4, Text: "!"}), buffer.Selection{}, false))
	testkit.Must(mine.Sync(author.ctx))
	d := theirs
	holder.until("a check", func() bool { return d.durable.String() == "text!" })
	if len(d.since.after(0)) != 0 || d.confirmed.text.String() != "text!" || d.local().String() != "held text!" {
		t.Errorf("%d entries are kept after %q, under %q", len(d.since.after(0)), d.confirmed.text, d.local())
	}
}

func TestAHostSharesTheResultOfALocalEditOnlyIfNothingCameBetween(t *testing.T) {
	const lines = 2 * lightRuns
	for _, between := range []string{"", "between"} {
		t.Run(between, func(t *testing.T) {
			h := newTestHost(t, "a.txt", strings.Repeat("old\n", lines))
			author, other := h.owner(), h.join()
			mine, theirs := author.open("a.txt"), other.open("a.txt")
			end := theirs.Text().Len()
			testkit.Check(theirs.Do(theirs.Text().Plan(theirs.Site(), buffer.Change{From: end, To: end, Text: between}), buffer.Selection{}, false))
			testkit.Must(theirs.Sync(other.ctx))
			replaceAll(mine)
			if mine.result.text == nil {
				t.Fatal("no result went with the batch")
			}
			testkit.Check(mine.Do(mine.Text().Plan(mine.Site(), buffer.Change{Text: "later "}), buffer.Selection{}, false))
			want := "later " + strings.Repeat("new\n", lines) + between
			author.sees(mine, want)
			testkit.Must(mine.Sync(author.ctx))
			late := h.join().open("a.txt") // It is sent the host's own copy.
			if late.Text().String() != want || late.Text().Checksum() != mine.hostText().Checksum() {
				t.Errorf("the host has %d characters, want %d, or its tombstones differ", late.Text().Len(), len(want))
			}
		})
	}
}

func TestALocalSiteDoesNotKeepAllOfALongEdit(t *testing.T) {
	h := newTestHost(t, "a.txt", strings.Repeat("old\n", maxLocalSince/64))
	author := h.owner()
	mine := author.open("a.txt")
	replaceAll(mine)
	testkit.Must(mine.Sync(author.ctx))
	if mine.since.bytes > maxLocalSince || !mine.durable.SameText(mine.Text()) {
		t.Errorf("it keeps %d bytes of entries", mine.since.bytes)
	}
}

func TestASiteThatLagsDoesNotWorkOutTheHostsTextTwice(t *testing.T) {
	for _, lagging := range []bool{false, true} {
		r := newSyncState(wire.Welcome{Site: 2}, identity.Digest{}, buffer.New(""))
		entry := func(seq uint64) []soct4.Entry {
			return []soct4.Entry{{Seq: seq, Counter: seq, Op: ttf.Insert(1, 0, "x")}}
		}
		testkit.Must(r.receive(nil, entry(1), lagging))
		r.since.bytes += maxSince
		testkit.Must(r.receive(nil, entry(2), lagging))
		if applied := r.confirmed.seq == 1; applied == lagging {
			t.Errorf("with lagging %v, the confirmed text is at entry %d", lagging, r.confirmed.seq)
		}
	}
}
