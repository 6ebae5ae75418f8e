package session

import "tted/internal/service/call"

// HostPaths is a Workspace whose paths may differ from those of the host that its Call
// reaches. Features use the functions HostPath and OpenPath, which take any Workspace.
type HostPaths interface {
	HostPath(Session) (path string, ok bool)
	OpenPath(hostPath string) (path string, ok bool)
}

// HostPath returns the path by which the host of w's Call knows an open file. It reports
// false if that host does not have the file. The path changes when the file is renamed.
func HostPath(w Workspace, s Session) (path string, ok bool) {
	if paths, differ := w.(HostPaths); differ {
		return paths.HostPath(s)
	}
	path = s.Status().Path
	return path, path != ""
}

// OpenPath turns a path of that host's into one that w's Open takes. It reports false if
// the file cannot be opened by a path, as at a host of one file. To find a file that is
// open already, compare its HostPath, since the Status of a lone file has no Path.
func OpenPath(w Workspace, hostPath string) (path string, ok bool) {
	if paths, differ := w.(HostPaths); differ {
		return paths.OpenPath(hostPath)
	}
	return hostPath, hostPath != ""
}

// FileHost is the host that has an open file.
type FileHost struct {
	call.Caller
	Path string // This is the file's path there.
	// Private reports that this is the host of the owner's private files, which the Workspace's Call does not reach.
	Private bool
}

// PrivateFiles is a Workspace that has a second host, for the files that are not shared.
type PrivateFiles interface {
	// PrivateHost reports false for a file that is not one of those.
	PrivateHost(Session) (FileHost, bool)
}

// HostOf returns the host of an open file, shared or private. It reports false if the text has no name there.
func HostOf(w Workspace, s Session) (FileHost, bool) {
	if path, ok := HostPath(w, s); ok {
		return FileHost{Caller: w, Path: path}, true
	}
	if private, ok := w.(PrivateFiles); ok {
		return private.PrivateHost(s)
	}
	return FileHost{}, false
}
