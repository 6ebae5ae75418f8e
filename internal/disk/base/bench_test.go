package base

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
)

// BenchmarkDiffering finds 100 changed files of 11,000 and fetches their base texts. Each round also
// runs git diff --stat, and "x-git" is the ratio of the two times.
func BenchmarkDiffering(b *testing.B) {
	const files, changed = 11_000, 100
	path := func(i int) string { return fmt.Sprintf("d%d/e%d/f%d.go", i/500, i/20, i) }
	text := func(i int) string { return strings.Repeat(lines(fmt.Sprint("a line of the file ", i)), 20) }
	f := plain(b)
	for i := range files {
		f.write(path(i), text(i))
	}
	f.git("init", "add -A", "-c gc.auto=0 -c maintenance.auto=false commit -qm first")
	for i := 0; i < files; i += files / changed {
		f.write(path(i), "new\n"+text(i))
	}
	shared := testkit.Must(f.folder.List(b.Context()))
	for _, c := range []struct {
		name   string
		forget func()
	}{
		{"nothing cached", func() { f.project = New(f.folder, "") }},
		{"tree and index cached", func() {
			f.project.blobs, f.project.scanner.verdicts = blobCache{}, nil
			clear(testkit.Must(f.project.commitAround(f.dir)).attributes.known)
		}},
		{"again", func() {}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var ours, theirs time.Duration
			for b.Loop() {
				c.forget()
				start := time.Now()
				found := testkit.Must(f.project.Differing(b.Context(), shared))
				ours += time.Since(start)
				if len(found) != changed || len(f.project.blobs.blobs) != changed {
					b.Fatalf("found %d files and %d texts", len(found), len(f.project.blobs.blobs))
				}
				start = time.Now()
				f.git("diff --stat")
				theirs += time.Since(start)
			}
			b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
			b.ReportMetric(float64(ours)/float64(theirs), "x-git")
		})
	}
}
