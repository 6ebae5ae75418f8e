package review

import (
	"fmt"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/keymap"
)

// unseenDelay keeps the question about unseen changes clear of the first paint.
const unseenDelay = 200 * time.Millisecond

// unseenNotice is the line that tells a person who comes back what others have changed meanwhile.
// It shows in place of the key hints until the user's next key in the text.
type unseenNotice struct {
	*feature.Editor
	review  *review
	list    listWatch
	text    string
	offline bool
}

func registerUnseen(e *feature.Editor, r *review) {
	n := &unseenNotice{Editor: e, review: r}
	n.list = listWatch{editor: e, changed: n.tell}
	e.Hooks.Start.Add(func() { e.UI.Loop().After(unseenDelay, n.ask) })
	e.Hooks.Poll.Add(func(session.Events) {
		was := n.offline
		n.offline = e.Workspace.Status().Offline != ""
		if was && !n.offline {
			n.ask()
		}
	})
	e.Hooks.Input.Add(func(_ tea.Msg, _ int, fresh bool) {
		if fresh || r.open {
			n.text = ""
		}
	})
	e.Hooks.Hint.Add(n.hint)
}

// ask does nothing for someone who edits alone, since nobody else can have been there.
func (n *unseenNotice) ask() {
	if n.Workspace.Status().Role != session.Owner || n.Workspace.Project().Serving {
		n.list.start(api.ReviewRequest{Filter: api.Filter{Unseen: true}})
	}
}

func (n *unseenNotice) tell() {
	authors := authorsOf(n.list.files)
	if n.list.err != nil || len(authors) == 0 || n.review.open {
		return
	}
	who := ui.Count(len(authors), "author", "authors")
	if len(authors) == 1 && authors[0].Disk {
		who = "another program"
	} else if len(authors) == 1 {
		who = authors[0].Name
	}
	files := ui.Count(len(n.list.files), "file", "files")
	n.text = fmt.Sprintf("unseen changes by %s in %s; %s shows them", who, files, n.UI.Hint(keymap.Review))
	n.review.filter = api.Filter{Unseen: true}
	n.list.files = nil
}

// hint gives way to everything else that the last row may have to say.
func (n *unseenNotice) hint(_ *ui.Theme, d *doc.Doc) ui.Piece {
	if n.text == "" {
		return ui.Piece{}
	}
	s := d.Status()
	busy := n.UI.Message().Text != "" || s.Offline != "" || s.Warning != "" || s.Holding || len(s.Clashes) > 0 || n.Panel.Focused()
	return ui.Piece{Text: ui.When(!busy, n.text)}
}
