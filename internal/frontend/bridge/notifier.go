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

// notifier shows notices to the user, for which the protocol has no message. Each goes to the log, and
// appears beside the user's caret as the name of an extra cursor. An alert is also returned as the
// error of the next cursor request, which Neovim shows in full.
type notifier struct {
	log    func(string)
	status string // This is shown until it is replaced.
	latest string // This is shown in place of the status until its time is up.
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

// setStatus sets the notice that is shown until it is replaced. An empty text clears it.
func (n *notifier) setStatus(text string) {
	if text != n.status && text != "" {
		n.log(text)
		n.latest = ""
	}
	n.status = text
}

// takeAlerts returns the alerts that no reply has carried yet, as one error.
func (n *notifier) takeAlerts() error {
	if len(n.alerts) == 0 {
		return nil
	}
	err := errors.New(strings.Join(n.alerts, ". "))
	n.alerts = nil
	return err
}

// label returns the cursor that shows the current notice on a line of a file, if there is a notice.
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

// expire drops the latest notice when its time is up, and reports whether one is still shown.
func (n *notifier) expire() bool {
	if time.Now().After(n.until) {
		n.latest = ""
	}
	return n.latest != ""
}
