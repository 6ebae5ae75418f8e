package editor

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	tea "charm.land/bubbletea/v2"

	"tted/keymap"
)

// saving is the save that the user is waiting for.
type saving struct {
	pending bool
	presses int    // the key count when it was asked for
	version int    // and the text's
	then    func() // if it works
}

func (m *model) save() { m.startSave(Save{}, nil) }

func (m *model) startSave(s Save, then func()) {
	if m.status.Offline != "" {
		m.complain("the host is out of reach, so it cannot save; %s keeps a copy here", m.hint(keymap.SaveAs))
		return
	}
	m.saving = saving{true, m.keyboard.presses, m.version, then}
	m.session.Save(s)
}

func (m *model) onSaved(r SaveResult) {
	s := m.saving
	m.saving = saving{}
	// A question that pops up under someone who is typing would take a letter for its answer.
	waited := s.presses == m.keyboard.presses && m.overlay == nil
	retry := func(text, label string, again Save) {
		if !waited {
			m.news.alertOn(topicSave, fmt.Sprintf("%v; save again to choose what to do", r.Err))
			return
		}
		m.overlay = &question{text: fmt.Sprintf("%v. %s", r.Err, text), choices: []choice{
			{'y', label, func() { m.startSave(again, s.then) }}, {'n', "no", func() {}},
		}}
	}
	m.news.outdate(topicSave)
	again := r.Save
	switch {
	case r.TryOver:
		again.OverClashes = true
		retry("Save the live text over it?", "yes", again)
	case r.TryUTF8:
		again.UTF8 = true
		retry("Save as UTF-8?", "yes", again)
	case r.TryForce:
		again.Force = true
		retry("Overwrite it?", "overwrite", again)
	case r.Err != nil:
		m.news.alertOn(topicSave, r.Err.Error())
	case s.then != nil && waited:
		m.status.Modified = m.version != s.version || m.status.Unsent > 0 // the host's word on it may come after the result
		s.then()
	case m.status.Holding && m.status.Unsent > 0:
		m.say("saved %s, without the edits that you are holding", m.status.File)
	default:
		m.say("saved %s", cmp.Or(r.Save.Path, m.status.File))
	}
}

func (m *model) saveAs() { m.saveElsewhere(nil) }

func (m *model) saveElsewhere(then func()) {
	name := filepath.Base(m.status.File)
	if m.status.Role == Owner {
		m.askPath("Save as", name, func(path string) { m.startSave(Save{Path: path}, then) })
	} else {
		m.askPath("Save a copy as", name, func(path string) { m.saveCopy(path, false, then) })
	}
}

func (m *model) saveCopy(path string, overwrite bool, then func()) {
	write, presses := m.session.Copy(), m.keyboard.presses
	m.say("saving %s", path)
	m.onDisk(func() doneMsg {
		err := write(path, overwrite)
		return func() {
			m.news.outdate(topicCopy)
			switch waited := presses == m.keyboard.presses; {
			case errors.Is(err, fs.ErrExist) && waited:
				m.overlay = &question{text: path + " exists. Overwrite it?", choices: []choice{
					{'y', "overwrite", func() { m.saveCopy(path, true, then) }}, {'n', "no", func() {}},
				}}
			case err != nil:
				m.news.alertOn(topicCopy, fmt.Sprintf("cannot save %s: %v", path, err))
			case then != nil && waited:
				then()
			default:
				m.say("saved a copy as %s", path)
			}
		}
	})
}

func (m *model) leave(outcome Outcome) {
	m.outcome, m.quitting = outcome, true
	m.cmds = append(m.cmds, tea.Quit)
}

func (m *model) quit() {
	s := &m.status
	switch {
	case m.saving.pending && m.saving.then == nil && s.Offline == "":
		m.saving.presses, m.saving.then = m.keyboard.presses, m.quit // Ctrl+Q hard on the heels of Ctrl+S
	case s.Holding && s.Unsent > 0 && !s.Ended:
		first := choice{'p', "publish", func() { m.session.Hold(false); m.quitWith(Outcome{}) }}
		if s.Role < Writer {
			first = choice{'k', "keep for next time", func() { m.quitWith(Outcome{}) }}
		}
		m.overlay = &question{text: "You are holding " + count(s.Unsent, "edit", "edits") + ".", choices: []choice{
			first, {'d', "discard", func() { m.quitWith(Outcome{DropEdits: true}) }},
		}}
	default:
		m.quitWith(Outcome{})
	}
}

func (m *model) quitWith(outcome Outcome) {
	s := &m.status
	leave := func() { m.leave(outcome) }
	switch {
	case s.Role == Owner && s.Modified:
		discard := "discard"
		if len(m.others()) > 0 {
			discard = "discard everyone's"
		}
		m.overlay = &question{text: "Save changes to " + s.File + "?", choices: []choice{
			{'y', "save", func() { m.startSave(Save{}, leave) }},
			{'n', discard, func() { m.leave(Outcome{DropEdits: true, DropFile: true}) }},
		}}
	case s.Offline != "" && s.Modified && !m.remote:
		q := &question{text: "You are offline, and this text is not saved.", choices: []choice{
			{'s', "save a copy", func() { m.saveElsewhere(leave) }},
			{'d', "discard", func() { m.leave(Outcome{DropEdits: true}) }},
		}}
		if m.overlay = q; s.Unsent > 0 && !outcome.DropEdits {
			q.choices = append(q.choices, choice{'k', "keep for next time", leave})
		}
	default:
		leave()
	}
}

func (m *model) suspend() {
	stop := func() { m.cmds = append(m.cmds, tea.Suspend) }
	switch {
	case m.remote:
		m.complain("a guest over SSH cannot suspend; ssh's own ~ Ctrl+Z does")
	case m.status.Role == Owner && len(m.others()) > 0:
		m.overlay = &question{text: "Your guests will be offline until you are back. Suspend?", choices: []choice{
			{'y', "yes", stop}, {'n', "no", func() {}},
		}}
	default:
		stop()
	}
}
