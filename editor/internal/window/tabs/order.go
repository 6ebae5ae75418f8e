package tabs

import (
	"slices"

	"tted/editor/internal/doc"
)

// Reorder puts some open files first, in the given order. It skips any that are not open.
func (l *List) Reorder(first []*doc.Doc) {
	var docs []*doc.Doc
	for _, d := range slices.Concat(first, l.docs) {
		if slices.Contains(l.docs, d) && !slices.Contains(docs, d) {
			docs = append(docs, d)
		}
	}
	l.docs = docs
}
