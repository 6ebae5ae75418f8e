//go:build !linux

package textfile

import (
	"errors"
	"io/fs"
	"os"
)

// BeingWritten is always false here: only Linux can tell.
func BeingWritten(string) bool { return false }

func beingWritten(FileSystem, string) bool { return false }

func renameNoReplace(FileSystem, string, string) error { return errors.ErrUnsupported }

// replace always declines, as some program may have the file open.
func (Save) replace(fs.FileInfo) (Stamp, error) { return Stamp{}, errKeepFile }

// permissions is what a write in place can disturb.
type permissions struct{ mode fs.FileMode }

func permissionsOf(_ *os.File, info fs.FileInfo) permissions { return permissions{info.Mode()} }

func (p permissions) restore(f *os.File) { restoreMode(f, p.mode) }

func cutUnit(*os.File) int64 { return 0 }

func cut(*os.File, int64, int64) error { return errors.ErrUnsupported }
