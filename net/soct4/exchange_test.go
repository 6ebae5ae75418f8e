package soct4_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"tted/buffer"
	"tted/net/soct4"
	"tted/ttf"
)

// world is a sequencer with its document, and the sites around it.
type world struct {
	tb    testing.TB
	seq   *soct4.Sequencer
	doc   *buffer.Buffer
	sites []*site
}

type site struct {
	*soct4.Site
	doc     *buffer.Buffer
	history *buffer.History
	caret   ttf.Pos
}

func newWorld(tb testing.TB, text string, sites int) *world {
	w := &world{tb: tb, seq: soct4.NewSequencer(0), doc: buffer.New(text)}
	for range sites {
		w.join()
	}
	return w
}

func (w *world) must(err error) {
	if err != nil {
		w.tb.Helper()
		w.tb.Fatal(err)
	}
}

func (w *world) join() {
	doc := w.doc.Snapshot()
	state := soct4.State{ID: ttf.Site(len(w.sites) + 1), Seq: w.seq.Seq()}
	w.sites = append(w.sites, &site{Site: soct4.NewSite(state), doc: doc, history: buffer.NewHistory(doc)})
}

func (w *world) do(s *site, op ttf.Op) {
	w.must(s.history.Do(op, buffer.Selection{}, false))
	s.Edit(op)
}

func (w *world) submit(b soct4.Batch) (soct4.Entry, error) {
	e, err := w.seq.Prepare(b)
	if err == nil {
		w.must(w.doc.Apply(e.Op))
		w.seq.Append(e)
	}
	return e, err
}

func (w *world) send(s *site) (soct4.Entry, error) {
	s.Next()
	b, _ := s.InFlight()
	return w.submit(b)
}

// take gives a site up to n of the entries that it lacks.
func (w *world) take(s *site, n int) {
	entries, err := w.seq.Since(s.Seq())
	w.must(err)
	arrivals, err := s.Receive(entries[:min(n, len(entries))]...)
	w.must(err)
	for _, a := range arrivals {
		w.must(s.history.Apply(a.Local))
		s.caret = a.Local.Shift(s.caret)
	}
}

const all = 1 << 30

func (w *world) settle() {
	for busy := true; busy; {
		busy = false
		for _, s := range w.sites {
			if w.take(s, all); len(s.Unconfirmed()) > 0 {
				_, err := w.send(s)
				w.must(err)
				busy = true
			}
		}
	}
	for _, s := range w.sites {
		if s.doc.Checksum() != w.doc.Checksum() || !s.doc.SameText(w.doc) {
			w.tb.Fatalf("site %d has %q, the host %q", s.ID(), s.doc, w.doc)
		}
	}
}

// TestScenarios plays testdata/*.txt: commands, each followed by its output, indented.
func TestScenarios(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txt")
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range paths {
		script, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var w *world
		var got strings.Builder
		for line := range strings.Lines(string(script)) {
			if strings.HasPrefix(line, " ") {
				continue
			}
			got.WriteString(line)
			if words := strings.Fields(line); len(words) > 0 && words[0] == "start" {
				n, _ := strconv.Atoi(words[2])
				w = newWorld(t, words[1], n)
			} else if len(words) > 0 && words[0] != "#" {
				got.WriteString(w.command(words))
			}
		}
		if got.String() != string(script) {
			t.Errorf("%s went otherwise:\n%s", path, &got)
		}
	}
}

func (w *world) command(words []string) string {
	arg := func(i int) buffer.Offset {
		n, err := strconv.Atoi(words[i])
		w.must(err)
		return buffer.Offset(n)
	}
	if words[0] == "trim" {
		w.seq.Trim(uint64(arg(1)), all)
		return ""
	}
	s := w.sites[arg(1)-1]
	switch words[0] {
	case "insert":
		w.do(s, s.doc.Plan(s.ID(), buffer.Change{From: arg(2), To: arg(2), Text: words[3]}))
	case "delete":
		w.do(s, s.doc.Plan(s.ID(), buffer.Change{From: arg(2), To: arg(2) + arg(3)}))
	case "take":
		w.take(s, all)
	case "send":
		e, err := w.send(s)
		if err != nil {
			return fmt.Sprintf("  %v\n", err)
		}
		return fmt.Sprintf("  entry %d is %v\n", e.Seq, e.Op)
	}
	return fmt.Sprintf("  %d: %s\n", s.ID(), s.doc)
}

