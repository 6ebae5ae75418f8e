package files

import (
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// whereToSave asks about a file that is gone from its path. The host's error has
// the paths, so the choices fit in one row however long those are.
func whereToSave(r session.SaveResult, save func(session.Save)) *ui.Question {
	follow, create := r.Save, r.Save
	follow.Follow, follow.Create = r.MovedTo, false
	create.Follow, create.Create = "", true

	q := &ui.Question{Text: r.Err.Error() + "."}
	createLabel := "write it again"
	if r.MovedTo != "" {
		q.Choices = append(q.Choices, ui.Choice{Key: 'm', Label: "save in the moved file", Do: func() { save(follow) }})
		createLabel = "write the old name again"
	}
	if r.TryCreate {
		q.Choices = append(q.Choices, ui.Choice{Key: 'w', Label: createLabel, Do: func() { save(create) }})
	}
	return q
}
