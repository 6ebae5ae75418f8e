package editor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tted/keymap"
	"tted/ttf"
)

// noticeFile raises and drops the alerts that follow from the file's state.
func (m *model) noticeFile(was Status) {
	s := &m.status
	if len(was.Clashes) > 0 && len(s.Clashes) == 0 {
		m.news.outdate(topicClash)
	}
	if !s.Guessed {
		m.news.outdate(topicEncoding)
	} else if !was.Guessed || was.Format != s.Format {
		m.news.alertOn(topicEncoding, fmt.Sprintf("the encoding is a guess (%s); if the text looks wrong, name it with %s or --encoding",
			cmp.Or(s.Format, "UTF-8"), m.hint(keymap.Reopen)))
	}
}

func (m *model) reopen() {
	m.ask(&prompt{label: "Reopen in encoding", hint: "such as utf-8, windows-1251, shift_jis", accept: func(name string) {
		if name = strings.TrimSpace(name); name != "" {
			m.session.Order(Order{Verb: Reopen, Encoding: name})
		}
	}})
}

func (m *model) clashLine(c Clash) int { return m.text.LineOf(m.text.ToView(c.Live.Anchor)) }

func (m *model) clashState() string {
	switch open := m.status.Clashes; len(open) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf(" clash: line %d ", m.clashLine(open[0])+1)
	default:
		return fmt.Sprintf(" clash: line %d and %d more ", m.clashLine(open[0])+1, len(open)-1)
	}
}

// nextClash shows the first clash from the caret's line on.
func (m *model) nextClash() {
	line := m.text.LineOf(m.at())
	m.showClash(max(slices.IndexFunc(m.status.Clashes, func(c Clash) bool { return m.clashLine(c) >= line }), 0))
}

// showClash starts on the choice that changes nothing.
func (m *model) showClash(index int) {
	open := m.status.Clashes
	if len(open) == 0 {
		m.overlay = nil
		m.say("there is no clash with the file on disk")
		return
	}
	index %= len(open)
	c := open[index]
	m.news.outdate(topicClash)
	from, to := rangeOf(m.text, c.Live)
	m.moveTo(from)
	m.setTop(m.layout.Step(m.layout.RowAt(from), -2).Start)
	next := func() { m.showClash(index + 1) }
	first := item{id: "later", label: "Decide later", do: func() {}}
	if len(open) > 1 {
		first = item{id: "next", label: "Next clash", detail: m.hint(keymap.Clash), do: next}
	}
	pick := func(label string, pick Pick, below []string) item {
		return item{id: label, label: label, below: below, do: func() {
			m.session.Order(Order{Verb: SettleClash, Clash: c.ID, Pick: pick})
		}}
	}
	const sample = 500
	room := max((m.view.rows-8)/2, 1)
	live := m.text.Slice(from, min(to, from+sample))
	items := []item{
		first,
		pick("Keep the live version", PickLive, excerpt(live, to > from+sample, room)),
		pick("Take the disk's version", PickDisk, excerpt(c.Disk, c.Cut, room)),
		pick("Keep both", PickBoth, nil),
	}
	title := fmt.Sprintf("Clash %d of %d, at line %d", index+1, len(open), m.clashLine(c)+1)
	m.open(&menu{title: title, toggle: keymap.Clash, again: next, items: func() []item { return items }})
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
