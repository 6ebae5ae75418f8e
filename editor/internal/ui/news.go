package ui

import (
	"fmt"
	"slices"
	"time"

	"tted/editor/internal/loop"
	"tted/keymap"
)

const (
	messageTime = 4 * time.Second
	maxAlerts   = 16
)

// News is what the editor has to tell.
type News struct {
	loop    *loop.Loop
	message Message
	serial  int
	alerts  []alert // stay until they are closed
}

// Message is news that passes by itself.
type Message struct {
	Text string
	Bad  bool // it tells of something that did not work
	Own  bool // it answers a key, and the next one clears it
}

type alert struct{ text, topic string }

// Message returns the present message. Its Text is empty if there is none.
func (n *News) Message() Message { return n.message }

// Say answers a key.
func (n *News) Say(format string, args ...any) {
	n.tell(Message{Text: fmt.Sprintf(format, args...), Own: true})
}

// Complain answers a key that did not work.
func (n *News) Complain(format string, args ...any) {
	n.tell(Message{Text: fmt.Sprintf(format, args...), Bad: true, Own: true})
}

// Mention tells of something that the user did not ask for, unless a complaint shows.
func (n *News) Mention(text string) {
	if !n.message.Bad {
		n.tell(Message{Text: text})
	}
}

func (n *News) tell(m Message) {
	repeat := n.message.Text == m.Text
	n.message = m
	if repeat {
		return
	}
	n.serial++
	serial := n.serial
	n.loop.After(messageTime, func() {
		if n.serial == serial {
			n.message = Message{}
		}
	})
}

// ForgetAnswer drops the answer to an earlier key.
func (n *News) ForgetAnswer() {
	if n.message.Own {
		n.message = Message{}
	}
}

// Alert shows text until it is closed. A topic, if any, outdates earlier alerts on it.
func (n *News) Alert(topic, text string) {
	n.Outdate(topic)
	if a := (alert{text, topic}); !slices.Contains(n.alerts, a) {
		n.alerts = append(n.alerts[max(len(n.alerts)+1-maxAlerts, 0):], a)
	}
}

// Outdate drops the alerts on a topic.
func (n *News) Outdate(topic string) {
	n.alerts = slices.DeleteFunc(n.alerts, func(a alert) bool { return topic != "" && a.topic == topic })
}

// ChangeTopic moves the alerts on one topic to another.
func (n *News) ChangeTopic(from, to string) {
	for i, a := range n.alerts {
		if a.topic == from {
			n.alerts[i].topic = to
		}
	}
}

// Dismiss closes the oldest alert, and reports whether there was one.
func (n *News) Dismiss() bool {
	had := len(n.alerts) > 0
	if had {
		n.alerts = n.alerts[1:]
	}
	return had
}

// DrawAlert returns the oldest alert, in at most so many rows.
func (u *UI) DrawAlert(p Painter, room int) []string {
	n := &u.News
	if len(n.alerts) == 0 {
		return nil
	}
	closeKey := u.Hint(keymap.Close)
	key := closeKey + " closes"
	if len(n.alerts) > 1 {
		key = fmt.Sprintf("%s for %d more", closeKey, len(n.alerts)-1)
	}
	rows := p.Banner(n.alerts[0].text + " (" + key + ")")
	return rows[:min(len(rows), room)]
}
