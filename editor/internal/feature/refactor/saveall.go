package refactor

import (
	"errors"
	"slices"

	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/language"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/internal/text/timeline"
)

// maxReformatted is how many files one save may change. Each is a step of undo, and too many
// would make the host forget the edit that has left them unsaved.
const maxReformatted = timeline.MaxSteps / 2

var errTooMany = errors.New("there are too many to format at once")

// allFormatter formats the unsaved files, one at a time, between the user's key and saving them all.
type allFormatter struct {
	*refactorer
	round *formatRound // It is nil unless a save is waiting.
}

// formatRound is the formatting for one save of all files.
type formatRound struct {
	saves   []func(unformatted error) // There is one for each press of the key.
	listed  bool
	paths   []string // These files have yet to be asked for.
	format  *language.Pending
	changed int
	failure error
}

func registerFormatOnSaveAll(r *refactorer) {
	f := &allFormatter{refactorer: r}
	r.BeforeSaveAll = f.beforeSave
	r.Hooks.Settle.Add(f.advance)
}

func (f *allFormatter) beforeSave(save func(unformatted error)) {
	switch {
	case f.round != nil:
		f.round.saves = append(f.round.saves, save)
	case f.client.State().Permission != api.Trusted || f.Workspace.Status().Role < session.Writer:
		save(nil)
	default:
		round := &formatRound{saves: []func(error){save}}
		f.round = round
		f.UI.Loop().After(formatPatience, func() {
			if f.round == round {
				f.finish(errSlow)
			}
		})
		f.advance()
	}
}

// advance asks for the next file. First it lets a rename or the like finish, so that the save has its edits too.
func (f *allFormatter) advance() {
	for f.round != nil && !f.round.format.Active() && !f.pending.Active() {
		round := f.round
		if !round.listed {
			round.paths, round.listed = f.unsaved(), true
		}
		switch {
		case len(round.paths) == 0 && round.failure == nil && f.Workspace.Project().MoreUnsaved > 0:
			f.finish(errTooMany)
		case len(round.paths) == 0:
			f.finish(round.failure)
		case round.changed == maxReformatted:
			f.finish(errTooMany)
		default:
			path := round.paths[0]
			round.paths = round.paths[1:]
			f.ask(round, path)
		}
	}
}

// unsaved returns the host's paths of the files to format, with the user's open ones first.
func (f *allFormatter) unsaved() (paths []string) {
	others := slices.Clone(f.Workspace.Project().Unsaved)
	for _, d := range f.Tabs.Docs() {
		path, atHost := f.client.Path(d)
		others = slices.DeleteFunc(others, func(other string) bool { return other == path })
		if status := d.Status(); atHost && status.Modified && !status.Holding {
			paths = append(paths, path)
		}
	}
	return append(paths, others...)
}

func (f *allFormatter) ask(round *formatRound, path string) {
	round.format = f.client.Send(nil, api.Request{Kind: api.Format, Path: path, OnSave: true}, func(answer api.Answer, err error) {
		editcmd.Record(f.Editor, nil, answer.Receipt)
		if answer.Receipt != nil {
			round.changed++
		}
		if d := f.client.Doc(path); err != nil && (d == nil || f.client.Running(d) != nil) {
			round.failure = err
		}
	})
}

func (f *allFormatter) finish(unformatted error) {
	round := f.round
	f.round = nil
	round.format.Cancel()
	for _, save := range round.saves {
		save(unformatted)
	}
}
