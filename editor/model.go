package editor

import (
	"cmp"
	"context"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/editor/internal/layout"
	"tted/editor/internal/tty"
	"tted/keymap"
	"tted/ttf"
)

// model is one person's editor. Whatever it keeps of places in the text is in
// model positions, which changed carries over every edit.
type model struct {
	ctx     context.Context // ends with the editor
	session Session
	opts    Options
	remote  bool
	text    *buffer.Buffer
	status  Status
	version int // counts edits
	lastOwn int // the version that this user last made

	caret
	view     viewport
	layout   layout.Layout
	method   ansi.Method
	theme    *theme
	keyboard keyboard
	mouse    mouse
	clip     clipboard
	complete completion
	colors   highlighter
	find     finder
	bulk     bulkEdit
	undoing  undoing
	pair     pairing
	saving   saving
	news     news
	overlay  overlay // what has the keys, if the text does not

	// For Bubble Tea to carry out.
	cmds     []tea.Cmd
	tasks    []task
	quitting bool
	outcome  Outcome
}

// overlay is a prompt, a question or a menu.
type overlay interface {
	// key takes a key press, and its action if it has one.
	key(m *model, key tea.KeyPressMsg, action keymap.Action)
}

type (
	startMsg = tty.Start
	pollMsg  = tty.Wake
)

func newModel(ctx context.Context, s Session, opts Options, size Size, profile colorprofile.Profile) *model {
	if opts.Keys == nil {
		opts.Keys = keymap.New("default", nil)
	}
	m := &model{ctx: ctx, session: s, opts: opts, text: s.Text(), status: s.Status(), method: ansi.WcWidth}
	m.view.size, m.view.wrap = size, opts.Wrap
	m.theme = newTheme(opts.Theme, profile, true)
	m.measure()
	if m.moveTo(0); opts.Line > 0 {
		m.goTo(opts.Line, opts.Column)
	}
	if opts.Alert != "" {
		m.news.alert(opts.Alert)
	}
	m.noticeFile(Status{})
	return m
}

func (m *model) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case startMsg:
		if m.theme.automatic {
			m.cmds = append(m.cmds, tea.RequestBackgroundColor)
		}
	case tea.KeyPressMsg:
		m.onKey(msg)
	case tty.Paste:
		m.onPaste(msg)
	case tty.Pasting:
		m.say("pasting: %d MB", msg>>20)
	case tea.MouseMsg:
		m.onMouse(msg)
	case pollMsg:
		m.poll()
	case doneMsg:
		msg()
	case tea.WindowSizeMsg:
		m.view.size, m.view.left = Size(msg), 0
	case tea.BackgroundColorMsg:
		m.theme = newTheme(m.opts.Theme, m.theme.profile, msg.IsDark())
	case tea.ModeReportMsg:
		// The renderer changes its way of measuring on this report.
		if msg.Mode == ansi.ModeUnicodeCore && (msg.Value.IsSet() || msg.Value == ansi.ModeReset) {
			m.method = ansi.GraphemeWidth
		}
	}
	m.session.Point(m.sel)
	m.status = m.session.Status()
	m.measure()
	m.scroll()
	m.recolor()
	m.recount()
}

func (m *model) metrics() layout.Metrics {
	return layout.Metrics{Method: m.method, TabWidth: min(max(cmp.Or(m.status.Indent.TabWidth, m.opts.TabWidth, 4), 1), 16)}
}

func (m *model) poll() {
	changes := m.session.Poll()
	if changes.Reset {
		m.reset()
	}
	for _, op := range changes.Ops {
		m.changed(op)
	}
	was := m.status
	m.status = m.session.Status()
	m.noticeFile(was)
	for _, n := range changes.Notices {
		m.onNotice(n)
	}
	for _, result := range changes.Saves {
		m.onSaved(result)
	}
	if m.remote && m.status.Ended {
		m.leave(Outcome{}) // there is no copy to save
	}
}

// changed carries every remembered place over an edit that the text has had.
func (m *model) changed(op ttf.Op) {
	if op.Empty() {
		return
	}
	m.version++
	m.layout.Changed(m.text.ToView(op.Run(0).At))
	m.sel, m.mouse.origin = m.sel.Shift(op), m.mouse.origin.Shift(op)
	m.view.shift(op)
	m.complete.shift(op)
	m.colors.shift(op)
	m.find.shift(op)
	m.bulk.shift(op)
}

// reset moves to a new text, keeping places by line and column.
func (m *model) reset() {
	old := m.text
	m.text = m.session.Text()
	carry := func(p ttf.Pos) buffer.Offset {
		at := old.ToView(p)
		line := old.LineOf(at)
		return min(m.text.LineStart(line)+at-old.LineStart(line), m.text.LineEnd(line))
	}
	m.version++
	m.measure()
	m.moveTo(carry(m.sel.Caret))
	m.setTop(carry(m.view.top))
	m.colors.job.stop()
	m.find.locating.stop()
	m.stopBulk()
	m.undoing.stop()
	m.colors, m.complete, m.mouse = highlighter{job: m.colors.job}, completion{}, mouse{}
	m.find.origin, m.find.asked = m.sel, nil
}
