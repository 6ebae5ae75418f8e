package pipe

import "errors"

// Remover is a Project that can delete files.
type Remover interface {
	// Remove syncs, and has the host delete a file and keep a copy. It is one step of undo.
	Remove(path string) error
}

// remove carries out the request of that name, which needs no file to be open.
func (r request) remove(project Project) error {
	remover, ok := project.(Remover)
	switch {
	case !ok:
		return errors.New("this pipe cannot delete files")
	case r.Path == "":
		return errors.New("remove needs path")
	}
	return remover.Remove(r.Path)
}
