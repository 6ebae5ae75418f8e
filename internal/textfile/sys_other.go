//go:build !linux && !darwin

package textfile

import (
	"io/fs"
	"os"
)

func details(fs.FileInfo) sysInfo { return sysInfo{} }

func writable(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&0o200 != 0
}
