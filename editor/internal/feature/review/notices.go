package review

import (
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/session"
)

// showRevertNotice keeps the alert about a revert of the user's lines only until that revert is
// undone. It reports false for any other notice.
func showRevertNotice(u *ui.UI, n session.Notice) bool {
	topic, restored := api.RevertTopic(n.Text)
	switch {
	case topic == "" || !n.Alert:
		return false
	case restored:
		u.DropAlerts(topic)
		u.Mention(n.Text)
	default:
		if shown, _ := api.RevertTopic(u.Message().Text); shown == topic {
			u.ForgetMention() // It says that the lines are back.
		}
		u.Alert(topic, n.Text)
	}
	return true
}
