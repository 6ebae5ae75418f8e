package tty

import (
	"fmt"
	"reflect"
	"runtime/debug"

	tea "charm.land/bubbletea/v2"
)

// guard wraps the model that Bubble Tea runs, and turns its panics into an error.
// Bubble Tea would print them on this process's screen, which for a guest over SSH
// is someone else's.
type guard struct {
	model tea.Model
	// quit ends the program from View, which cannot return a command.
	quit func()
	// view is the last frame that the model drew.
	view tea.View
	// err is the first panic. The model is not called after it.
	err error
}

// crashed is the message for a panic on another goroutine.
type crashed struct{ err error }

// catch returns the panic of do, if any, as an error.
func catch(do func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the editor crashed: %v\n%s", r, debug.Stack())
		}
	}()
	do()
	return nil
}

// guarded returns a command whose panic is a message, as is that of any command in
// its batch or sequence.
func guarded(cmd tea.Cmd) tea.Cmd {
	if cmd == nil {
		return nil
	}
	return func() (msg tea.Msg) {
		err := catch(func() { msg = cmd() })
		if err != nil {
			return crashed{err}
		}
		// The type of a sequence is not exported, but it is a slice of commands as a batch is.
		list := reflect.ValueOf(msg)
		if list.Kind() == reflect.Slice && list.Type().Elem() == reflect.TypeFor[tea.Cmd]() {
			for i := range list.Len() {
				inner, _ := list.Index(i).Addr().Interface().(*tea.Cmd)
				*inner = guarded(*inner)
			}
		}
		return msg
	}
}

func (g *guard) Init() tea.Cmd {
	var cmd tea.Cmd
	g.err = catch(func() { cmd = g.model.Init() })
	if g.err != nil {
		return tea.Quit
	}
	return guarded(cmd)
}

func (g *guard) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if crash, ok := msg.(crashed); ok && g.err == nil {
		g.err = crash.err
	}
	var cmd tea.Cmd
	if g.err == nil {
		g.err = catch(func() { g.model, cmd = g.model.Update(msg) })
	}
	if g.err != nil {
		return g, tea.Quit
	}
	return g, guarded(cmd)
}

func (g *guard) View() tea.View {
	if g.err != nil {
		return g.view
	}
	g.err = catch(func() { g.view = g.model.View() })
	if g.err != nil {
		g.quit()
	}
	return g.view
}
