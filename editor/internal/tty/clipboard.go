package tty

import (
	tea "charm.land/bubbletea/v2"
)

// maxWaiting is how many copies may wait for the terminal. Past it the oldest is
// dropped, as the next would replace it anyway.
const maxWaiting = 4

// Clipboard sends copies to the terminal's clipboard one at a time. Bubble Tea runs
// commands concurrently, so a copy could otherwise be overtaken by the next one.
type Clipboard struct {
	waiting []string
	sending bool
}

// copySent is the message that follows a copy to Bubble Tea.
type copySent struct{}

// Copy queues a text, unless it is empty. The next Update sends it.
func (c *Clipboard) Copy(text string) {
	if text == "" {
		return
	}
	if len(c.waiting) == maxWaiting {
		c.waiting = c.waiting[1:]
	}
	c.waiting = append(c.waiting, text)
}

// Update must see every message. It returns the command for the next copy, if that is due.
func (c *Clipboard) Update(msg tea.Msg) tea.Cmd {
	if _, sent := msg.(copySent); sent {
		c.sending = false
	}
	if c.sending || len(c.waiting) == 0 {
		return nil
	}
	text := c.waiting[0]
	c.waiting = c.waiting[1:]
	c.sending = true
	return tea.Sequence(tea.SetClipboard(text), func() tea.Msg { return copySent{} })
}

// Busy reports whether a copy is on its way. Quitting would lose it.
func (c *Clipboard) Busy() bool { return c.sending }
