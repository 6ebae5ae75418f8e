package files

import (
	"maps"
	"slices"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// registerMerges makes an activity of each long merge that the host tells of.
func registerMerges(e *feature.Editor) {
	merging := map[*doc.Doc]bool{}
	e.Hooks.Notice.Add(func(n session.Notice) bool {
		topic, _, _ := strings.Cut(n.Topic, " ")
		if topic != session.TopicMerging && topic != session.TopicMerged {
			return false
		}
		for _, d := range e.Tabs.Docs() {
			if n.Topic == doc.Topic(d.Status(), topic) {
				merging[d] = topic == session.TopicMerging
			}
		}
		return true
	})
	e.Hooks.Activity.Add(func() session.Activity {
		// Someone who is offline would miss the end.
		maps.DeleteFunc(merging, func(d *doc.Doc, goesOn bool) bool {
			return !goesOn || d.Status().Offline != "" || !slices.Contains(e.Tabs.Docs(), d)
		})
		return session.Activity{Doing: ui.When(len(merging) > 0, "merging a change on disk")}
	})
}
