package vim

import (
	"context"
	"iter"
	"slices"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	core "tted/editor/internal/text/vim"
	"tted/editor/internal/text/vim/ex"
	"tted/editor/internal/text/vim/locate"
	"tted/editor/internal/ui"
)

// substituter carries out :s. It finds all the changes first, so that a search that is stopped changes nothing.
type substituter struct {
	owner    *modes
	planning doc.Job
	base     *doc.Snapshot // The planning job reads this text.
}

// substitution is one :s.
type substitution struct {
	*ex.Substitute
	pane    *pane.Pane
	result  ex.Result
	changes []buffer.Change
	err     error
	done    bool // It came to its end, and was not stopped.
	refused bool // The editor has said why the text cannot be changed.
	skipped int  // This many changes were left out.
	// These were the document's version and editsByOthers when it began.
	version, others int
}

// substituting is what the user's keys wait for.
const substituting = "substituting"

func editsByOthers(d *doc.Doc) int { return d.Version() - d.OwnEdits() }

// start begins a substitution. Later keys wait for its end.
func (s *substituter) start(p *pane.Pane, command *ex.Substitute) {
	u, d := s.owner.editor.UI, p.Doc()
	if command.Confirm {
		u.Complain(":s has no flag c here; :replace asks about each match")
		return
	}
	s.owner.matches.shown = true
	s.planning.Stop()
	s.settle()
	s.base = d.Snapshot()
	run, text := &substitution{Substitute: command, pane: p, version: d.Version(), others: editsByOthers(d)}, s.base.Text()
	size, limit := text.LineEnd(command.Last)-text.LineStart(command.First), searchLimit
	if size > quickSize || int64(size)*int64(command.Pattern.Steps()) > quickSteps {
		size, limit = maxSize, backgroundLimit
	}
	s.planning.Await(d, size, func(job doc.JobInput) doc.Finish {
		run.plan(limitTime(job.Ctx, limit), text, job.Reached)
		return func(*doc.Snapshot) { s.apply(run) }
	})
	over := func() bool { return !s.planning.Running() && !d.Editing() }
	u.TypeAhead().When(substituting, over, func() { run.report(u) })
}

const (
	// quickSize and quickSteps are the most characters and steps that are matched on the editor's goroutine.
	quickSize  = 1 << 18
	quickSteps = 1 << 22
	// maxSize is a size that makes a job run in the background.
	maxSize = 1 << 30
)

// plan finds the changes. It stops once they are more than one edit can hold, which Bulk then refuses.
func (run *substitution) plan(ctx context.Context, text *buffer.Buffer, reached func(buffer.Offset)) {
	const changeSize = 32
	room := doc.MaxEdit
	for change := range run.Changes(ctx, text, &run.result) {
		run.changes = append(run.changes, change)
		reached(change.From)
		room -= changeSize + len(change.Text)
		if room < 0 {
			break
		}
	}
	run.err = ctx.Err()
}

// isSmall reports whether the changes can all be made between two keys.
func (run *substitution) isSmall() bool {
	const maxChanges, maxBytes = 2000, 1 << 20
	size := 0
	for _, change := range run.changes {
		size += len(change.Text)
	}
	return len(run.changes) <= maxChanges && size <= maxBytes
}

// apply has the machine make the changes if they are few and the text is still as it was.
// Otherwise they are a long edit, which leaves out those whose text someone has changed.
func (s *substituter) apply(run *substitution) {
	m := s.owner
	if run.err != nil {
		run.done = true
		return
	}
	if run.isSmall() && run.pane.Doc().Version() == run.version && run.pane == m.editor.Navigator.Pane() {
		failures := m.editor.UI.Failures()
		m.command(func(ed core.Editor) { m.machine.Substitute(ed, run.Substitute, run.changes, run.result) })
		run.done, run.refused = true, m.editor.UI.Failures() != failures
		return
	}
	if len(run.changes) == 0 {
		run.done = true
		return
	}
	base, d := s.base, run.pane.Doc()
	s.base = nil
	old := base.Text()
	first := old.LineStart(old.LineOf(run.changes[0].From))
	d.Bulk().Start(doc.Plan{
		From:    base,
		Was:     base.Carry(edit.Select(old, first, first)),
		Changes: func(doc.JobInput) iter.Seq[buffer.Change] { return slices.Values(run.changes) },
		Done: func(made int, err error) {
			run.done, run.err, run.skipped = true, err, len(run.changes)-made
			// After someone else's edit, the line's number may mean another line, so the caret stays.
			if err == nil && editsByOthers(d) == run.others {
				m.editor.Navigator.AnnounceJump()
				run.pane.MoveTo(locate.FirstNonBlank(d.Text(), run.result.LastLine))
			}
		},
	})
}

// report tells the user the outcome.
func (run *substitution) report(u *ui.UI) {
	message, notFound := run.Report(run.result)
	switch {
	case !run.done:
		u.Decline("the substitution was stopped")
	case run.refused:
	case run.err != nil:
		editcmd.Report(u, run.err)
	case notFound != nil:
		u.Complain("%v", notFound)
	case run.skipped > 0:
		u.Say("%s, less %d whose text someone had changed", message, run.skipped)
	case message != "":
		u.Say("%s", message)
	}
}

// settle releases the text of a planning job that is over.
func (s *substituter) settle() {
	if s.base != nil && !s.planning.Running() {
		s.base.Release()
		s.base = nil
	}
}

// progress starts with the text of the wait, as the last row would otherwise show only that.
func (s *substituter) progress(d *doc.Doc) doc.Progress {
	step := d.Bulk().Progress()
	if s.planning.Running() {
		step = doc.PercentDone("searching", int(s.planning.Percent()))
	}
	if step.Text == "" || s.owner.editor.UI.TypeAhead().Awaited() != substituting {
		return doc.Progress{}
	}
	return doc.Progress{Text: substituting + ": " + step.Text, Percent: step.Percent}
}
