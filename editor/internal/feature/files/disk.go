package files

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
	"tted/ttf"
)

// updateAlerts raises and drops the alerts that follow from a change in a file's state.
func updateAlerts(u *ui.UI, was, now *session.Status) {
	if was.Path != now.Path && was.File != "" { // A file that has just opened had no name before.
		for _, topic := range []string{topicSave, topicClash, topicEncoding} {
			u.ChangeTopic(doc.Topic(was, topic), doc.Topic(now, topic))
		}
	}
	if len(was.Clashes) > 0 && len(now.Clashes) == 0 {
		u.DropAlerts(doc.Topic(now, topicClash))
	}
	if was.Guessed && !now.Guessed {
		u.DropAlerts(doc.Topic(now, topicEncoding))
	} else if now.Guessed && (!was.Guessed || was.Format != now.Format) {
		u.Alert(doc.Topic(now, topicEncoding), fmt.Sprintf("the encoding is a guess (%s); if the text looks wrong, name it with %s%s",
			cmp.Or(now.Format, "UTF-8"), u.Hint(keymap.Reopen), ui.When(now.Role == session.Owner, " or --encoding")))
	}
}

func reopen(u *ui.UI, d *doc.Doc) {
	if d.External() {
		u.Complain("%v", doc.ErrExternal)
		return
	}
	u.Ask(&ui.Prompt{Label: "Reopen in encoding", Hint: "such as utf-8, windows-1251, shift_jis", Accept: func(typed string) {
		if name := strings.TrimSpace(typed); name != "" {
			d.Session().Order(session.Order{Verb: session.Reopen, Encoding: name})
		}
	}})
}

func clashLine(d *doc.Doc, c session.Clash) int {
	return d.Text().LineOf(d.Text().ToView(c.Live.Anchor))
}

// clashState says where the open clashes are, or is empty.
func clashState(d *doc.Doc) string {
	switch open := d.Status().Clashes; len(open) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf(" clash: line %d ", clashLine(d, open[0])+1)
	default:
		return fmt.Sprintf(" clash: line %d and %d%s more ", clashLine(d, open[0])+1, len(open)-1, orMore(open))
	}
}

// orMore marks a count of clashes as a lower bound, if their list may have been cut.
func orMore(open []session.Clash) string { return ui.When(len(open) >= session.MaxClashes, "+") }

// nextClash shows the first clash from the caret's line on.
func nextClash(u *ui.UI, p *pane.Pane) {
	line := p.Text().LineOf(p.Caret())
	ahead := slices.IndexFunc(p.Doc().Status().Clashes, func(c session.Clash) bool { return clashLine(p.Doc(), c) >= line })
	showClash(u, p, max(ahead, 0))
}

// showClash starts on the choice that changes nothing.
func showClash(u *ui.UI, p *pane.Pane, index int) {
	d := p.Doc()
	open := d.Status().Clashes
	if len(open) == 0 {
		u.Show(nil)
		u.Decline("there is no clash with the file on disk")
		return
	}
	index %= len(open)
	c := open[index]
	u.DropAlerts(doc.Topic(d.Status(), topicClash))
	from, to := edit.Range(d.Text(), c.Live)
	p.MoveTo(from)
	p.View().ScrollTo(from, 2)
	next := func() { showClash(u, p, index+1) }
	first := ui.Item{ID: "later", Label: "Decide later", Do: func() {}}
	if len(open) > 1 {
		first = ui.Item{ID: "next", Label: "Next clash", Detail: u.Hint(keymap.Clash), Do: next}
	}
	pick := func(label string, pick session.Pick, below []string) ui.Item {
		return ui.Item{ID: label, Label: label, Below: below, Do: func() {
			d.Session().Order(session.Order{Verb: session.SettleClash, Clash: c.ID, Pick: pick})
		}}
	}
	const sample = 500
	room := max((p.View().Rows()-8)/2, 1)
	live := d.Text().Slice(from, min(to, from+sample))
	items := []ui.Item{
		first,
		pick("Keep the live version", session.PickLive, excerpt(live, to > from+sample, room)),
		pick("Take the disk's version", session.PickDisk, excerpt(c.Disk, c.Cut, room)),
		pick("Keep both", session.PickBoth, nil),
	}
	title := fmt.Sprintf("Clash %d of %d%s, at line %d", index+1, len(open), orMore(open), clashLine(d, c)+1)
	u.Open(&ui.Menu{Title: title, Toggle: keymap.Clash, Again: next, Items: func() []ui.Item { return items }})
}

// excerpt returns the first lines of one version.
func excerpt(text string, cut bool, room int) (rows []string) {
	if text == "" {
		return []string{"(deleted)"}
	}
	for line := range strings.Lines(ttf.Plain(text)) {
		rows = append(rows, "│ "+strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    "))
	}
	if cut || len(rows) > room {
		return append(rows[:min(len(rows), room)], "…")
	}
	return rows
}
