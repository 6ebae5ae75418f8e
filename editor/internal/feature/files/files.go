// Package files owns the actions that reach the disk: saving, copies, clashes,
// encodings, and what must be settled before quitting.
package files

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/loop"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/disk/textfile"
	"tted/internal/session"
	"tted/keymap"
)

// The topics of alerts. A session uses the same.
const (
	topicSave     = "save"
	topicCopy     = "copy"
	topicClash    = "clash"
	topicEncoding = "encoding"
)

// Saver saves documents, and asks about what stands in the way.
type Saver struct {
	ui       *ui.UI
	inFolder func() bool // In a shared folder, a file moves by Rename and not by Save As.
	remote   bool        // The user is a guest over SSH.
	waiting  map[*doc.Doc]*pendingSave
	// othersUnsaved counts the unsaved files besides one.
	othersUnsaved func(*doc.Doc) int
	exitNote      string // This message is printed after the editor quits.
}

// pendingSave is a save that the user is waiting for.
type pendingSave struct {
	presses int    // This was the UI's count of key presses when the save was requested.
	then    func() // This is called if the save works. It may be nil.
}

// Register adds the actions on files.
func Register(e *feature.Editor) {
	inFolder := func() bool { return e.Workspace.Project().Name != "" }
	s := &Saver{ui: e.UI, inFolder: inFolder, remote: e.Remote, waiting: map[*doc.Doc]*pendingSave{}}
	exit := &Exit{saver: s, ui: e.UI, workspace: e.Workspace, tabs: e.Tabs, navigator: e.Navigator}
	s.othersUnsaved = exit.othersUnsaved
	save := func(p *pane.Pane) { s.saveAfter(e.BeforeSave, p) }
	saveAll := func(p *pane.Pane) {
		if e.Workspace.Project().Single && !p.Doc().External() {
			save(p)
			return
		}
		exit.saveAllAfter(e.BeforeSaveAll)
	}
	insertFile := func(p *pane.Pane) { s.insertFile(func(text string) { e.Paste(p, text) }) }
	closeFile := func(p *pane.Pane) {
		if e.Workspace.Project().Single && !p.Doc().External() {
			exit.Quit(e.Quit)
			return
		}
		for _, hook := range e.Hooks.Closing {
			hook(p.Doc())
		}
		exit.Close(p.Doc(), nil)
	}

	e.Actions.Add(keymap.Save, save, action.NeedsFile, action.AfterEdit, action.OverDialog, action.KeepsPanel)
	e.Actions.Add(keymap.SaveAs, func(p *pane.Pane) { s.saveElsewhere(p.Doc(), nil) }, action.NeedsFile, action.AfterEdit, action.Local)
	e.Actions.Add(keymap.SaveAll, saveAll, action.AfterEdit, action.KeepsPanel)
	e.Actions.Add(keymap.InsertFile, insertFile, action.NeedsFile, action.Local)
	e.Actions.Add(keymap.Reopen, func(p *pane.Pane) { reopen(e.UI, p.Doc()) }, action.NeedsFile)
	e.Actions.Add(keymap.Clash, func(p *pane.Pane) {
		if len(p.Doc().Status().Clashes) == 0 && e.ShowConflict != nil {
			e.ShowConflict(p, func() { nextClash(e.UI, p) })
		} else {
			nextClash(e.UI, p)
		}
	})
	e.Actions.Add(keymap.CloseFile, closeFile, action.NeedsFile, action.AfterEdit)
	e.Actions.Add(keymap.Quit, func(*pane.Pane) { exit.Quit(e.Quit) }, action.AfterEdit, action.OverDialog, action.KeepsPanel)
	e.Actions.Add(keymap.Suspend, func(p *pane.Pane) { exit.Suspend(p.Doc()) }, action.Local)

	e.Hooks.Status.Add(func(d *doc.Doc, was *session.Status) { updateAlerts(e.UI, was, d.Status()) })
	e.Hooks.Saved.Add(exit.Saved)
	e.Hooks.Saved.Add(s.Saved)
	e.Hooks.Poll.Add(func(events session.Events) {
		for _, err := range events.SavedAll {
			exit.SavedAll(err)
		}
	})
	e.Hooks.Progress.Add(s.Progress)
	e.Hooks.Stop.Add(s.Stop)
	e.Hooks.Activity.Add(exit.activity)
	registerMerges(e)
	e.Hooks.Notes.Add(func(theme *ui.Theme, d *doc.Doc) []ui.Segment {
		return []ui.Segment{{Rank: ui.RankAlways, Piece: ui.Piece{Text: clashState(d), Pen: theme.Warn}}}
	})
}

// saveAfter saves once prepare, which may be nil, has had its turn. The save counts as under
// way from now, so a quit waits for it.
func (s *Saver) saveAfter(prepare func(*pane.Pane, func()), p *pane.Pane) {
	d := p.Doc()
	if prepare == nil || d.Status().Offline != "" || d.Status().Unnamed {
		s.save(d, session.Save{}, nil)
		return
	}
	s.waiting[d] = &pendingSave{presses: s.ui.Presses()}
	prepare(p, func() { d.Session().Save(session.Save{}) })
}

