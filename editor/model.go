package editor

import (
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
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

// model is one person's editor. It passes each message to the layers, the window or
// a feature's action, calls the features' hooks, and draws the screen.
type model struct {
	feature.Editor

	opts   Options
	paint  ui.Painter
	height int

	loop *loop.Loop
	keys *keys.Reader

	strip     tabs.Strip
	alert     []string // These are the rows of the alert, as last drawn.
	panelTop  int
	chargedAt time.Time // A guest's time has been charged up to this moment.
	clipboard tty.Clipboard
	quitting  bool
	outcome   Outcome

	activities activities
	// doing names the work on the present message, in case it stalls. Nil has no better name than "working".
	doing atomic.Pointer[string]
}

func newModel(l *loop.Loop, w session.Workspace, open []Session, opts Options, t Terminal, profile colorprofile.Profile) *model {
	if opts.Keys == nil {
		opts.Keys = keymap.New("default", nil)
	}
	m := &model{opts: opts, loop: l, chargedAt: time.Now(), keys: keys.NewReader(opts.Keys)}
	m.paint = ui.Painter{Theme: ui.NewTheme(opts.Theme, profile, true), Metrics: layout.Metrics{Method: ansi.WcWidth, TabWidth: 4}}
	m.resize(t.Size)
	m.Editor = feature.Editor{
		UI: ui.New(l, opts.Keys), Workspace: w, Remote: t.Remote, AutoClose: opts.AutoClose, FormatOnSave: opts.FormatOnSave, Email: opts.Email,
		Do: m.do, Busy: m.busy, Quit: m.leave,
		Actions: action.Table{}, Panes: pane.Config{Wrap: opts.Wrap, Plain: m.paint.Theme.Plain},
	}
	if opts.ModeBindings != nil {
		m.ModeBindings = *opts.ModeBindings
	}
	m.Tabs = tabs.NewList(w, open, m.loop, opts.TabWidth)
	m.Navigator = navigate.New(m.UI, w, m.Tabs, &m.Panes)
	m.Panel = panel.New(m.UI, w, m.Actions)

	m.Actions.Add(keymap.Close, m.escape)
	m.Actions.Add(keymap.Keymap, m.chooseKeymap)
	for name, run := range pane.Actions() {
		m.Actions.Add(name, run)
	}
	for _, register := range features {
		register(&m.Editor)
	}
	m.begin()
	return m
}

// begin sets out the first screen.
func (m *model) begin() {
	if m.opts.Alert != "" {
		m.UI.Alert("", m.opts.Alert)
	}
	for _, d := range m.Tabs.Docs() {
		m.reportStatus(d, &Status{})
	}
	m.shareScreen()
	if m.opts.Line > 0 {
		m.pane().GoTo(m.opts.Line, m.opts.Column)
	}
	m.Navigator.Settle()
	for _, hook := range m.Hooks.Start {
		hook()
	}
}

// pane returns the pane that has the focus.
func (m *model) pane() *pane.Pane { return m.Navigator.Pane() }

// update handles a message, and then any input that was waiting for it.
func (m *model) update(msg tea.Msg) {
	if m.bufferInput(msg) {
		m.chargeTime()
		msg = m.UI.TypeAhead().Next()
	}
	for ; msg != nil && !m.quitting; msg = m.UI.TypeAhead().Next() {
		m.handle(msg)
		m.settle()
		m.chargeTime()
	}
}

func (m *model) handle(msg tea.Msg) {
	m.doing.Store(nil)
	if !m.forPanel(msg) && !m.awaitDeletion(msg) {
		m.dispatch(msg)
	}
}

func (m *model) dispatch(msg tea.Msg) {
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		m.reportInput(msg, 0, m.UI.Dialog() == nil && m.keys.Waiting() == "")
		m.onKey(msg)
	case tty.Paste:
		m.reportInput(msg, len(msg.Text), m.UI.Dialog() == nil)
		m.doing.Store(new("pasting"))
		m.onPaste(msg)
	case tty.Burst:
		m.onBurst(msg)
	case burstRest:
		m.onBurstRest(msg)
	case tty.NotUTF8:
		m.onNotUTF8(msg)
	case tty.WindowLimited:
		m.UI.Alert("window", string(msg))
	case tty.Pasting:
		m.UI.Say("pasting: %d MB", msg>>20)
	case tea.MouseMsg:
		m.onMouse(msg)
	case tty.Wake:
		m.doing.Store(new("taking in changes"))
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

// settle brings the features and the window up to date after a message, ready for drawing.
func (m *model) settle() {
	m.UI.TypeAhead().Settle()
	m.chargeMemory()
	for _, hook := range m.Hooks.Settle {
		hook()
	}
	m.Navigator.Settle()
	m.pane().Doc().Refresh()
	m.gatherActivities()
	m.shareScreen()
	for p := range m.Navigator.Tree().Shown() {
		p.Settle()
	}
}

func (m *model) leave(outcome feature.Outcome) {
	m.outcome, m.quitting = Outcome(outcome), true
}
