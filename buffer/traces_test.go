package buffer_test

import (
	"compress/gzip"
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

type patch struct {
	at, deleted buffer.Offset
	text        string
}

func (p *patch) UnmarshalJSON(data []byte) error {
	return json.Unmarshal(data, &[]any{&p.at, &p.deleted, &p.text})
}

type trace struct {
	name       string
	EndContent string
	NumAgents  int
	Txns       []struct {
		Agent   int
		Parents []int
		Patches []patch
	}
}

func traces(tb testing.TB) (all []trace) {
	dir := os.Getenv("TTED_TRACES")
	if dir == "" {
		tb.Skip("set TTED_TRACES to a folder of editing traces to run this")
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*.json.gz"))
	if len(paths) == 0 {
		tb.Fatalf("no *.json.gz in %s", dir)
	}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			tb.Fatal(err)
		}
		tb.Cleanup(func() { _ = file.Close() })
		unzipped, err := gzip.NewReader(file)
		if err != nil {
			tb.Fatal(err)
		}
		tr := trace{name: strings.TrimSuffix(filepath.Base(path), ".json.gz")}
		if err := json.NewDecoder(unzipped).Decode(&tr); err != nil {
			tb.Fatal(err)
		}
		all = append(all, tr)
	}
	return all
}

func (tr trace) patches() (all []patch) {
	for _, txn := range tr.Txns {
		all = append(all, txn.Patches...)
	}
	return all
}

var lastOp ttf.Op // keeps the compiler from skipping the making of operations

func replay(patches []patch) string {
	b := buffer.New("")
	for _, p := range patches {
		if p.deleted > 0 {
			lastOp = b.Delete(1, p.at, p.at+p.deleted)
		}
		if p.text != "" {
			lastOp = b.Insert(1, p.at, p.text)
		}
	}
	return b.String()
}

// replayConcurrent plays a two-agent trace. Before each transaction its agent
// takes just those of the other's edits that it had seen.
func replayConcurrent(t *testing.T, tr trace) [2]string {
	type sent struct {
		op   ttf.Op
		seen int // how many of the receiver's edits the author had
	}
	docs := [2]*buffer.Buffer{buffer.New(""), buffer.New("")}
	var outbox [2][]sent
	var unseen [2][]ttf.Op // each agent's edits that the other's next edit lacks
	var taken [2]int
	catchUp := func(me, upTo int) {
		for ; taken[me] < upTo; taken[me]++ {
			m := outbox[1-me][taken[me]]
			unseen[me] = unseen[me][len(unseen[me])-(len(outbox[me])-m.seen):]
			m.op, unseen[me] = ttf.TransformAll(m.op, unseen[me])
			if err := docs[me].Apply(m.op); err != nil {
				t.Fatal(err)
			}
		}
	}
	versions := make([][2]int, len(tr.Txns))
	for i, txn := range tr.Txns {
		me, v := txn.Agent, &versions[i]
		for _, parent := range txn.Parents {
			v[0], v[1] = max(v[0], versions[parent][0]), max(v[1], versions[parent][1])
		}
		catchUp(me, v[1-me])
		for _, p := range txn.Patches {
			op := ttf.Compose(docs[me].Delete(ttf.Site(me), p.at, p.at+p.deleted), docs[me].Insert(ttf.Site(me), p.at, p.text))
			outbox[me], unseen[me] = append(outbox[me], sent{op, taken[me]}), append(unseen[me], op)
		}
		v[me] = len(outbox[me])
	}
	catchUp(0, len(outbox[1]))
	catchUp(1, len(outbox[0]))
	return [2]string{docs[0].String(), docs[1].String()}
}

func TestTracesEndInTheirRecordedText(t *testing.T) {
	for _, tr := range traces(t) {
		t.Run(tr.name, func(t *testing.T) {
			var got [2]string
			switch tr.NumAgents {
			case 0:
				got[0] = replay(tr.patches())
				got[1] = got[0]
			case 2:
				got = replayConcurrent(t, tr)
			default:
				t.Fatalf("%d agents; the trace format has two", tr.NumAgents)
			}
			if got[0] != tr.EndContent || got[1] != tr.EndContent {
				t.Fatal("the final text is wrong")
			}
		})
	}
}

func BenchmarkTrace(b *testing.B) {
	all := traces(b)
	for i, tr := range all {
		patches := tr.patches()
		all[i].Txns, tr.Txns = nil, nil
		if tr.NumAgents > 0 {
			continue
		}
		b.Run(tr.name, func(b *testing.B) {
			for b.Loop() {
				if replay(patches) != tr.EndContent {
					b.Fatal("the final text is wrong")
				}
			}
		})
	}
}

// BenchmarkMemory reports the live heap after a million scattered edits that
// keep the text near 100 KB, and after two million.
func BenchmarkMemory(b *testing.B) {
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc) / 1e6
	}
	for b.Loop() {
		rng, empty := rand.New(rand.NewPCG(1, 1)), heap()
		doc := buffer.New(strings.Repeat("0123456789", 10_000))
		for _, unit := range []string{"MB-at-1M", "MB-at-2M"} {
			for range 500_000 {
				at := buffer.Offset(rng.IntN(int(doc.Len()) - 5))
				doc.Delete(1, at, at+5)
				doc.Insert(1, buffer.Offset(rng.IntN(int(doc.Len()))), "abcde")
			}
			b.ReportMetric(heap()-empty, unit)
		}
		doc.Delete(1, 100, doc.Len())
		b.ReportMetric(heap()-empty, "MB-emptied")
		runtime.KeepAlive(doc)
	}
}
