package textfile

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

const renamePatience = 500 * time.Millisecond

// RenameOver is os.Rename, for putting a finished copy in the place of one of tted's own files.
// That fails while a program has either file open, as a virus scanner or another tted may for a
// moment, so it tries again for a short time.
func RenameOver(from, to string) error {
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		err := os.Rename(from, to)
		busy := errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
		if !busy || time.Since(start) > renamePatience {
			return err
		}
	}
}
