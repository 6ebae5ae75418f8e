package review

import (
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/internal/session"
)

// hostPath returns the host's path for a document, and reports false if the host does not have it.
func hostPath(e *feature.Editor, d *doc.Doc) (string, bool) {
	if d.Blank() || d.External() {
		return "", false
	}
	return session.HostPath(e.Workspace, d.Session())
}

// goTo goes to a line of one of the host's files, counted from 0. If text is not empty, it is
// the line's, and finds the line if that has moved.
func goTo(e *feature.Editor, path string, line int, text string) {
	hit := session.Hit{Line: line + 1, Column: 1, Text: text}
	for _, d := range e.Tabs.Docs() {
		if known, ok := hostPath(e, d); ok && known == path && d.Status().Path == "" {
			e.Navigator.Show(d).GoTo(hit.Line, hit.Column) // A lone file has no path to visit it by.
			return
		}
	}
	hit.Path, _ = session.OpenPath(e.Workspace, path)
	e.Navigator.GoToHit(hit)
}
