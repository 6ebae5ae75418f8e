package workspace

import "tted/internal/session"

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

// HostPath returns an open file's path at the host that Call reaches. An owner who serves
// nothing and has no folder calls the host of the private files, which sees the named ones too.
func (o *Owned) HostPath(s session.Session) (path string, ok bool) {
	if o.console == o.named || o.named.sessionOf(s) == nil {
		return o.console.HostPath(s)
	}
	if o.only != nil {
		return o.root.Show(o.only.abs), o.only.abs != ""
	}
	path, ok = o.named.HostPath(s)
	return o.named.show(path), ok
}

// OpenPath returns the editor's path for one of the host that Call reaches.
func (o *Owned) OpenPath(hostPath string) (path string, ok bool) {
	if o.console != o.named || o.only == nil {
		return o.console.OpenPath(hostPath)
	}
	if name, named := o.named.HostPath(o.only.file); !named || name != hostPath {
		return "", false
	}
	return o.root.Show(o.only.abs), true
}
