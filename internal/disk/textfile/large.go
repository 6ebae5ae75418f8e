package textfile

import (
	"bytes"
	"errors"
	"os"
	"runtime"
	"strings"
	"sync"
	"unicode/utf8"
	"unsafe"
)

// largeSize is the size from which a file is worked on by several cores.
const largeSize = 1 << 22

// inParts calls work at once for each part of some bytes, and waits.
func inParts(size int, work func(part, from, to int)) {
	if size < largeSize {
		work(0, 0, size)
		return
	}
	parts := min(runtime.GOMAXPROCS(0), maxParts)
	var workers sync.WaitGroup
	for i := range parts {
		workers.Go(func() { work(i, size*i/parts, size*(i+1)/parts) })
	}
	workers.Wait()
}

const maxParts = 8

// readLarge reads a file in parallel parts, and fails if it is shorter than its size. Most of the time
// goes on page faults in fresh memory, which each core can take for itself.
func readLarge(f *os.File, size int) ([]byte, error) {
	data := uncleared(size)
	var errs [maxParts]error
	inParts(size, func(part, from, to int) { _, errs[part] = f.ReadAt(data[from:to], int64(from)) })
	return data, errors.Join(errs[:]...)
}

// uncleared allocates like make, but does not first clear all of the memory on one core.
func uncleared(size int) []byte {
	var room strings.Builder
	room.Grow(size)
	room.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(room.String()), size)
}

// allParts reports whether each part of some text, cut between characters, passes a test.
func allParts(text []byte, test func([]byte) bool) bool {
	start := func(at int) int {
		for back := 0; at > 0 && at < len(text) && back < utf8.UTFMax-1 && !utf8.RuneStart(text[at]); back++ {
			at--
		}
		return at
	}
	var failed [maxParts]bool
	inParts(len(text), func(part, from, to int) { failed[part] = !test(text[start(from):start(to)]) })
	return failed == [maxParts]bool{}
}

func hasNoCR(text []byte) bool { return bytes.IndexByte(text, '\r') < 0 }
