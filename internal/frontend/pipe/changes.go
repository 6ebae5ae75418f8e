package pipe

import "errors"

// History is a Project that can reach the host's record of changes. Each method syncs first.
type History interface {
	Changes() ([]Change, error)
	// RevertAuthor returns once the current file has the edit.
	RevertAuthor(name string) ([]Kept, error)
	// TakeBack is that of a Site, for the edits that were asked for with no file open.
	TakeBack(redo bool, waiting func()) (found bool, err error)
}

// Change is one changed run of lines. Line counts from 1, in the text as it is. If the change
// only removes lines, it is the line that follows them.
type Change struct {
	Path    string   `json:"path"`
	Line    int      `json:"line"`
	Added   int      `json:"added"`
	Removed int      `json:"removed"`
	Authors []string `json:"authors"`
}

// Kept is lines that a take-back has left as they are. Line counts from 1.
type Kept struct {
	Path string `json:"path"`
	Line int    `json:"line"`
	Why  string `json:"why"`
}

// askHistory carries out changes or take-back. Neither needs a file.
func (r request) askHistory(project Project) (reply, error) {
	history, ok := project.(History)
	switch {
	case !ok:
		return reply{}, errors.New("this pipe cannot reach the record of changes")
	case r.Op == "changes":
		changes, err := history.Changes()
		return reply{Changes: append([]Change{}, changes...)}, err
	case r.Name == "":
		return reply{}, errors.New("take-back needs name")
	}
	kept, err := history.RevertAuthor(r.Name)
	return reply{Kept: kept}, err
}

// undoWithNoFile undoes or redoes a take-back that was asked for with no file open.
func (r request) undoWithNoFile(project Project, waiting func()) error {
	history, ok := project.(History)
	if !ok {
		return errNoFile
	}
	found, err := history.TakeBack(r.Op == "redo", waiting)
	if err == nil && !found {
		return errNoFile
	}
	return err
}
