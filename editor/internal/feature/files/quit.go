package files

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// Leave asks what must be asked before the user leaves a document, and then
// calls leave, unless they cancel.
func (s *Saver) Leave(d *doc.Doc, leave func(feature.Outcome)) {
	status := d.Status()
	switch {
	case s.afterSave(d, func() { s.Leave(d, leave) }):
	case status.Holding && status.Unsent > 0 && !status.Ended:
		first := ui.Choice{Key: 'k', Label: "keep for next time", Do: func() { s.leaveText(d, feature.Outcome{}, leave) }}
		if s.remote { // Such a guest cannot come back for them, so they go to a rescue file.
			first.Label = "leave with the host"
		}
		if status.Role >= session.Writer {
			first = ui.Choice{Key: 'p', Label: "publish", Do: func() {
				d.Session().Hold(false)
				s.leaveText(d, feature.Outcome{}, leave)
			}}
		}
		s.ui.Show(&ui.Question{Text: "You are holding " + ui.Count(status.Unsent, "edit", "edits") + ".", Choices: []ui.Choice{
			first, {Key: 'd', Label: "discard", Do: func() { s.leaveText(d, feature.Outcome{DropEdits: true}, leave) }},
		}})
	default:
		s.leaveText(d, feature.Outcome{}, leave)
	}
}

// afterSave makes then wait for a save that is under way, as when Ctrl+Q
// comes straight after Ctrl+S. It reports whether there is one.
func (s *Saver) afterSave(d *doc.Doc, then func()) bool {
	pending := s.waiting[d]
	if pending == nil || pending.then != nil || d.Status().Offline != "" {
		return false
	}
	*pending = pendingSave{s.ui.Presses(), then}
	return true
}

func discardChoice(d *doc.Doc, leave func(feature.Outcome)) ui.Choice {
	label := "discard" + ui.When(len(d.Others()) > 0, " everyone's")
	return ui.Choice{Key: 'n', Label: label, Do: func() { leave(feature.Outcome{DropEdits: true, DropFile: true}) }}
}

// leaveText is Leave once held edits are settled.
func (s *Saver) leaveText(d *doc.Doc, outcome feature.Outcome, leave func(feature.Outcome)) {
	status := d.Status()
	asChosen := func() {
		outcome.Note = s.exitNote
		leave(outcome)
	}
	switch {
	case status.Role == session.Owner && status.Modified:
		s.ui.Show(&ui.Question{Text: "Save changes to " + d.Name() + "?", Choices: []ui.Choice{
			{Key: 'y', Label: "save", Do: func() { s.save(d, session.Save{}, asChosen) }},
			discardChoice(d, leave),
		}})
	case status.Offline != "" && status.Modified && !s.remote:
		choices := []ui.Choice{
			{Key: 's', Label: "save a copy", Do: func() { s.saveElsewhere(d, asChosen) }},
			{Key: 'd', Label: "discard", Do: func() { leave(feature.Outcome{DropEdits: true}) }},
		}
		if (status.Unsent > 0 || status.Unstored) && !outcome.DropEdits {
			choices = append(choices, ui.Choice{Key: 'k', Label: "keep for next time", Do: asChosen})
		}
		s.ui.Show(&ui.Question{Text: "You are offline, and this text is not saved.", Choices: choices})
	default:
		asChosen()
	}
}

// Suspend stops the program until the shell resumes it. A host saves everything first, since
// a command in that shell would miss the edits of guests, which the host may not have seen.
func (e *Exit) Suspend(d *doc.Doc) {
	s := e.saver
	suspend := func() { s.ui.Loop().Command(tea.Suspend) }
	savesFirst := func() bool { return e.workspace.Project().Serving && len(e.unsaved()) > 0 && !d.Status().Unnamed }
	stop := func() {
		if savesFirst() {
			e.saveAll(suspend)
		} else {
			suspend()
		}
	}
	switch {
	case s.remote:
		s.ui.Complain("a guest over SSH cannot suspend; ssh's own ~ Ctrl+Z does")
	case d.Status().Role == session.Owner && len(d.Others()) > 0:
		question := "Your guests will be offline until you are back. Suspend?"
		if savesFirst() {
			question = "Guests go offline. Save everyone's work, and suspend?"
		}
		s.ui.Confirm(question, "yes", stop)
	default:
		stop()
	}
}
