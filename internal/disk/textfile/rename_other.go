//go:build !windows

package textfile

import "os"

// RenameOver is os.Rename, for putting a finished copy in the place of one of tted's own files.
func RenameOver(from, to string) error { return os.Rename(from, to) }
