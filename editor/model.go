package editor

import (
	"context"
	"maps"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/carets"
	"tted/editor/internal/doc"
	"tted/editor/internal/files"
	"tted/editor/internal/filter"
	"tted/editor/internal/find"
	"tted/editor/internal/keys"
	"tted/editor/internal/layout"
	"tted/editor/internal/loop"
	"tted/editor/internal/macro"
	"tted/editor/internal/pane"
	"tted/editor/internal/people"
	"tted/editor/internal/tty"
	"tted/editor/internal/typist"
	"tted/editor/internal/ui"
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
	pane     *pane.Pane
	typist   *typist.Typist
	finder   *find.Finder
	filter   *filter.Filter
	macro    *macro.Recorder
	pairing  *people.Pairing
	saver    *files.Saver
	commands pane.Commands

	alert    []string // as drawn
	quitting bool
	outcome  Outcome
}

func newModel(ctx context.Context, s Session, opts Options, t Terminal, profile colorprofile.Profile) *model {
	if opts.Keys == nil {
		opts.Keys = keymap.New("default", nil)
	}
	m := &model{opts: opts, remote: t.Remote, loop: loop.New(ctx), keys: keys.NewReader(opts.Keys)}
	m.paint = ui.Painter{Theme: ui.NewTheme(opts.Theme, profile, true), Metrics: layout.Metrics{Method: ansi.WcWidth, TabWidth: 4}}
	m.resize(t.Size)
	m.desk = ui.NewDesk(m.loop, opts.Keys)
	m.typist = typist.New(m.desk, opts.AutoClose)
	m.finder = find.New(m.desk)
	m.filter = filter.New(m.desk, t.Remote)
	m.macro = macro.New(m.desk)
	m.pairing = people.New(m.desk)
	m.saver = files.NewSaver(m.desk, t.Remote)
	m.commands = m.ownCommands()
	for _, more := range []pane.Commands{
		pane.OwnCommands(), m.typist.Commands(), m.finder.Commands(), m.pairing.Commands(), m.saver.Commands(m.typist.Paste),
		m.filter.Commands(), carets.New(m.desk).Commands(),
	} {
		maps.Copy(m.commands, more)
	}

	m.pane = pane.New(doc.New(s, m.loop, opts.TabWidth), opts.Wrap)
	if opts.Alert != "" {
		m.desk.Alert("", opts.Alert)
	}
	files.Notice(m.desk, &Status{}, m.pane.Doc().Status())
	m.shareScreen()
	if opts.Line > 0 {
		m.pane.GoTo(opts.Line, opts.Column)
	}
	return m
}

// Update, View and Done make the model a tty.App.
func (m *model) Update(msg tea.Msg) []tea.Cmd {
	m.update(msg)
	cmds, tasks := m.loop.Take()
	for _, t := range tasks {
		cmds = append(cmds, t.Perform)
	}
	return cmds
}

func (m *model) Done() bool { return m.quitting }

func (m *model) update(msg tea.Msg) {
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
	case tty.Pasting:
		m.desk.Say("pasting: %d MB", msg>>20)
	case tea.MouseMsg:
		m.onMouse(msg)
	case tty.Wake:
		m.poll(m.pane.Doc())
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
	d := m.pane.Doc()
	m.pane.Publish()
	d.Refresh()
	m.shareScreen()
	m.pane.Settle()
	m.finder.Settle(m.pane)
}

func (m *model) poll(d *doc.Doc) {
	was := *d.Status()
	changes := d.Poll()
	files.Notice(m.desk, &was, d.Status())
	for _, n := range changes.Notices {
		m.onNotice(n)
	}
	for _, result := range changes.Saves {
		m.saver.Saved(d, result)
	}
	if m.remote && d.Status().Ended {
		m.leave(files.Outcome{}) // there is no copy to save
	}
}

func (m *model) onNotice(n Notice) {
	m.desk.Outdate(n.Topic)
	switch {
	case n.Caller != 0:
		m.pairing.Called(n.Caller)
	case n.Alert:
		m.desk.Alert(n.Topic, n.Text)
	default:
		m.desk.Mention(n.Text)
	}
}

func (m *model) leave(outcome files.Outcome) {
	m.outcome, m.quitting = Outcome(outcome), true
	m.loop.Command(tea.Quit)
}
