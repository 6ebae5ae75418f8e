// Command empty is the least that Bubble Tea can do at 120 frames a second: the
// yardstick for key echo in docs/performance.md. It shows the first word of the
// file that it is given, and what is typed.
package main

import (
	"fmt"
	"log"
	"os"

	tea "charm.land/bubbletea/v2"
)

type model struct{ first, typed string }

func (m model) Init() tea.Cmd { return nil }

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if key, ok := msg.(tea.KeyPressMsg); ok {
		m.typed = key.Text
	}
	return m, nil
}

func (m model) View() tea.View { return tea.View{Content: m.typed + m.first, AltScreen: true} }

func main() {
	var m model
	f, err := os.Open(os.Args[len(os.Args)-1])
	if err == nil {
		_, err = fmt.Fscan(f, &m.first)
	}
	if err == nil {
		_, err = tea.NewProgram(m, tea.WithFPS(120)).Run()
	}
	if err != nil {
		log.Fatal(err)
	}
}
