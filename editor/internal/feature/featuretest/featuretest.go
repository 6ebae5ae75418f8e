// Package featuretest lets a test run one feature, or one part of the window, without the
// rest of the editor. It has no terminal, no host and no goroutines. Only tests use it.
package featuretest

import (
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/keys"
	"tted/editor/internal/loop"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/editor/internal/window/panel"
	"tted/editor/internal/window/split"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
	"tted/keymap"
	"tted/ttf"
)

// Editor has the file a.txt open, on a screen of 80 by 10 cells.
type Editor struct {
	feature.Editor
	File  *Session
	Host  *Workspace
	Paint ui.Painter
	tb    testing.TB
}

// New returns an editor with some features. In text, | marks the caret, and ‹ the other
// end of the selection.
func New(tb testing.TB, text string, features ...func(*feature.Editor)) *Editor {
	unmark := strings.NewReplacer("|", "", "‹", "").Replace
	e := &Editor{tb: tb, File: NewSession("a.txt", unmark(text))}
	e.Host = &Workspace{Files: map[string]*Session{"a.txt": e.File}, Closed: map[string]session.Drop{}}
	e.Paint = ui.Painter{Theme: ui.NewTheme("", colorprofile.ANSI256, true), Metrics: layout.Metrics{TabWidth: 4}, Width: 80}
	e.UI = ui.New(loop.New(tb.Context(), nil), keymap.New("default", nil))
	e.Workspace, e.Actions = e.Host, action.Table{}
	e.Tabs = tabs.NewList(e.Host, []session.Session{e.File}, e.UI.Loop(), 4)
	e.Navigator = navigate.New(e.UI, e.Host, e.Tabs, &e.Panes)
	e.Panel = panel.New(e.UI, e.Host, e.Actions)
	for name, run := range pane.Actions() {
		e.Actions.Add(name, run)
	}
	for _, register := range features {
		register(&e.Editor)
	}

	offset := func(mark string, otherwise buffer.Offset) buffer.Offset {
		if before, _, found := strings.Cut(text, mark); found {
			return buffer.Offset(ttf.Count(unmark(before)))
		}
		return otherwise
	}
	caret := offset("|", 0)
	e.Pane().Select(offset("‹", caret), caret)
	return e.Settle()
}

// Pane returns the pane that has the focus.
func (e *Editor) Pane() *pane.Pane { return e.Navigator.Pane() }

// Settle does what the editor does after a message, and runs all the work that follows.
// It drops timers of a second or more, such as the one that clears a message.
func (e *Editor) Settle() *Editor {
	for more := true; more; {
		e.UI.TypeAhead().Settle()
		for _, hook := range e.Hooks.Settle {
			hook()
		}
		e.Navigator.Settle()
		e.Pane().Doc().Refresh()
		e.Navigator.Tree().Lay(split.Box{Width: e.Paint.Width, Height: 10}, e.Paint.Method)
		e.Pane().Settle()
		_, tasks := e.UI.Loop().Take()
		more = len(tasks) > 0
		for _, task := range tasks {
			if task.Delay < time.Second {
				task.Run()()
			}
		}
	}
	return e
}

// Run runs actions in turn.
func (e *Editor) Run(names ...keymap.Action) *Editor {
	for _, name := range names {
		e.UI.Pressed()
		e.Actions[name].Run(e.Pane())
		e.UI.Did(name)
		e.Settle()
	}
	return e
}

// Keys types into the layers, and then into the text. A line break stands for Enter, and a tab for Tab.
func (e *Editor) Keys(text string) *Editor {
	for _, r := range text {
		press := keys.Press{Key: tea.KeyPressMsg{Code: r, Text: string(r)}}
		switch r {
		case '\t':
			press = keys.Press{Key: tea.KeyPressMsg{Code: tea.KeyTab}, Action: keymap.Indent}
		case '\n':
			press = keys.Press{Key: tea.KeyPressMsg{Code: tea.KeyEnter}}
		}
		e.UI.Pressed()
		if !e.UI.Key(press) {
			e.Type(e.Pane(), string(r))
		}
		e.Settle()
	}
	return e
}

// Poll delivers what is pending in the workspace and in the open files.
func (e *Editor) Poll() *Editor {
	events := e.Host.Poll()
	for _, d := range e.Tabs.Docs() {
		for _, result := range d.Poll().Saves {
			for _, hook := range e.Hooks.Saved {
				hook(d, result)
			}
		}
	}
	for _, opened := range events.Opened {
		e.Tabs.Take(opened)
	}
	for _, hook := range e.Hooks.Poll {
		hook(events)
	}
	return e.Settle()
}

// Rows returns the rows of the focused pane, without styles.
func (e *Editor) Rows() []string {
	rows, _ := e.Pane().Draw(e.Paint)
	return strings.Split(ansi.Strip(strings.Join(rows, "\n")), "\n")
}

// WantText checks the text of the focused pane, with | at its main caret.
func (e *Editor) WantText(want string) {
	e.tb.Helper()
	text, caret := e.Pane().Text(), e.Pane().Caret()
	if got := text.Slice(0, caret) + "|" + text.Slice(caret, text.Len()); got != want {
		e.tb.Errorf("the text is %q, want %q", got, want)
	}
}

// WantShown checks that the message, the alert, the layers or the status notes show some text.
func (e *Editor) WantShown(want string) {
	e.tb.Helper()
	drawn := e.UI.Draw(e.Paint, ui.Area{Height: 20})
	rows := append(e.UI.DrawAlert(e.Paint, 5), e.UI.Message().Text, drawn.Last)
	for _, popup := range drawn.Popups {
		rows = append(rows, popup.Rows...)
	}
	for _, hook := range e.Hooks.Notes {
		for _, note := range hook(e.Paint.Theme, e.Pane().Doc()) {
			rows = append(rows, note.Text)
		}
	}
	if got := ansi.Strip(strings.Join(rows, "\n")); !strings.Contains(got, want) {
		e.tb.Errorf("want %q in\n%s", want, got)
	}
}
