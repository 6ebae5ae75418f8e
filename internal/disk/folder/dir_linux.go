package folder

import (
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// dir is an open folder. Nothing that it opens is reached through a link. Entries
// that os.Root lists cost a stat each, and its files a try at the poller.
type dir struct{ fd int }

// retryInterrupted repeats a call that a signal cut short.
func retryInterrupted(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); !errors.Is(err, unix.EINTR) {
			return n, err
		}
	}
}

func openTop(root *os.Root) (dir, error) {
	top, err := root.Open(".")
	if err != nil {
		return dir{}, err
	}
	defer top.Close()
	return dir{int(top.Fd())}.sub(".")
}

func (d dir) close() { _ = unix.Close(d.fd) }

func (d dir) open(name string, flags int) (int, error) {
	fd, err := retryInterrupted(func() (int, error) {
		return unix.Openat(d.fd, name, flags|unix.O_RDONLY|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0)
	})
	if errors.Is(err, unix.ELOOP) || errors.Is(err, unix.ENOTDIR) {
		err = fs.ErrNotExist
	}
	return fd, err
}

func (d dir) sub(name string) (dir, error) {
	fd, err := d.open(name, unix.O_DIRECTORY)
	return dir{fd}, err
}

var direntBuffers = sync.Pool{New: func() any { return new([32 << 10]byte) }}

// entries lists the folder. It may be called only once.
func (d dir) entries() ([]entry, error) {
	const sizeAt, kindAt, nameAt = 16, 18, 19 // These are offsets in a linux_dirent64.
	buf := direntBuffers.Get().(*[32 << 10]byte)
	defer direntBuffers.Put(buf)
	var entries []entry
	for {
		n, err := retryInterrupted(func() (int, error) { return unix.Getdents(d.fd, buf[:]) })
		if n <= 0 {
			return entries, err
		}
		text := string(buf[:n])
		for at := 0; at < n; at += int(binary.NativeEndian.Uint16(buf[at+sizeAt:])) {
			name, _, _ := strings.Cut(text[at+nameAt:], "\x00")
			if name != "." && name != ".." {
				entries = append(entries, entry{name, d.kind(name, buf[at+kindAt])})
			}
		}
	}
}

func (d dir) kind(name string, kind byte) fs.FileMode {
	if kind == unix.DT_UNKNOWN { // Some file systems do not report the kind.
		if mode, err := d.lookUp(name); err == nil {
			return mode
		}
	}
	return modeOf(kind)
}

// lookUp returns the kind of what has a name.
func (d dir) lookUp(name string) (fs.FileMode, error) {
	var info unix.Stat_t
	_, err := retryInterrupted(func() (int, error) { return 0, unix.Fstatat(d.fd, name, &info, unix.AT_SYMLINK_NOFOLLOW) })
	return modeOf(byte(info.Mode & unix.S_IFMT >> 12)), err
}

func modeOf(kind byte) fs.FileMode {
	switch kind {
	case unix.DT_REG:
		return 0
	case unix.DT_DIR:
		return fs.ModeDir
	case unix.DT_LNK:
		return fs.ModeSymlink
	}
	return fs.ModeIrregular
}

// file opens a regular file, and takes anything else to be missing.
func (d dir) file(name string) (io.ReadCloser, error) {
	fd, err := d.open(name, unix.O_NONBLOCK|unix.O_NOCTTY)
	if err != nil {
		return nil, err
	}
	var info unix.Stat_t
	if unix.Fstat(fd, &info) != nil || info.Mode&unix.S_IFMT != unix.S_IFREG {
		_ = unix.Close(fd)
		return nil, fs.ErrNotExist
	}
	return &rawFile{fd, info.Size}, nil
}

// rawFile reads a file up to the size that it had when it was opened.
type rawFile struct {
	fd   int
	left int64
}

func (f *rawFile) Read(p []byte) (int, error) {
	if f.left <= 0 {
		return 0, io.EOF
	}
	n, err := retryInterrupted(func() (int, error) { return unix.Read(f.fd, p) })
	if n == 0 && len(p) > 0 {
		return 0, io.EOF
	}
	f.left -= int64(n)
	return max(n, 0), err
}

func (f *rawFile) Close() error { return unix.Close(f.fd) }