func (s *Saver) save(d *doc.Doc, how session.Save, then func()) {
	if d.External() {
		s.ui.Complain("%v", doc.ErrExternal)
		return
	}
	if d.Status().Offline != "" {
		offerCopy := ui.When(!s.remote, "; "+s.ui.Hint(keymap.SaveAs)+" keeps a copy here")
		s.ui.Complain("the host is out of reach, so it cannot save%s", offerCopy)
		return
	}
	if d.Status().Unnamed && how.Path == "" {
		s.saveElsewhere(d, then)
		return
	}
	s.waiting[d] = &pendingSave{s.ui.Presses(), then}
	d.Session().Save(how)
}

// Saved takes the result of a save.
func (s *Saver) Saved(d *doc.Doc, r session.SaveResult) {
	asked := cmp.Or(s.waiting[d], &pendingSave{})
	delete(s.waiting, d)
	// A question that pops up under someone who is typing would take a letter for its answer.
	waited := asked.presses == s.ui.Presses() && s.ui.Dialog() == nil
	again, topic := r.Save, doc.Topic(d.Status(), topicSave)
	retry := func(text, label string) {
		s.ui.Confirm(fmt.Sprintf("%v. %s", r.Err, text), label, func() { s.save(d, again, asked.then) })
	}
	gone := r.Err != nil && (r.TryCreate || r.MovedTo != "")
	s.ui.DropAlerts(topic)
	switch status := d.Status(); {
	case !waited && (gone || r.TryOver || r.TryUTF8 || r.TryForce):
		s.ui.Alert(topic, fmt.Sprintf("%v; save again to choose what to do", r.Err))
	case gone:
		s.ui.Show(whereToSave(r, func(how session.Save) { s.save(d, how, asked.then) }))
	case r.TryOver:
		again.OverClashes = true
		retry("Save the live text over it?", "yes")
	case r.TryUTF8:
		again.UTF8 = true
		retry("Save as UTF-8?", "yes")
	case r.TryForce:
		again.Force = true
		retry("Overwrite it?", "overwrite")
	case r.Err != nil:
		s.ui.Alert(topic, r.Err.Error())
	default:
		message := "saved " + cmp.Or(r.Save.Path, d.Name())
		if status.Holding && status.Unsent > 0 {
			message += ", without the edits that you are holding"
		}
		s.finish(message, r.MadeFolder, waited, asked.then)
		if n := s.othersUnsaved(d); n > 0 && asked.then == nil {
			others := ui.Count(n, "other file is", "other files are")
			s.ui.Say("%s; %s unsaved, %s saves all", s.ui.Message().Text, others, s.ui.Hint(keymap.SaveAll))
		}
	}
}

// finish tells of a save that has worked, or goes on to what waited for it.
func (s *Saver) finish(message string, madeFolder, waited bool, then func()) {
	if madeFolder {
		message += ", and created its folder"
	}
	if then == nil || !waited {
		s.ui.Say("%s", message)
		return
	}
	if madeFolder {
		s.exitNote = message
	}
	then()
}

// Progress says how far a long save is, or is empty.
func (s *Saver) Progress(d *doc.Doc) doc.Progress {
	if s.waiting[d] == nil || d.Status().Saving == 0 {
		return doc.Progress{}
	}
	return doc.PercentDone("saving", d.Status().Saving)
}

// Stop cancels a long save.
func (s *Saver) Stop(d *doc.Doc) {
	if s.Progress(d).Text != "" {
		d.Session().Order(session.Order{Verb: session.CancelSave})
	}
}

func (s *Saver) saveElsewhere(d *doc.Doc, then func()) {
	if d.External() {
		s.ui.Complain("%v", doc.ErrExternal)
		return
	}
	name := ui.When(!d.Status().Unnamed, filepath.Base(d.Status().File))
	if d.Status().Role == session.Owner && !s.inFolder() {
		s.askPath("Save as", name, func(path string) { s.save(d, session.Save{Path: path}, then) })
	} else {
		s.askPath("Save a copy as", name, func(path string) { s.saveCopy(d, path, false, then) })
	}
}

func (s *Saver) saveCopy(d *doc.Doc, path string, overwrite bool, then func()) {
	write, presses := d.Session().Copy(), s.ui.Presses()
	s.ui.Say("saving %s", path)
	s.ui.Go("saving a copy", func() loop.Done {
		madeFolder := textfile.LacksFolder(path)
		err := write(path, overwrite)
		return func() {
			s.ui.DropAlerts(topicCopy)
			switch waited := presses == s.ui.Presses(); {
			case errors.Is(err, fs.ErrExist) && waited:
				s.ui.Confirm(path+" exists. Overwrite it?", "overwrite", func() { s.saveCopy(d, path, true, then) })
			case err != nil:
				s.ui.Alert(topicCopy, fmt.Sprintf("cannot save %s: %v", path, err))
			default:
				s.finish("saved a copy as "+path, madeFolder, waited, then)
			}
		}
	})
}
