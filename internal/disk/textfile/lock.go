package textfile

import (
	"os"
	"path/filepath"
	"time"
)

// A save holds a lock only to check a file and change it. One that is held for
// longer than this is some other program's, or a stopped process's, and must
// not keep work off the disk.
const lockPatience = 2 * time.Second

// lock keeps other saves out until f is closed, where the system has locks.
func lock(f *os.File) {
	for start := time.Now(); lockIsTaken(f) && time.Since(start) < lockPatience; {
		time.Sleep(time.Millisecond)
	}
}

// lockFolder locks the folder itself, which outlasts renames, is there before a
// new file is, and is the same for every account.
func (s Save) lockFolder() (unlock func()) {
	d, err := openIn(s.In, filepath.Dir(s.Path))
	if err != nil {
		return func() {}
	}
	lock(d)
	return func() { _ = d.Close() }
}
