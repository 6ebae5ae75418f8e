package textfile

import (
	"runtime"
	"testing"
)

func TestDecodingAShortTextTakesLittleMemory(t *testing.T) {
	const runs, limit = 100, 512 << 10
	sample := []byte("caf\xE9 d\xE9j\xE0 tr\xE8s")
	likeliest(sample) // This builds the tables that all files share.
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		likeliest(sample)
	}
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / runs; each > limit {
		t.Errorf("guessing an encoding took %d bytes", each)
	}
}
