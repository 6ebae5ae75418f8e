package bridge

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"tted/internal/frontend/bridge/mirror"
	"tted/internal/text/safe"
)

// reload is the next step for a file that is not shared, or has fallen out of step.
const reload = "open the file again (:e in Neovim)"

const labelTime = 10 * time.Second

// notifier gets words to the user, for which the protocol has no message. They go to the log,
// and stand beside the user's caret as the name of one more cursor. An alert is also the
// error of the next cursor request, which Neovim shows whole.
type notifier struct {
	log    func(string)
	status string // it holds until it is replaced
	latest string // it goes before that, until a time
	until  time.Time
	alerts []string
}

func (n *notifier) info(text string) {
	n.log(text)
	n.latest, n.until = text, time.Now().Add(labelTime)
}

func (n *notifier) alert(text string) {
	const kept = 3
	n.info(text)
	n.alerts = append(n.alerts[max(len(n.alerts)-kept+1, 0):], text)
}

// setStatus sets what holds from now on. Empty is nothing.
func (n *notifier) setStatus(text string) {
	if text != n.status && text != "" {
		n.log(text)
		n.latest = ""
	}
	n.status = text
}

// takeAlerts returns those that no reply has had.
func (n *notifier) takeAlerts() error {
	if len(n.alerts) == 0 {
		return nil
	}
	err := errors.New(strings.Join(n.alerts, ". "))
	n.alerts = nil
	return err
}

// label returns the cursor that carries the news, on a line of a file, if there is any.
func (n *notifier) label(uri string, line int) (c cursor, ok bool) {
	text, at := cmp.Or(n.latest, n.status), mirror.Position{Line: line}
	if text == "" || uri == "" {
		return c, false
	}
	return cursor{Name: "tted: " + safe.Line(text, maxNotice), URI: uri, Ranges: []mirror.Range{{Start: at, End: at}}}, true
}

// short spells a path so that more of it fits in a label.
func short(path string) string {
	home, err := os.UserHomeDir()
	if rest, below := strings.CutPrefix(path, home+string(filepath.Separator)); below && err == nil {
		return filepath.Join("~", rest)
	}
	return path
}

// expire drops the latest news when its time is up, and reports whether that is still to come.
func (n *notifier) expire() bool {
	if time.Now().After(n.until) {
		n.latest = ""
	}
	return n.latest != ""
}
