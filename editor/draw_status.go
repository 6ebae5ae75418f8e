package editor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tted/keymap"
)

// segment is part of the status line. When room is short, the highest rank goes first.
type segment struct {
	rank  int
	right bool
	piece
}

func when(on bool, text string) string {
	if on {
		return text
	}
	return ""
}

func (m *model) segments() (all []segment) {
	s, t := &m.status, m.theme
	add := func(rank int, right bool, text string, p pen) {
		if text != "" {
			all = append(all, segment{rank, right, piece{text, p}})
		}
	}

	// The mark has its place kept, so that nothing moves at the first key after a save.
	add(0, false, m.fit(s.File, max(m.view.size.Width/3, 8))+cmp.Or(when(s.Modified, " [+]"), "    "), t.strong)
	at := m.at()
	line := m.text.LineOf(at)
	add(0, false, fmt.Sprintf("%d:%-3d", line+1, at-m.text.LineStart(line)+1), pen{})
	add(1, false, m.linkState(), t.warn)
	add(1, false, when(s.Holding, fmt.Sprintf(" holding %d ", s.Unsent)), t.warn)
	add(0, false, m.clashState(), t.warn)
	add(2, false, when(s.Role == Viewer, "view only"), t.strong)
	add(2, false, when(m.find.shown, m.find.tally), t.strong)
	if p := m.person(m.pair.following); p != nil {
		add(2, false, " following "+p.Name+" ", t.look(*p).tag)
	}
	add(3, false, when(m.overwrite, "overwrite"), pen{})
	add(3, false, when(m.marking, "mark"), pen{})
	add(3, false, when(s.ReadOnly, "read-only"), t.strong)
	add(4, false, s.Format+when(s.Guessed && s.Format != "", "?"), pen{})
	add(8, false, s.Join, pen{})
	add(8, false, when(s.Role != Owner && s.Offline == "", "online"), pen{})

	const named = 4
	others := m.others()
	for _, p := range others[:min(len(others), named)] {
		label := p.Name
		if t.plain {
			letter := m.initial(p)
			label = when(!strings.HasPrefix(strings.ToLower(label), letter), letter+":") + label
		}
		add(6, true, " "+label+" ", t.look(p).tag)
	}
	add(6, true, when(len(others) > named, fmt.Sprint("+", len(others)-named)), pen{})
	add(7, true, m.hint(keymap.Help)+" help", pen{})
	return all
}

func (m *model) linkState() string {
	switch s := &m.status; {
	case s.Offline == "":
		return ""
	case s.Ended:
		return " disconnected "
	case s.Unsent > 0:
		return fmt.Sprintf(" offline, %d waiting ", s.Unsent)
	}
	return " offline "
}

func (m *model) drawStatus() string {
	segments, width := m.segments(), 0
	for _, s := range segments {
		width += m.width(s.piece) + 2
	}
	for width > m.view.size.Width {
		worst := 0
		for i, s := range segments {
			if s.rank >= segments[worst].rank {
				worst = i
			}
		}
		if segments[worst].rank == 0 {
			break
		}
		width -= m.width(segments[worst].piece) + 2
		segments = slices.Delete(segments, worst, worst+1)
	}
	var sides [2][]piece
	for _, s := range segments {
		side := &sides[map[bool]int{true: 1}[s.right]]
		*side = append(*side, piece{text: " "}, s.piece, piece{text: " "})
	}
	return m.spread(m.theme.bar, sides[0], sides[1])
}

// drawHints returns the last row, when nothing is being asked.
func (m *model) drawHints() string {
	s, t := &m.status, m.theme
	say := func(p pen, format string, args ...any) string {
		return m.spread(pen{}, []piece{{" " + fmt.Sprintf(format, args...) + " ", p}}, nil)
	}
	stop := m.hint(keymap.Close) + " stops"
	switch b, caller := &m.bulk, m.person(m.pair.caller); {
	case m.keyboard.prefix != "":
		return say(t.strong, "%s…", keymap.Label(m.keyboard.prefix))
	case m.find.locating.running():
		return say(t.strong, "searching %d%%  %s", m.find.locating.progress.Load(), stop)
	case b.planning.running():
		return say(t.strong, "reading %d%%  %s", b.planning.progress.Load(), stop)
	case b.busy():
		return say(t.strong, "changing %d%%  %s", 100-100*len(b.left)/b.total, stop)
	case m.undoing.name != "":
		return say(t.strong, "%s: %d changes so far  %s", m.undoing.name, m.undoing.places, stop)
	case s.Saving > 0 && m.saving.pending:
		return say(t.strong, "saving %d%%  %s", s.Saving, stop)
	case m.news.message != "" && m.news.bad:
		return say(t.warn, "%s", m.news.message)
	case m.news.message != "" && m.news.own:
		return say(pen{}, "%s", m.news.message)
	case len(s.Knocks) > 0:
		return say(t.warn, "%s is knocking; %s to answer", s.Knocks[0].Name, m.hint(keymap.People))
	case caller != nil:
		return say(t.look(*caller).tag, "%s calls you; %s goes there", caller.Name, m.hint(keymap.AcceptCall))
	case m.news.message != "":
		return say(pen{}, "%s", m.news.message)
	case s.Ended:
		return say(pen{}, "%s. %s saves a copy", s.Offline, m.hint(keymap.SaveAs))
	case s.Offline != "":
		return say(pen{}, "%s; reconnecting. %s saves a copy", s.Offline, m.hint(keymap.SaveAs))
	case s.Warning != "":
		return say(t.warn, "%s", s.Warning)
	case len(s.Clashes) > 0:
		return say(pen{}, "%s shows both versions of a clash", m.hint(keymap.Clash))
	case s.Holding:
		return say(pen{}, "only you see your edits; %s publishes them", m.hint(keymap.Hold))
	}
	var hints []piece
	room := m.view.size.Width
	for _, h := range []struct {
		action keymap.Action
		label  string
	}{
		{keymap.Save, "save"}, {keymap.Quit, "quit"}, {keymap.People, "people"}, {keymap.Palette, "commands"},
		{keymap.Find, "find"}, {keymap.Undo, "undo"}, {keymap.Follow, "follow"}, {keymap.GoToLine, "line"},
	} {
		key := m.opts.Keys.Hint(h.action)
		more := []piece{{" " + key, pen{}}, {" " + h.label + " ", t.dim}}
		if width := m.width(more...); key != "" && width <= room {
			hints, room = append(hints, more...), room-width
		}
	}
	return m.spread(pen{}, hints, nil)
}

// alertLines returns the oldest alert, whole if a third of the screen holds it.
func (m *model) alertLines() []string {
	alerts := m.news.alerts
	if len(alerts) == 0 {
		return nil
	}
	key := m.hint(keymap.Close) + " closes"
	if len(alerts) > 1 {
		key = fmt.Sprintf("%s for %d more", m.hint(keymap.Close), len(alerts)-1)
	}
	lines := m.wrapped(alerts[0].text+" ("+key+")", m.view.size.Width-2)
	return lines[:min(len(lines), m.view.size.Height/3)]
}
