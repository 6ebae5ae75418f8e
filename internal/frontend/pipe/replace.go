package pipe

import "errors"

// Replacer is a Project that can have the host replace text in every shared file.
type Replacer interface {
	// ReplaceAll syncs first, and returns once the current file has the edit. It counts the
	// matches that it replaced, and those that it left as someone had changed them meanwhile.
	ReplaceAll(find, text string) (count, skipped int, err error)
}

// replaceAll needs no file.
func (r request) replaceAll(project Project) (reply, error) {
	replacer, ok := project.(Replacer)
	switch {
	case !ok:
		return reply{}, errors.New("this pipe cannot replace across the project")
	case r.Find == "" || r.Text == nil:
		return reply{}, errors.New("replace-all needs find, which may not be empty, and text")
	}
	count, skipped, err := replacer.ReplaceAll(r.Find, *r.Text)
	return reply{Count: &count, Skipped: skipped}, err
}
