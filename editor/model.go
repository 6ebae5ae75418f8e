package editor

import (
	"maps"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/feature/carets"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/files"
	"tted/editor/internal/feature/filter"
	"tted/editor/internal/feature/find"
	"tted/editor/internal/feature/grep"
	"tted/editor/internal/feature/macro"
	"tted/editor/internal/feature/people"
	"tted/editor/internal/feature/picker"
	"tted/editor/internal/feature/runner"
	"tted/editor/internal/keys"
	"tted/editor/internal/loop"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/tty"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/editor/internal/window/panel"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
	"tted/keymap"
)

// model is one person's editor. It passes each message to the part that it is
// for, and stacks what the parts draw.
type model struct {
	opts   Options
	remote bool
	paint  ui.Painter
	height int

	loop     *loop.Loop
	desk     *ui.Desk
	keys     *keys.Reader
	space    session.Workspace
	shelf    *tabs.Shelf
	strip    tabs.Strip
	stage    *navigate.Stage
	picker   *picker.Picker
	grep     *grep.Search
	panel    *panel.Panel
	runner   *runner.Runner
	typist   *editcmd.Typist
	finder   *find.Finder
	filter   *filter.Filter
	macro    *macro.Recorder
	pairing  *people.Pairing
	saver    *files.Saver
	exit     *files.Exit
	commands pane.Commands

	alert     []string // as drawn
	panelTop  int
	paced     time.Time // see pace
	clipboard tty.Clipboard
	quitting  bool
	outcome   Outcome
}

func newModel(l *loop.Loop, w session.Workspace, open []Session, opts Options, t Terminal, profile colorprofile.Profile) *model {
	if opts.Keys == nil {
		opts.Keys = keymap.New("default", nil)
	}
	m := &model{opts: opts, space: w, remote: t.Remote, loop: l, paced: time.Now(), keys: keys.NewReader(opts.Keys)}
	m.paint = ui.Painter{Theme: ui.NewTheme(opts.Theme, profile, true), Metrics: layout.Metrics{Method: ansi.WcWidth, TabWidth: 4}}
	m.resize(t.Size)
	m.desk = ui.NewDesk(m.loop, opts.Keys)
	m.typist = editcmd.New(m.desk, opts.AutoClose)
	m.finder = find.New(m.desk)
	m.filter = filter.New(m.desk, t.Remote)
	m.macro = macro.New(m.desk)
	m.shelf = tabs.NewShelf(w, open, m.loop, opts.TabWidth)
	m.stage = navigate.New(m.desk, w, m.shelf, opts.Wrap)
	m.picker = picker.New(m.desk, w, m.stage, m.shelf)
	m.grep = grep.New(m.desk, w, m.stage)
	m.pairing = people.New(m.desk, w, m.stage)
	m.panel = panel.New(m.desk, w)
	m.runner = runner.New(m.desk, w, m.stage, m.panel)
	m.saver = files.NewSaver(m.desk, w, t.Remote)
	m.exit = files.NewExit(m.saver, w, m.shelf, m.stage)
	m.commands = m.ownCommands()
	for _, more := range []pane.Commands{
		pane.OwnCommands(), m.typist.Commands(), m.finder.Commands(), m.pairing.Commands(), m.saver.Commands(m.typist.Paste),
		m.filter.Commands(), carets.New(m.desk).Commands(), m.stage.Commands(), m.runner.Commands(),
	} {
		maps.Copy(m.commands, more)
	}

	m.begin()
	return m
}

// begin sets out the first screen.
func (m *model) begin() {
	if m.opts.Alert != "" {
		m.desk.Alert("", m.opts.Alert)
	}
	for _, d := range m.shelf.Docs() {
		files.Notice(m.desk, &Status{}, d.Status())
	}
	m.shareScreen()
	if m.opts.Line > 0 {
		m.pane().GoTo(m.opts.Line, m.opts.Column)
	}
	m.stage.Settle()
	if m.pane().Doc().Blank() {
		m.picker.Open(m.pane())
	}
}

// pane returns the one that has the keys.
func (m *model) pane() *pane.Pane { return m.stage.Pane() }

func (m *model) update(msg tea.Msg) {
	for ; msg != nil && !m.quitting; msg = m.desk.Ahead().Next() {
		if !m.keptAhead(msg) {
			if !m.forPanel(msg) {
				m.dispatch(msg)
			}
			m.settle()
		}
		m.pace()
	}
}

func (m *model) dispatch(msg tea.Msg) {
	switch msg := msg.(type) {
	case tty.Start:
		if m.paint.Theme.Automatic {
			m.loop.Command(tea.RequestBackgroundColor)
		}
	case tea.KeyPressMsg:
		m.macro.Note(msg, 0, m.desk.Layer() == nil && m.keys.Waiting() == "")
		m.onKey(msg)
	case tty.Paste:
		m.macro.Note(msg, len(msg.Text), m.desk.Layer() == nil)
		m.onPaste(msg)
	case tty.Burst:
		m.onBurst(msg)
	case tty.NotUTF8:
		m.onNotUTF8(msg)
	case tty.Cramped:
		m.desk.Alert("window", string(msg))
	case tty.Pasting:
		m.desk.Say("pasting: %d MB", msg>>20)
	case tea.MouseMsg:
		m.onMouse(msg)
	case tty.Wake:
		m.poll()
	case loop.Done:
		msg()
	case tea.WindowSizeMsg:
		m.resize(Size(msg))
	case tea.BackgroundColorMsg:
		m.paint.Theme = m.paint.Theme.OnBackground(msg.IsDark())
	case tea.ModeReportMsg:
		// The renderer changes its way of measuring on this report.
		if msg.Mode == ansi.ModeUnicodeCore && (msg.Value.IsSet() || msg.Value == ansi.ModeReset) {
			m.paint.Method = ansi.GraphemeWidth
		}
	}
}

// settle has each part follow up what a message did, ready for drawing.
func (m *model) settle() {
	m.weigh()
	for p := range m.stage.Tree().Shown() {
		m.pairing.Settle(p)
	}
	m.stage.Settle()
	m.pane().Doc().Refresh()
	m.shareScreen()
	for p := range m.stage.Tree().Shown() {
		p.Settle()
	}
	m.finder.Settle(m.pane())
}

func (m *model) leave(outcome files.Outcome) {
	m.outcome, m.quitting = Outcome(outcome), true
}
