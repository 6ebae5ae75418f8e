package editor

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/tty"
	"tted/editor/internal/typist"
	"tted/keymap"
)

// localActions reach this machine, and so are not offered to a remote user.
var localActions = []keymap.Action{keymap.SaveAs, keymap.InsertFile, keymap.Suspend, keymap.Filter}

// ownCommands returns the actions that concern more than one part.
func (m *model) ownCommands() pane.Commands {
	var hidden []keymap.Action
	if m.remote {
		hidden = localActions
	}
	return pane.Commands{
		keymap.Quit:    func(p *pane.Pane) { m.saver.Leave(p.Doc(), m.leave) },
		keymap.Suspend: func(p *pane.Pane) { m.saver.Suspend(p.Doc()) },
		keymap.Help:    func(*pane.Pane) { m.desk.OpenHelp(hidden, m.do) },
		keymap.Palette: func(*pane.Pane) { m.desk.OpenPalette(hidden, m.do) },
		keymap.Close:   m.backOut,

		keymap.RecordMacro: func(*pane.Pane) { m.macro.Record() },
		keymap.PlayMacro: func(*pane.Pane) {
			m.macro.Play(func(msg tea.Msg) bool {
				m.update(msg)
				return m.progress() == ""
			})
		},
	}
}

func (m *model) do(action keymap.Action) {
	if run := m.commands[action]; run != nil {
		run(m.pane)
	}
	m.desk.Did(action)
}

func (m *model) onKey(key tea.KeyPressMsg) {
	m.desk.Pressed()
	m.pane.EndDrag()
	press := m.keys.Read(key)
	asking := m.desk.Layer() != nil
	switch {
	case press.Waits:
	case press.Unused != "":
		m.desk.Say("%s does nothing", press.Unused)
	case press.Action == "" && key.Mod&tea.ModAlt != 0 && (asking || key.Mod&tea.ModCtrl != 0):
		// Esc and then a quick key arrive as one.
		m.onKey(tea.KeyPressMsg{Code: tea.KeyEscape})
		m.onKey(keys.WithoutAlt(key))
	case press.Action == keymap.Quit || press.Action == keymap.Save:
		m.desk.Show(nil)
		m.do(press.Action)
	case asking:
		taken := m.desk.Key(press)
		if !taken {
			m.typist.Type(m.pane, press.Text())
		}
	case press.Action != "":
		m.do(press.Action)
	case press.Text() != "":
		m.typist.Type(m.pane, press.Text())
		m.desk.Did("")
	}
}

func (m *model) onPaste(paste tty.Paste) {
	m.desk.Pressed()
	switch {
	case paste.TooLong:
		m.typist.RefusePaste()
	case m.desk.Layer() != nil:
		m.desk.Paste(typist.PlainBreaks(paste.Text))
	default:
		m.typist.Paste(m.pane, paste.Text)
	}
}

// onBurst pastes text that came at once. What a prompt or half a key is waiting
// for goes in as keys, so that Enter still answers.
func (m *model) onBurst(burst tty.Burst) {
	waiting := func() bool { return m.desk.Layer() != nil || m.keys.Waiting() != "" }
	pasted := !waiting()
	for burst != "" && !pasted && !m.quitting {
		answering := waiting()
		var key tea.KeyPressMsg
		key, burst = burst.Next()
		m.update(key)
		pasted = answering && !waiting() && burst.Pasted()
	}
	if pasted {
		m.onPaste(tty.Paste{Text: string(burst)})
	}
}

func (m *model) onNotUTF8(typed tty.NotUTF8) {
	outcome := "that key was left out"
	if typed.Taken {
		outcome = "keys are read by your locale, but may show wrongly"
	}
	m.desk.Alert("charset", "set your terminal to UTF-8: "+outcome)
}

func (m *model) onMouse(msg tea.MouseMsg) {
	taken := m.desk.Mouse(msg)
	e := msg.Mouse()
	if _, click := msg.(tea.MouseClickMsg); click && !taken {
		if m.desk.Layer() != nil || e.Y >= m.pane.View().Rows() {
			return
		}
		m.desk.Pressed()
		m.desk.Did("")
	}
	if !taken {
		m.pane.Mouse(msg, e, m.loop)
	}
}

// backOut undoes one state of the editor at a time.
func (m *model) backOut(p *pane.Pane) {
	stopped := m.stopWork(p)
	if stopped || m.desk.Dismiss() {
		return
	}
	m.finder.Hide()
	wasFollowing := m.pairing.Close(p)
	if !wasFollowing {
		p.KeepMain()
		p.Deselect()
	}
}

// stopWork stops what the user is waiting for, and reports whether there was any.
func (m *model) stopWork(p *pane.Pane) bool {
	d := p.Doc()
	busy := m.progress() != ""
	if made, total := d.Bulk().Made(); total > 0 {
		m.desk.Say("stopped after %d of %d changes; %s takes them back", made, total, m.desk.Hint(keymap.Undo))
	}
	m.finder.Stop()
	m.filter.Stop()
	d.Bulk().Stop()
	d.History().Stop()
	m.saver.Stop(d)
	return busy
}
