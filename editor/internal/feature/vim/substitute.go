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
	"tted/editor/internal/text/vim/ex"
	"tted/editor/internal/text/vim/locate"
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
	others  int  // This was editsByOthers when it began.
}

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
	run, text := &substitution{Substitute: command, pane: p, others: editsByOthers(d)}, s.base.Text()
	size, limit := text.LineEnd(command.Last)-text.LineStart(command.First), searchLimit
	if size*buffer.Offset(command.Pattern.Steps()) > quickSteps {
		size, limit = maxSize, backgroundLimit
	}
	s.planning.Await(d, size, func(job doc.JobInput) doc.Finish {
		run.plan(limitTime(job.Ctx, limit), text, job.Reached)
		return func(*doc.Snapshot) { s.apply(run) }
	})
	over := func() bool { return !s.planning.Running() && !d.Editing() }
	u.TypeAhead().When("substituting", over, func() { s.finish(run) })
}

const (
	// quickSteps is the most steps of matching that are taken on the editor's goroutine.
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

func (s *substituter) apply(run *substitution) {
	if run.err != nil || len(run.changes) == 0 {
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
		Done:    func(_ int, err error) { run.done, run.err = true, err },
	})
}

// finish places the caret, and tells the user the outcome.
func (s *substituter) finish(run *substitution) {
	e, p := s.owner.editor, run.pane
	if !run.done {
		e.UI.Decline("the substitution was stopped")
		return
	}
	if run.err != nil {
		editcmd.Report(e.UI, run.err)
		return
	}
	message, err := run.Report(run.result)
	if err != nil {
		e.UI.Complain("%v", err)
		return
	}
	// After someone else's edit, the line's number may mean another line, so the caret stays.
	if run.result.Matches > 0 && !run.CountOnly && editsByOthers(p.Doc()) == run.others {
		e.Navigator.AnnounceJump()
		p.MoveTo(locate.FirstNonBlank(p.Text(), run.result.LastLine))
	}
	if message != "" {
		e.UI.Say("%s", message)
	}
}

// settle releases the text of a planning job that is over.
func (s *substituter) settle() {
	if s.base != nil && !s.planning.Running() {
		s.base.Release()
		s.base = nil
	}
}

func (s *substituter) progress(*doc.Doc) doc.Progress {
	if !s.planning.Running() {
		return doc.Progress{}
	}
	return doc.PercentDone("searching", int(s.planning.Percent()))
}
