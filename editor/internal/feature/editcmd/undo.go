package editcmd

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/internal/text/timeline"
	"tted/keymap"
)

// Record makes an edit that the host has made for the user one step of their undo, in the file
// that it was asked from and in each that it touched. It tells of any changes that were left out.
// A nil receipt does nothing. AskedFrom is nil for an edit that was asked from no file.
func Record(e *feature.Editor, askedFrom *doc.Doc, receipt *edits.Receipt) {
	RecordAt(e, session.FileHost{}, askedFrom, receipt)
}

// RecordAt is Record for an edit by a file's own host, which may be that of the private files.
func RecordAt(e *feature.Editor, host session.FileHost, askedFrom *doc.Doc, receipt *edits.Receipt) {
	if receipt == nil {
		return
	}
	var order *timeline.Timeline
	if askedFrom != nil {
		order = askedFrom.History().Timeline()
	}
	paths := receipt.Paths()
	for i, path := range paths {
		paths[i] = stepPath(host, path)
	}
	e.HostEdits.Add(receipt.ID, paths, order, openFiles(e)).Private = host.Private
	for _, hook := range e.Hooks.HostEdited {
		hook()
	}
	if warning := receipt.Warning(); warning != "" {
		e.UI.Alert(skippedTopic(receipt.ID), warning)
	}
}

// skippedTopic is that of the alert about the changes that an edit left out.
func skippedTopic(id uint64) string { return fmt.Sprint("skipped changes of ", id) }

func openFiles(e *feature.Editor) timeline.OpenFiles {
	return func(yield func(string, *timeline.Timeline) bool) {
		for _, d := range e.Tabs.Docs() {
			if !yield(hostPath(e, d), d.History().Timeline()) {
				return
			}
		}
	}
}

// stepPath keeps the paths of the two hosts apart. No path has the character that it adds.
func stepPath(host session.FileHost, path string) string { return ui.When(host.Private, "\x00") + path }

// hostPath returns the path by which steps know a file. It is empty for one that no host has.
func hostPath(e *feature.Editor, d *doc.Doc) string {
	if host, ok := session.HostOf(e.Workspace, d.Session()); ok {
		return stepPath(host, host.Path)
	}
	return ""
}

func (t *textCommands) registerUndo(e *feature.Editor) {
	e.Actions.Add(keymap.Undo, func(p *pane.Pane) { t.takeBack(e, p, false) }, action.AfterEdit)
	e.Actions.Add(keymap.Redo, func(p *pane.Pane) { t.takeBack(e, p, true) }, action.AfterEdit)
	e.Hooks.Status.Add(func(d *doc.Doc, was *session.Status) {
		if opening := was.File == "" && was.Path == ""; opening {
			e.HostEdits.Opened(hostPath(e, d), d.History().Timeline())
		}
	})
}

func undoName(redo bool) string {
	if redo {
		return "redo"
	}
	return "undo"
}

// takeBack undoes, or redoes, the latest step in a pane's file.
func (t *textCommands) takeBack(e *feature.Editor, p *pane.Pane, redo bool) {
	history := p.Doc().History()
	switch step, _ := history.Timeline().Next(redo); {
	case step != nil:
		t.askHost(e, p, step, redo)
	case redo:
		history.Redo(t.undone(p, "redo"))
	default:
		history.Undo(t.undone(p, "undo"))
	}
}

// askHost has the host take back an edit that it made. The next undo waits until this file has the result.
func (t *textCommands) askHost(e *feature.Editor, p *pane.Pane, step *timeline.Step, redo bool) {
	d, name := p.Doc(), undoName(redo)
	finish := d.History().AwaitHost(name)
	host, _ := session.HostOf(e.Workspace, d.Session())
	if !step.Private || !host.Private {
		host.Caller = e.Workspace
	}
	var answer *edits.UndoAnswer
	request := edits.Undo.Request(edits.UndoRequest{ID: step.ID, Redo: redo}, func(a edits.UndoAnswer) { answer = &a }, func(err error) {
		if answer == nil {
			finish(0)
			t.ui.Complain("%v", cmp.Or(err, errors.New("the host gave no answer")))
			return
		}
		e.HostEdits.Answered(step, redo, answer.Refused != "", openFiles(e))
		if answer.Refused == "" {
			t.ui.DropAlerts(skippedTopic(step.ID))
		}
		finish(seqIn(answer.Receipt, ui.When(step.Private == host.Private, host.Path)))
		t.reportAnswer(*answer, name)
	})
	request.Doing, request.AfterEdits = name+" that edit", true
	host.Call(request)
}

// seqIn returns the entry with which a file has an edit, or 0.
func seqIn(r edits.Receipt, path string) uint64 {
	if i := slices.IndexFunc(r.Touched, func(t edits.Touched) bool { return t.Path == path }); i >= 0 {
		return r.Touched[i].Seq
	}
	return 0
}

func (t *textCommands) reportAnswer(a edits.UndoAnswer, name string) {
	switch r := a.Receipt; {
	case a.Refused != "":
		t.ui.Complain("cannot %s: %s", name, safe.Line(a.Refused, 500))
	case r.Skipped > 0 && r.Changes == 0:
		t.ui.Complain("cannot %s that edit: all of its text has changed since", name)
	case r.Skipped > 0:
		t.ui.Complain("%sne, but for %s whose text has changed since; check the result", name, ui.Count(r.Skipped, "change", "changes"))
	case r.Files > 1:
		t.ui.Say("%sne in %d files", name, r.Files)
	}
}

// undone returns what follows an undo or a redo, which may take a while.
func (t *textCommands) undone(p *pane.Pane, name string) func(doc.Undone) {
	presses := t.ui.Presses()
	return func(u doc.Undone) {
		switch {
		case u.Err != nil:
			Report(t.ui, u.Err)
			return
		case u.Nothing:
			t.ui.Decline("nothing of yours to %s", name)
			return
		case presses != t.ui.Presses(): // The user has pressed another key meanwhile.
			return
		case u.Lost:
			t.ui.Complain("cannot %s that edit: someone else, or a change on disk, has taken it away", name)
		case u.Partly:
			t.ui.Complain("some of that edit had been changed by someone else or on disk; check the result")
		}
		if len(p.Selections()) == 1 {
			p.Show(u.Was)
		} else {
			p.Attach() // Several carets stay where they are.
		}
	}
}
