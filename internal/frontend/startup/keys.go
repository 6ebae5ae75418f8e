package startup

import (
	"os"
	"runtime"
	"sync"

	uv "github.com/charmbracelet/ultraviolet"
)

const (
	ctrlC = 'C' & 0x1F
	ctrlQ = 'Q' & 0x1F
	// maxTyped is about how many bytes are kept. Any more wait in the terminal.
	maxTyped = 1 << 20
)

// readsKeys is false on Windows, where Bubble Tea reads a console's events and not its bytes.
const readsKeys = runtime.GOOS != "windows"

// typedKeys is the bytes that the user has typed for the editor.
type typedKeys []byte

// add keeps some bytes, and reports whether they ask to leave. Ctrl+C always does. A Ctrl+Q
// after other keys is the editor's, which may have to save first, so it takes a second one.
func (k *typedKeys) add(bytes []byte) (leave bool) {
	for _, b := range bytes {
		keys := *k
		if b == ctrlC || b == ctrlQ && (len(keys) == 0 || keys[len(keys)-1] == ctrlQ) {
			leave = true
		} else {
			*k = append(*k, b)
		}
	}
	return leave
}

// readKeys collects what is typed on a raw terminal, and calls leave each time that the user
// asks to. The function that it returns stops the reading, and returns the keys.
func readKeys(in *os.File, leave func()) (stop func() []byte) {
	reader, err := uv.NewCancelReader(in)
	if err != nil { // The keys wait in the terminal.
		return func() []byte { return nil }
	}
	var keys typedKeys
	var reading sync.WaitGroup
	reading.Go(func() {
		for buf := make([]byte, 4096); len(keys) < maxTyped; {
			n, err := reader.Read(buf)
			if keys.add(buf[:n]) {
				leave()
			}
			if err != nil {
				return
			}
		}
	})
	return func() []byte {
		reader.Cancel()
		reading.Wait()
		_ = reader.Close()
		return keys
	}
}
