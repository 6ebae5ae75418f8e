package editor

import (
	"errors"
	"fmt"
	"testing"

	"tted/internal/session"
)

func TestAlertsAboutBeingOfflineGoWhenTheLinkIsBack(t *testing.T) {
	me := open(t, "a.txt", "")
	me.resize(120, 12)
	me.status.Offline = "the link went silent"
	me.changes.Notices = []Notice{{Text: "cannot rename while offline", Alert: true, Topic: session.TopicOffline}}
	me.send(pollMsg{})
	me.m.UI.AlertError("save", fmt.Errorf("a.txt: %w", &session.OfflineError{Doing: "save", Cause: errors.New("silent")}))
	me.m.UI.AlertError("disk", errors.New("the disk is full"))
	me.send(pollMsg{})
	me.shows("cannot rename while offline (Esc for 2 more)")
	me.status.Offline = ""
	me.send(pollMsg{})
	me.shows("the disk is full (Esc closes)", "the link is back")
}