func TestSimulationConverges(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 4))
			w, most := newWorld(t, "héllo wörld", 2), 2+int(seed%7)
			var onTheWay []soct4.Batch
			for range 400 {
				s := w.sites[rng.IntN(len(w.sites))]
				at, text := buffer.Offset(rng.IntN(int(s.doc.Len())+1)), []string{"", "a", "世\n", "xyz"}[rng.IntN(4)]
				switch rng.IntN(12) {
				case 0, 1, 2:
					w.do(s, s.doc.Plan(s.ID(), buffer.Change{From: at, To: at + buffer.Offset(rng.IntN(3)), Text: text}))
				case 3:
					w.do(s, s.doc.PlanUpdate(s.ID(), at, text))
				case 4, 5:
					op, _ := []func() (ttf.Op, buffer.Selection){s.history.Undo, s.history.Undo, s.history.Redo}[rng.IntN(3)]()
					s.Edit(op)
				case 6, 7:
					s.Next()
					if b, ok := s.InFlight(); ok {
						onTheWay = append(onTheWay, b)
					}
				case 8, 9:
					if len(onTheWay) > 0 {
						i := rng.IntN(len(onTheWay))
						if _, err := w.submit(onTheWay[i]); !errors.Is(err, soct4.ErrDuplicate) {
							w.must(err)
						}
						onTheWay = append(onTheWay[:i], onTheWay[i+1:]...)
					}
				case 10:
					w.take(s, rng.IntN(12))
				default:
					if s.Site = soct4.NewSite(s.State()); len(w.sites) < most {
						w.join()
					}
				}
			}
			w.settle()
		})
	}
}

func TestTwoWordsAtOneSpotStayWhole(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 5))
		w := newWorld(t, "[]", 2)
		w.sites[0].caret, w.sites[1].caret = 1, 1
		for words := []string{"hello", "WORLD"}; words[0]+words[1] != ""; {
			i := rng.IntN(2)
			switch s := w.sites[i]; rng.IntN(3) {
			case 0:
				if words[i] != "" {
					w.do(s, ttf.Insert(s.ID(), s.caret, words[i][:1]))
					s.caret, words[i] = s.caret+1, words[i][1:]
				}
			case 1:
				_, _ = w.send(s) // there may be nothing new to send
			default:
				w.take(s, 2)
			}
		}
		w.settle()
		if got := w.doc.String(); got != "[helloWORLD]" && got != "[WORLDhello]" {
			t.Fatalf("seed %d: %q", seed, got)
		}
	}
}

func TestProtocolErrors(t *testing.T) {
	w := newWorld(t, "", 1)
	op := ttf.Insert(1, 0, "x")
	_, err := w.submit(soct4.Batch{Counter: 1, Op: op})
	w.must(err)
	for _, b := range []soct4.Batch{{Counter: 2, Base: 1}, {Counter: 3, Base: 1, Op: op}, {Counter: 2, Base: 2, Op: op}, {Counter: 2, Op: op}} {
		if _, err := w.seq.Prepare(b); err == nil {
			t.Errorf("%v was taken", b)
		}
	}
	for _, e := range []soct4.Entry{{Seq: 2, Op: ttf.Insert(2, 0, "x")}, {Seq: 1, Counter: 1, Op: op}} {
		if _, err := w.sites[0].Receive(e); err == nil || w.sites[0].Seq() != 0 {
			t.Errorf("%v was taken", e)
		}
	}
}

// BenchmarkOfflineMerge times the meeting of n scattered offline edits with n
// that two other sites made meanwhile, until every copy has them all.
func BenchmarkOfflineMerge(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				rng, w := rand.New(rand.NewPCG(1, 1)), newWorld(b, strings.Repeat("some text\n", 100_000), 3)
				edit := func(s *site) {
					at := buffer.Offset(rng.IntN(int(s.doc.Len())))
					w.do(s, s.doc.Plan(s.ID(), []buffer.Change{{From: at, To: at + 1}, {From: at, To: at, Text: "x"}}[rng.IntN(2)]))
				}
				for i := range n {
					edit(w.sites[0])
					s := w.sites[1+i%2]
					w.take(s, all)
					edit(s)
					_, err := w.send(s)
					w.must(err)
				}
				b.StartTimer()
				_, err := w.send(w.sites[0])
				w.must(err)
				w.settle()
			}
		})
	}
}
