//go:build !linux && !darwin

package textfile

import "io/fs"

func details(fs.FileInfo) sysInfo { return sysInfo{} }

func writable(in FileSystem, path string) bool {
	info, err := in.Stat(path)
	return err == nil && info.Mode()&0o200 != 0
}
