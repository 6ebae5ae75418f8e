package journal

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"testing"

	"tted/buffer"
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
	})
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
