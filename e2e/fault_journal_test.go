//go:build unix

package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"tted/internal/testkit"
)

// The faults in this file kill the host while a journal and its file are out of step.
// The guests are left alone meanwhile, as they may hold the only copy of their edits.

func (f *trial) failJournal(x fault) {
	f.awaitSync(f.guests...)
	_, journal := f.readJournal(x.file)
	limitFileSize(f.host.Process.Pid, len(journal))
	time.Sleep(x.pause)
	f.restartHost(x)
	f.awaitSync(f.guests...)
}

func (f *trial) rewindJournal(x fault) {
	f.awaitSync(f.guests...)
	path, journal := f.readJournal(x.file)
	f.rewind(x, path, journal)
}

func (f *trial) rewindFile(x fault) {
	f.awaitSync(f.guests...)
	path := f.path(x.file)
	f.rewind(x, path, []byte(f.readWhole(path)))
}

// rewind kills the host a moment later, and puts back what a file held, as a power cut may.
func (f *trial) rewind(x fault, path string, old []byte) {
	time.Sleep(2 * x.pause)
	f.killHost()
	f.evidence.noteCopy("put back "+filepath.Base(path), old)
	testkit.Check(os.WriteFile(path, old, 0o600))
	f.startHost()
	f.awaitSync(f.guests...)
}

// readJournal waits until a file has a journal, which the next edit brings about.
func (f *trial) readJournal(file fileID) (path string, data []byte) {
	project := testkit.Must(filepath.EvalSymlinks(f.pathOf("")))
	id := sha256.Sum256([]byte(filepath.Join(project, f.names.of(file))))
	path = f.owner.path(fmt.Sprintf("%s/tted/journal/%x.journal", stateDisk, id[:16]))
	var err error
	eventually(f.t, func() bool {
		data, err = os.ReadFile(path)
		return err == nil
	}, func() string { return fmt.Sprintf("%s has no journal: %v", f.names.of(file), err) })
	return path, data
}
