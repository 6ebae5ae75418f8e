package host

import (
	"context"
	"crypto/tls"
	"io"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"tted/internal/testkit"

	"github.com/klauspost/compress/zstd"

	"tted/buffer"
	"tted/internal/testkit/proxytest"
	"tted/net/internal/identity"
	"tted/ttf"
)

// latencies is the times from keys to their arrival at each peer.
type latencies struct {
	mu    sync.Mutex
	typed []time.Time
	all   []time.Duration
}

func (l *latencies) key() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.typed = append(l.typed, time.Now())
	return len(l.typed) - 1
}

func (l *latencies) arrived(key int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.all = append(l.all, time.Since(l.typed[key]))
}

// percentile is in milliseconds.
func percentile(times []time.Duration, share int) float64 {
	slices.Sort(times)
	return times[(len(times)-1)*share/100].Seconds() * 1000
}

func (l *latencies) report(b *testing.B) {
	for name, share := range map[string]int{"p50-ms": 50, "p99-ms": 99, "max-ms": 100} {
		b.ReportMetric(percentile(l.all, share), name)
	}
	b.ReportMetric(0, "ns/op")
}

// keystrokes ticks ten times a second on average, as a typist who is in step with nobody.
func keystrokes(i, typists int) <-chan time.Time {
	if i >= typists {
		return nil
	}
	return time.After(50*time.Millisecond + rand.N(100*time.Millisecond))
}

// firstKey is where the characters start that number the keys.
const firstKey = 0x20000

// typeAway has some guests type, and all of them take in, until ctx ends.
func typeAway(ctx context.Context, guests []*guest, typists int) *latencies {
	var l latencies
	var people sync.WaitGroup
	for i, g := range guests {
		people.Go(func() {
			caret := g.Text().ToModel(g.Text().Len() * buffer.Offset(i) / buffer.Offset(len(guests)))
			for next := keystrokes(i, typists); ctx.Err() == nil; {
				select {
				case <-next:
					testkit.Check(g.Do(ttf.Insert(g.Site(), caret, string(rune(firstKey+l.key()))), buffer.Selection{}, true))
					caret, next = caret+1, keystrokes(i, typists)
					g.Point(buffer.Selection{Anchor: caret, Caret: caret})
				case <-g.Ready():
					for _, op := range g.Poll().Ops {
						caret = op.Shift(caret)
						for run := range op.Runs() {
							for _, char := range run.Text {
								l.arrived(int(char - firstKey))
							}
						}
					}
				case <-ctx.Done():
				}
			}
		})
	}
	people.Wait()
	return &l
}

func tenSeconds(b *testing.B) context.Context {
	ctx, cancel := context.WithTimeout(b.Context(), 10*time.Second)
	b.Cleanup(cancel)
	return ctx
}

func BenchmarkRoundTripOf100ms(b *testing.B) {
	h := newFileHost(b, testkit.GoSource(130_000))
	proxy := proxytest.New(b, h.addr)
	guests := []*guest{h.joinAt(proxy.Addr), h.joinAt(proxy.Addr)}
	proxy.Delay(50 * time.Millisecond)
	typeAway(tenSeconds(b), guests, 2).report(b)
}

func BenchmarkBytesPerKey(b *testing.B) {
	h := newFileHost(b, testkit.GoSource(130_000))
	proxy := proxytest.New(b, h.addr)
	g := h.joinAt(proxy.Addr).sync()
	before, _ := proxy.Passed(proxytest.ToHost)
	keys := len(typeAway(tenSeconds(b), []*guest{g}, 1).typed)
	after, _ := proxy.Passed(proxytest.ToHost)
	b.ReportMetric(float64(after-before)/float64(keys), "bytes/key")
	b.ReportMetric(0, "ns/op")
}

func BenchmarkJoin100MB(b *testing.B) {
	text := testkit.GoSource(100_000_000)
	h := newFileHost(b, text)
	guests := []*guest{h.join().add("a").sync(), h.join().add("b").sync()}
	guests[0].sync()
	b.Run("tted", func(b *testing.B) {
		for b.Loop() {
			h.join().Discard()
		}
	})
	b.Run("others-typing", func(b *testing.B) {
		ctx := tenSeconds(b)
		var joining sync.WaitGroup
		joining.Go(func() {
			for ctx.Err() == nil {
				h.join().Discard()
			}
		})
		typeAway(ctx, guests, 2).report(b)
		joining.Wait()
	})
	b.Run("bare-TLS", func(b *testing.B) {
		config := testkit.Must(identity.TLS(testkit.Must(identity.LoadKey(h.dirs.Config("key"))), func(identity.Digest) error { return nil }))
		listener, data := testkit.Must(tls.Listen("tcp", "127.0.0.1:0", config)), []byte(text)
		defer listener.Close()
		for b.Loop() {
			var sending sync.WaitGroup
			sending.Go(func() {
				conn := testkit.Must(listener.Accept())
				defer conn.Close()
				out := testkit.Must(zstd.NewWriter(conn, zstd.WithEncoderLevel(zstd.SpeedFastest), // the link's own settings
					zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20), zstd.WithEncoderCRC(false)))
				testkit.Must(out.Write(data))
				testkit.Check(out.Close())
			})
			conn := testkit.Must(tls.Dial("tcp", listener.Addr().String(), config))
			in := testkit.Must(zstd.NewReader(conn, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false)))
			testkit.Must(io.ReadFull(in, make([]byte, len(data))))
			sending.Wait()
			in.Close()
			_ = conn.Close()
		}
	})
}
