package workspace

import (
	"slices"

	"tted/internal/session"
)

var _, _ session.HostPaths = (*Linked)(nil), (*Owned)(nil)

// HostPath returns the host's path for an open file. A host of one file knows it by its name.
func (l *Linked) HostPath(s session.Session) (path string, ok bool) {
	open := l.sessionOf(s)
	if open == nil {
		return "", false
	}
	status := open.Status()
	if l.link.Only() != nil {
		return status.File, !status.Unnamed
	}
	return status.Path, true
}

// OpenPath returns the editor's path for one of the host's.
func (l *Linked) OpenPath(hostPath string) (path string, ok bool) {
	if hostPath == "" || l.link.Only() != nil {
		return "", false
	}
	return l.show(hostPath), true
}

// HostPath returns an open file's path at the named host, which has no private file.
func (o *Owned) HostPath(s session.Session) (path string, ok bool) {
	if !slices.Contains(o.links, o.named) {
		return "", false
	}
	return o.named.HostPath(s)
}

// OpenPath returns the editor's path for one of the named host's.
func (o *Owned) OpenPath(hostPath string) (path string, ok bool) {
	if o.only == nil {
		return o.named.OpenPath(hostPath)
	}
	if name, named := o.named.HostPath(o.only.file); !named || name != hostPath {
		return "", false
	}
	return o.root.Show(o.only.abs), true
}

// PrivateHost returns the host of a private file.
func (o *Owned) PrivateHost(s session.Session) (session.FileHost, bool) {
	path, ok := o.private.HostPath(s)
	return session.FileHost{Caller: o.private, Path: path, Private: true}, ok
}
