package ui

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"tted/editor/internal/loop"
	"tted/internal/session"
	"tted/keymap"
)

const (
	messageTime = 4 * time.Second
	maxAlerts   = 16
)

// Messages holds what the editor has to tell the user: one message, which goes away by
// itself, and a queue of alerts, which stay until they are closed.
type Messages struct {
	loop    *loop.Loop
	message Message
	serial  int // It counts the messages, so that an old timer does not clear a newer one.
	alerts  []alert

	failures int
}

// Message is text that shows on the last row for a few seconds.
type Message struct {
	Text string
	// Bad reports that the message is about something that did not work.
	Bad bool
	// Own reports that the message answers a key, and so the next key clears it.
	Own bool
}

type alert struct {
	text, topic string
	offline     bool // The alert is true only until the link is back.
}

// Message returns the present message. Its Text is empty if there is none.
func (ms *Messages) Message() Message { return ms.message }

// Say shows a message that answers a key.
func (ms *Messages) Say(format string, args ...any) {
	ms.tell(Message{Text: fmt.Sprintf(format, args...), Own: true})
}

// Decline shows a message that says why a key found nothing to do. It looks like any
// other answer, but it counts as a failure.
func (ms *Messages) Decline(format string, args ...any) {
	ms.failures++
	ms.Say(format, args...)
}

// Fail counts a failure that has been told already.
func (ms *Messages) Fail() { ms.failures++ }

// Failures counts the complaints, the declined keys, the new alerts and the waits that
// were given up. A macro stops when it changes.
func (ms *Messages) Failures() int { return ms.failures }

// Complain shows a message that says why a key did not work.
func (ms *Messages) Complain(format string, args ...any) {
	ms.failures++
	ms.tell(Message{Text: fmt.Sprintf(format, args...), Bad: true, Own: true})
}

// Mention shows a message that the user did not ask for. It never replaces a complaint.
func (ms *Messages) Mention(text string) {
	if !ms.message.Bad {
		ms.tell(Message{Text: text})
	}
}

func (ms *Messages) tell(m Message) {
	repeat := ms.message.Text == m.Text
	ms.message = m
	if repeat {
		return
	}
	ms.serial++
	serial := ms.serial
	ms.loop.After(messageTime, func() {
		if ms.serial == serial {
			ms.message = Message{}
		}
	})
}

// ForgetAnswer drops the answer to an earlier key.
func (ms *Messages) ForgetAnswer() {
	if ms.message.Own {
		ms.message = Message{}
	}
}

// ForgetMention drops a message that the user did not ask for.
func (ms *Messages) ForgetMention() {
	if !ms.message.Own {
		ms.message = Message{}
	}
}

// Alert shows text until it is closed. If it has a topic, it replaces the earlier alerts on that topic.
func (ms *Messages) Alert(topic, text string) { ms.add(alert{text: text, topic: topic}) }

// AlertOffline is Alert for text that is true only until the link is back.
func (ms *Messages) AlertOffline(topic, text string) {
	ms.add(alert{text: text, topic: topic, offline: true})
}

// AlertError is Alert for an error. If the cause is that the link is down, it is AlertOffline.
func (ms *Messages) AlertError(topic string, err error) {
	_, offline := errors.AsType[*session.OfflineError](err)
	ms.add(alert{text: err.Error(), topic: topic, offline: offline})
}

// DropOfflineAlerts removes the alerts that were true only while the link was down. What they
// refused is still undone, so a message says that.
func (ms *Messages) DropOfflineAlerts() {
	had := len(ms.alerts)
	ms.alerts = slices.DeleteFunc(ms.alerts, func(a alert) bool { return a.offline })
	if len(ms.alerts) < had {
		ms.tell(Message{Text: "the link is back, so you can try again"})
	}
}

func (ms *Messages) add(a alert) {
	if !slices.Contains(ms.alerts, a) {
		ms.failures++
	}
	ms.DropAlerts(a.topic)
	if !slices.Contains(ms.alerts, a) {
		ms.alerts = append(ms.alerts[max(len(ms.alerts)+1-maxAlerts, 0):], a)
	}
}

// DropAlerts removes the alerts on a topic.
func (ms *Messages) DropAlerts(topic string) {
	ms.alerts = slices.DeleteFunc(ms.alerts, func(a alert) bool { return topic != "" && a.topic == topic })
}

// ChangeTopic moves the alerts on one topic to another.
func (ms *Messages) ChangeTopic(from, to string) {
	for i, a := range ms.alerts {
		if a.topic == from {
			ms.alerts[i].topic = to
		}
	}
}

// Dismiss closes the oldest alert, and reports whether there was one.
func (ms *Messages) Dismiss() bool {
	had := len(ms.alerts) > 0
	if had {
		ms.alerts = ms.alerts[1:]
	}
	return had
}

// DrawAlert returns the oldest alert, in at most so many rows.
func (u *UI) DrawAlert(p Painter, room int) []string {
	ms := &u.Messages
	if len(ms.alerts) == 0 {
		return nil
	}
	closeKey := u.Hint(keymap.Close)
	key := closeKey + " closes"
	if len(ms.alerts) > 1 {
		key = fmt.Sprintf("%s for %d more", closeKey, len(ms.alerts)-1)
	}
	rows := p.Banner(ms.alerts[0].text + " (" + key + ")")
	return rows[:min(len(rows), room)]
}
