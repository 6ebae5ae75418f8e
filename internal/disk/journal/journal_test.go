package journal

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
)

var written = []string{"a document", "first", "second", "third"}

func sample(tb testing.TB) []byte {
	path := tb.TempDir() + "/journal"
	w, err := Create(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer w.Close()
	w.AppendDoc(1, buffer.New(written[0]))
	err = w.Commit()
	for _, text := range written[1:] {
		w.Append(2, text)
	}
	if err := errors.Join(err, w.Flush(), w.Sync()); err != nil {
		tb.Fatal(err)
	}
	data, _ := os.ReadFile(path)
	return data
}

func contents(data []byte) (got []string, err error) {
	err = replay(data, func(r Record) error {
		if r.Kind == 1 {
			doc, err := r.Doc()
			if err == nil {
				got = append(got, doc.String())
			}
			return err
		}
		got = append(got, "")
		return r.Decode(&got[len(got)-1])
	}, func(int, int) {})
	return got, err
}

func TestTornTailIsDropped(t *testing.T) {
	data := sample(t)
	for cut := 1; cut <= headerSize+6; cut++ {
		for _, filler := range [][]byte{nil, make([]byte, 100)} {
			if cut == 1 && filler != nil {
				continue // one wrong byte looks like damage, and is reported as such
			}
			got, err := contents(slices.Concat(data[:len(data)-cut], filler))
			if err != nil || !slices.Equal(got, written[:3]) {
				t.Fatalf("cut by %d: %q, %v", cut, got, err)
			}
		}
	}
}

func TestDamageIsReported(t *testing.T) {
	data := sample(t)
	lastSum := len(data) - 6 - 8
	for i := range data {
		damaged := bytes.Clone(data)
		damaged[i] ^= 0x10
		// A wrong payload sum in the last header cannot be told from a torn write.
		if got, err := contents(damaged); err == nil && (i < lastSum || i >= lastSum+4) {
			t.Errorf("byte %d: read %q", i, got)
		}
	}
	if _, err := contents([]byte(magic + "2\n")); !errors.Is(err, ErrVersion) {
		t.Error(err)
	}
}

func TestDecodeFirstReadsOnlyTheFirstRecord(t *testing.T) {
	path := t.TempDir() + "/journal"
	w := testkit.Must(Create(path))
	w.Append(1, "first")
	end := w.Size()
	w.AppendDoc(2, buffer.New("a document"))
	testkit.Check(w.Commit())
	w.Close()
	data := testkit.Must(os.ReadFile(path))
	for i := range data {
		damaged := bytes.Clone(data)
		damaged[i] ^= 0x10
		for how, stored := range map[string][]byte{"damaged": damaged, "cut": data[:i]} {
			testkit.Check(os.WriteFile(path, stored, 0o600))
			var got string
			err := DecodeFirst(path, &got)
			if whole := i >= end; whole != (err == nil) || whole != (got == "first") {
				t.Errorf("%s at byte %d, with the first record ending at %d: %q, %v", how, i, end, got, err)
			}
		}
	}
}

func TestProgressMovesThroughADocument(t *testing.T) {
	path := t.TempDir() + "/journal"
	w := testkit.Must(Create(path))
	var written, read []int
	w.OnProgress = func(size int) { written = append(written, size) }
	w.AppendDoc(1, buffer.New(strings.Repeat("a line\n", 1<<16)))
	testkit.Check(w.Commit())
	w.Close()
	take := func(r Record) error {
		_, err := r.Doc()
		return err
	}
	testkit.Check(ReplayWithProgress(path, take, func(done, total int) {
		read = append(read, done)
		if total != w.Size() {
			t.Errorf("the total is %d, want %d", total, w.Size())
		}
	}))
	for _, steps := range [][]int{written, read} {
		if len(steps) < 5 || !slices.IsSorted(steps) || steps[len(steps)-1] < w.Size()-headerSize {
			t.Errorf("the progress through %d bytes was %v", w.Size(), steps)
		}
	}
}

func FuzzReplay(f *testing.F) {
	data := sample(f)
	f.Add(data[len(firstLine):], uint8(0))
	f.Add([]byte("junk"), uint8(40))
	f.Fuzz(func(t *testing.T, tail []byte, cut uint8) {
		kept := data[:max(len(data)-int(cut)%(3*headerSize), 0)]
		if got, _ := contents(slices.Concat(kept, tail)); len(got) < 2 || !slices.Equal(got[:2], written[:2]) {
			t.Fatalf("records before the damage were lost: %q", got)
		}
	})
}
