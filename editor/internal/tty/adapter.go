package tty

import (
	tea "charm.land/bubbletea/v2"
)

// adapter wraps a model with what every model needs on our terminals: it unpacks
// batches of input, sets up the terminal after a stop, and meters a guest's frames.
type adapter struct {
	model tea.Model
	input *input
	meter frameMeter
	echo  echoWindow
	mouse tea.MouseMode
	// printFirst, if set, shows the first frame before Bubble Tea does.
	printFirst func(tea.View)
	// sized is closed when the first tea.WindowSizeMsg has arrived.
	sized    chan struct{}
	wasSized bool
}

// filter sees each message before Bubble Tea acts on it.
func (a *adapter) filter(_ tea.Model, msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case tea.SuspendMsg, tea.QuitMsg:
		a.input.release()
	case tea.PasteMsg:
		return Paste{Text: msg.Content} // Bubble Tea reads a Windows console itself.
	}
	return msg
}

// Init runs when the terminal is raw, so keys may follow the frame that it prints.
func (a *adapter) Init() tea.Cmd {
	cmd := a.model.Init()
	if a.printFirst != nil {
		a.printFirst(a.model.View())
	}
	return cmd
}

func (a *adapter) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	msgs := []tea.Msg{msg}
	switch msg := msg.(type) {
	case batch:
		msgs = msg.msgs
		a.echo.open()
		defer close(msg.handled)
	case tea.SuspendMsg: // Bubble Tea passes it on when the program runs again.
		a.input.resume()
	case continued:
		return a, msg.restoreModes(a.mouse)
	case tea.WindowSizeMsg:
		a.meter.width = msg.Width
		if !a.wasSized {
			a.wasSized = true
			close(a.sized)
		}
	}
	cmds := make([]tea.Cmd, len(msgs))
	for i, msg := range msgs {
		a.model, cmds[i] = a.model.Update(msg)
	}
	a.followModel()
	return a, tea.Batch(cmds...)
}

// usersShape is the shape that, with no blinking, Bubble Tea encodes as cursor style 0:
// the one that the user has set up in the terminal. For tea.CursorBlock it would ask
// for a blinking block, and leave that behind for the shell. A steady block is left as it is.
const usersShape tea.CursorShape = -1

func (a *adapter) View() tea.View {
	view := a.model.View()
	view.KeyboardEnhancements.ReportAlternateKeys = true // The decoder needs them for other layouts.
	if view.Cursor != nil && view.Cursor.Shape == tea.CursorBlock && view.Cursor.Blink {
		view.Cursor = &tea.Cursor{Position: view.Cursor.Position, Shape: usersShape}
	}
	a.mouse = view.MouseMode
	a.meter.spend(view.Content)
	return view
}
