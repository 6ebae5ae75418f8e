package document

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"go.uber.org/goleak"

	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type unheard struct{}

func (unheard) Changed()           {}
func (unheard) Tell(News)          {}
func (unheard) Moved()             {}
func (unheard) Saved()             {}
func (unheard) Edited(soct4.Entry) {}

func openIn(dir string) *Document {
	return testkit.Must(Open(filepath.Join(dir, "a.txt"), Options{Dirs: home.Dirs{StateDir: dir}}, unheard{}))
}

func shut(d *Document) {
	testkit.Check(d.Finish(false))
	testkit.Check(d.Close(false))
}

// typeIn has a site's nth batch put a letter at the start of a text that is all its own.
func typeIn(s *Subscription, n uint64) {
	testkit.Check(s.Edit(soct4.Batch{Counter: n, Base: n - 1, Op: ttf.Insert(s.site.ID, 0, "x")}))
	_, _ = s.Next() // its confirmation, if the subscription is still there
}

func ask(s *Subscription, r wire.Request) wire.Reply {
	s.Request(r, "someone")
	for {
		<-s.Due()
		for _, m := range testkit.Must(s.Next()) {
			if m.Reply != nil {
				return *m.Reply
			}
		}
	}
}

func TestJournalThatFellBehindGoesAtASave(t *testing.T) {
	d := openIn(t.TempDir())
	defer shut(d)
	sub, _, _ := d.Join(Arrival{Site: OwnerSite, Local: true})
	defer sub.Leave(true)
	typeIn(sub, 1)
	d.mu.Lock()
	d.journal.fail(syscall.ENOSPC)
	testkit.Check(os.MkdirAll(filepath.Join(d.claim.Journal()+".new", "full"), 0o700)) // A new one fails too.
	d.unlock()
	typeIn(sub, 2)
	if reply := ask(sub, wire.Request{Save: true}); !reply.Done || d.Status().State().Unsaved != 3 {
		t.Errorf("got %+v, and then %+v", reply, d.Status().State())
	}
	if d.Status().Place.hasJournal() {
		t.Error("the journal that fell behind is still there")
	}
}

func TestASaveThatWorksBringsTheJournalBack(t *testing.T) {
	d := openIn(t.TempDir())
	defer shut(d)
	sub, _, _ := d.Join(Arrival{Site: 2})
	defer sub.Leave(true)
	d.mu.Lock()
	d.journal.fail(syscall.ENOSPC)
	d.unlock()
	typeIn(sub, 1)
	ask(sub, wire.Request{Save: true})
	if old, damage := replay(d.Status().Place.Journal()); damage != nil || old.text.String() != "x" || !old.hasGuests() {
		t.Errorf("the journal is behind: %v", damage)
	}
}

func TestSiteOutlivesARestartWithItsBadge(t *testing.T) {
	type card struct {
		Name string `cbor:"4,keyasint"`
	}
	dir := t.TempDir()
	d := openIn(dir)
	sub, first, _ := d.Join(Arrival{Site: 7, Badge: NewBadge(card{"old"})})
	typeIn(sub, 1)
	d.SetBadge(7, NewBadge(card{"new"}))
	sub.Leave(false)
	shut(d)

	d = openIn(dir)
	defer shut(d)
	away, unused := d.Absentees()
	var got card
	testkit.Check(away[0].Badge.Decode(&got))
	if len(away) != 1 || !away[0].Wrote || got.Name != "new" || unused != 8 {
		t.Errorf("got %+v with %+v, and %d is unused", away, got, unused)
	}
	for id, want := range map[ttf.Site]bool{7: true, 8: false} {
		sub, w, _ := d.Join(Arrival{Site: id, Resume: &wire.Resume{Run: first.Run, Counter: 1}})
		sub.Leave(false)
		if w.Resumed != want {
			t.Errorf("site %d: resumed is %v", id, w.Resumed)
		}
	}
}

func TestNothingIsTakenFromASeatThatIsOver(t *testing.T) {
	for name, end := range map[string]func(*Document, *Subscription){
		"ended":     func(_ *Document, s *Subscription) { s.End(&wire.Bye{}) },
		"left":      func(_ *Document, s *Subscription) { s.Leave(false) },
		"forgotten": func(d *Document, _ *Subscription) { d.Forget(2) },
		"replaced":  func(d *Document, _ *Subscription) { d.Join(Arrival{Site: 2}) },
		"finished":  func(d *Document, _ *Subscription) { testkit.Check(d.Finish(false)) },
	} {
		d := openIn(t.TempDir())
		sub, _, _ := d.Join(Arrival{Site: 2})
		typeIn(sub, 1)
		end(d, sub)
		typeIn(sub, 2)
		if seq := d.Extent().Seq; seq != 1 {
			t.Errorf("%s: the log ends at %d", name, seq)
		}
		shut(d)
	}
}

func TestCrowdIsCheckedInTurns(t *testing.T) {
	d := openIn(t.TempDir())
	defer shut(d)
	d.mu.Lock()
	defer d.unlock()
	const turns = 3
	for id := range ttf.Site(turns * maxAsked) {
		d.subs[id] = &Subscription{doc: d, site: new(site), due: newSignal()}
	}
	defer clear(d.subs)
	checked := map[*Subscription]bool{}
	for n := range uint64(turns) {
		d.order.Append(soct4.Entry{Seq: n + 1, Counter: n + 1, Op: ttf.Insert(OwnerSite, 0, "x")})
		_, asked := (&checker{doc: d}).ask()
		for _, s := range asked {
			checked[s] = true
		}
		if want := int(n+1) * maxAsked; len(checked) != want {
			t.Fatalf("turn %d: %d sites have been asked, want %d", n+1, len(checked), want)
		}
	}
}
