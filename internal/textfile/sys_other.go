//go:build !linux && !darwin

package textfile

import (
	"errors"
	"io/fs"
	"os"
)

// These systems are not asked about links and owners, so every save of an
// existing file is made in place, which keeps them.
func details(fs.FileInfo) sysInfo { return sysInfo{links: 2} }

func writable(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&0o200 != 0
}

func needsInPlace(err error) bool { return errors.Is(err, fs.ErrPermission) }

func copyOwnership(f *os.File, _ string, old fs.FileInfo) error { return f.Chmod(old.Mode()) }

// BeingWritten is always false here: only Linux can tell.
func BeingWritten(string) bool { return false }
