package tabs

import (
	"fmt"

	"tted/editor/internal/doc"
	"tted/internal/session"
)

// openExternal reads an external text, gives it a tab, and tells whoever waits for it.
func (l *List) openExternal(name string) {
	l.ReadExternal(name, func(text string, err error) {
		opened := session.Opened{Path: doc.ExternalPath(name), Err: err}
		if err == nil {
			opened.Session = doc.NewExternal(l.workspace, name, text)
		}
		l.Take(opened)
	})
}

// quotaKey returns the name under which a file counts against a guest's quota. Guests share
// the text of a project's file, but each has a copy of an external one.
func (l *List) quotaKey(path string) string {
	if _, external := doc.ExternalName(path); external {
		return fmt.Sprintf("%s %p", path, l)
	}
	return path
}
