package editor

import (
	"fmt"
	"slices"
	"time"
)

const (
	messageTime = 4 * time.Second
	maxAlerts   = 16
)

// news is what the editor has to tell.
type news struct {
	message string // passes by itself
	bad     bool   // it tells of something that did not work
	own     bool   // it answers a key, and the next one clears it
	serial  int
	alerts  []alert // stay until they are closed
}

func (m *model) tell(text string, bad, own bool) {
	n := &m.news
	repeat := n.message == text
	if n.message, n.bad, n.own = text, bad, own; repeat {
		return
	}
	n.serial++
	serial := n.serial
	m.after(messageTime, func() {
		if n.serial == serial {
			n.message = ""
		}
	})
}

func (m *model) say(format string, args ...any) { m.tell(fmt.Sprintf(format, args...), false, true) }
func (m *model) complain(format string, args ...any) {
	m.tell(fmt.Sprintf(format, args...), true, true)
}

func (n *news) onKey() {
	if n.own {
		n.message = ""
	}
}

type alert struct{ text, topic string }

// The topics that the editor itself outdates.
const (
	topicSave     = "save"
	topicCopy     = "copy"
	topicClash    = "clash"
	topicEncoding = "encoding"
)

func (n *news) alert(text string) { n.alertOn("", text) }

func (n *news) alertOn(topic, text string) {
	n.outdate(topic)
	if a := (alert{text, topic}); !slices.Contains(n.alerts, a) {
		n.alerts = append(n.alerts[max(len(n.alerts)+1-maxAlerts, 0):], a)
	}
}

func (n *news) outdate(topic string) {
	n.alerts = slices.DeleteFunc(n.alerts, func(a alert) bool { return topic != "" && a.topic == topic })
}

func (n *news) dismiss() bool {
	had := len(n.alerts) > 0
	if had {
		n.alerts = n.alerts[1:]
	}
	return had
}

func (m *model) onNotice(n Notice) {
	m.news.outdate(n.Topic)
	switch {
	case n.Caller != 0:
		m.onCall(n.Caller)
	case n.Alert:
		m.news.alertOn(n.Topic, n.Text)
	case !m.news.bad || m.news.message == "":
		m.tell(n.Text, false, false)
	}
}
