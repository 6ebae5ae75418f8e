//go:build unix

package folderid

import "syscall"

func identify(dir string) (machine string, volume, file uint64, err error) {
	var st syscall.Stat_t
	if err := syscall.Stat(dir, &st); err != nil {
		return "", 0, 0, err
	}
	machine, err = boot()
	return machine, uint64(st.Dev), st.Ino, err //nolint:unconvert // Dev's type varies
}
