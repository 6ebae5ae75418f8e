package textfile

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// permissions is all that a save must leave as it was.
type permissions struct {
	mode     fs.FileMode
	uid, gid int
	attrs    map[string]string // These are the extended attributes, which include access lists.
	known    bool              // It is set if every permission could be read.
}

func permissionsOf(f *os.File, info fs.FileInfo) permissions {
	sys := details(info)
	attrs, err := attributes(f)
	known := err == nil && !unmapped("uid", sys.uid) && !unmapped("gid", sys.gid)
	return permissions{info.Mode(), sys.uid, sys.gid, attrs, known}
}

// unmapped reports whether an id may only stand in for one that this user
// namespace has no number for. The kind is "uid" or "gid".
func unmapped(kind string, id int) bool {
	standIn := "65534"
	if text, err := os.ReadFile("/proc/sys/kernel/overflow" + kind); err == nil {
		standIn = strings.TrimSpace(string(text))
	}
	if strconv.Itoa(id) != standIn {
		return false
	}
	ranges, _ := os.ReadFile("/proc/self/" + kind + "_map")
	return !slices.Equal(strings.Fields(string(ranges)), []string{"0", "0", "4294967295"})
}

func attributes(f *os.File) (map[string]string, error) {
	buf := make([]byte, 1<<16) // This is the kernel's limit for the list, and for one value.
	n, err := unix.Flistxattr(int(f.Fd()), buf)
	if errors.Is(err, unix.ENOTSUP) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	attrs := map[string]string{}
	for name := range strings.SplitSeq(string(buf[:n]), "\x00") {
		if name == "" || name == "security.ima" || name == "security.evm" { // The kernel keeps these checksums itself.
			continue
		}
		size, err := unix.Fgetxattr(int(f.Fd()), name, buf)
		if err != nil {
			return attrs, err
		}
		attrs[name] = string(buf[:size])
	}
	return attrs, nil
}

func permissionsOfOpen(f *os.File) permissions {
	info, err := f.Stat()
	if err != nil {
		return permissions{}
	}
	return permissionsOf(f, info)
}

// giveTo sets a new file's permissions, and reports whether they came out the same.
func (p permissions) giveTo(f *os.File) bool {
	is := permissionsOfOpen(f)
	if (is.uid != p.uid || is.gid != p.gid) && f.Chown(p.uid, p.gid) != nil {
		return false
	}
	for name := range is.attrs {
		if _, wanted := p.attrs[name]; !wanted { // It may have come from the folder's default access list.
			_ = unix.Fremovexattr(int(f.Fd()), name)
		}
	}
	p.restore(f)
	is = permissionsOfOpen(f)
	return is.known && is.mode == p.mode && is.uid == p.uid && is.gid == p.gid && maps.Equal(is.attrs, p.attrs)
}

// restore sets the attributes and mode bits that f lacks. A write takes away
// capabilities, setuid and setgid.
func (p permissions) restore(f *os.File) {
	has, _ := attributes(f)
	// "user." comes before the access list, which may take away the right to set it.
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(p.attrs))) {
		if value, ok := has[name]; !ok || value != p.attrs[name] {
			_ = unix.Fsetxattr(int(f.Fd()), name, []byte(p.attrs[name]), 0)
		}
	}
	restoreMode(f, p.mode)
}
